//! Raw prose into sentences and tokens, as the treebanks split them.
//!
//! `chunk` splits what stands between two blanks, with the help of `word` and `patterns`.
//! `sentences` then decides, a token at a time, where sentences end. `lists` holds the words that
//! the rules consult.

mod chunk;
mod lists;
mod patterns;
mod sentences;
mod word;

use super::{Lines, tokens};
use crate::{Error, Result, Sentence};
use lexhead_preprocess::text::MAX_LINE;
use lists::LISTS;
use sentences::Splitter;
use std::borrow::Cow;

/// Splits prose into sentences and tokens. Offsets count the code points of the whole text.
///
/// ```
/// let sentences = lexhead::input::Tokenizer::default().sentences("Dr. Lee won't go. Why?");
/// assert!(sentences[0].words().eq(["Dr.", "Lee", "wo", "n't", "go", "."]));
/// assert_eq!(sentences[1].tokens[0].start, 18);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tokenizer {
    splits_hyphens: bool,
    one_per_line: bool,
}

impl Default for Tokenizer {
    fn default() -> Self {
        Self::new(true)
    }
}

impl Tokenizer {
    /// `splits_hyphens` is the convention of the model's treebank: whether `well-known` is three
    /// tokens, as in the revised Penn guidelines, or one, as in the Wall Street Journal.
    pub fn new(splits_hyphens: bool) -> Self {
        Self {
            splits_hyphens,
            one_per_line: false,
        }
    }

    /// Takes each line as exactly one sentence; an empty line gives one without tokens.
    pub fn one_per_line(mut self, one_per_line: bool) -> Self {
        self.one_per_line = one_per_line;
        self
    }

    /// Splits a text. The tokens' offsets count its code points.
    pub fn sentences(&self, text: &str) -> Vec<Sentence> {
        let mut prose = Prose::new(*self);
        let mut rest = text;
        while !rest.is_empty() {
            let (line, ending) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
            prose.add(line, 0);
            prose.end_line(0);
            let gap = if ending.starts_with("\r\n") { 2 } else { 1 };
            prose.position += gap;
            rest = ending.get(gap..).unwrap_or("");
        }
        prose.splitter.end_sentence();
        std::iter::from_fn(|| prose.splitter.pop().map(|(sentence, _)| sentence)).collect()
    }

    /// Takes all of `text` as one sentence.
    pub fn sentence(&self, text: &str) -> Sentence {
        let mut prose = Prose::new(self.one_per_line(true));
        prose.add(text, 0);
        prose.splitter.end_sentence();
        prose.splitter.pop().unwrap_or_default().0
    }

    /// Whether a sentence that was given as tokens still has its punctuation stuck to its words.
    pub fn is_untokenized(sentence: &Sentence) -> bool {
        let is_stuck = |word: &str, marks: &[char]| {
            let word = word.trim_matches(['"', '“', '”', '(', ')']);
            word.strip_suffix(marks).is_some_and(|stem| {
                stem.len() > 1
                    && stem.chars().all(char::is_alphabetic)
                    && !(word.ends_with('.')
                        && LISTS.abbreviation(&Vec::from_iter(stem.chars())).is_some())
            })
        };
        let is_mark = |word: &str| word.chars().all(|c| ".,?!".contains(c));
        let ends_stuck = |word| is_stuck(word, &['.', '?', '!']);
        sentence.tokens.len() > 1
            && !sentence.words().any(is_mark)
            && (sentence.words().last().is_some_and(ends_stuck)
                || sentence.words().any(|word| is_stuck(word, &[','])))
    }
}

/// A text on its way through the tokeniser.
pub(super) struct Prose {
    tokenizer: Tokenizer,
    splitter: Splitter,
    /// The code points passed, in all and before this line.
    position: usize,
    line_start: usize,
    line_has_tokens: bool,
    chunk: Vec<char>,
    error: Option<Error>,
}

impl Prose {
    pub fn new(tokenizer: Tokenizer) -> Self {
        Self {
            tokenizer,
            splitter: Splitter::new(!tokenizer.one_per_line),
            position: 0,
            line_start: 0,
            line_has_tokens: false,
            chunk: Vec::new(),
            error: None,
        }
    }

    pub fn tokenizer(&self) -> Tokenizer {
        self.tokenizer
    }

    /// The next sentence and its first line.
    pub fn read(&mut self, lines: &mut Lines) -> Result<Option<(Sentence, usize)>> {
        loop {
            if let Some(found) = self.splitter.pop() {
                return Ok(Some(found));
            }
            if let Some(error) = self.error.take() {
                return Err(error);
            }
            match lines.next_piece() {
                Some(Ok(piece)) => {
                    self.position += piece.gap;
                    if piece.starts_line {
                        self.line_start = self.position;
                    }
                    self.add(&piece.text, lines.number());
                    if self.tokenizer.one_per_line && self.position - self.line_start > MAX_LINE {
                        return Err(lines.error(format!(
                            "the line is longer than the limit of {MAX_LINE} characters"
                        )));
                    }
                    if piece.ends_line {
                        self.end_line(lines.number());
                    }
                }
                // The text before a fault is delivered first.
                Some(Err(error)) => {
                    self.splitter.end_sentence();
                    self.error = Some(error);
                }
                None => {
                    self.splitter.end_sentence();
                    return Ok(self.splitter.pop());
                }
            }
        }
    }

    /// Takes text that does not end in the middle of a word.
    fn add(&mut self, text: &str, line: usize) {
        let text = blank_out_colours(text);
        for field in text.split(|c| tokens::is_blank(c) || tokens::is_invisible(c)) {
            self.chunk.clear();
            self.chunk.extend(field.chars());
            for word in chunk::split(&self.chunk, self.position, self.tokenizer.splits_hyphens) {
                self.splitter.push(word, line);
                self.line_has_tokens = true;
            }
            self.position += self.chunk.len() + 1;
        }
        self.position -= 1;
    }

    fn end_line(&mut self, line: usize) {
        match (self.line_has_tokens, self.tokenizer.one_per_line) {
            (false, true) => self.splitter.push_empty(line),
            (true, false) => self.splitter.end_line(),
            _ => self.splitter.end_sentence(),
        }
        self.line_has_tokens = false;
    }
}

/// Text copied from a terminal has codes such as `ESC[1;32m`. As blanks, they keep the offsets right.
fn blank_out_colours(text: &str) -> Cow<'_, str> {
    let mut plain = Cow::Borrowed(text);
    for (start, _) in text.match_indices('\x1b') {
        let settings = text[start + 1..].strip_prefix('[').unwrap_or("");
        let rest = settings.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        if rest.starts_with(['m', 'K']) {
            let code = start..text.len() - rest.len() + 1;
            plain
                .to_mut()
                .replace_range(code.clone(), &" ".repeat(code.len()));
        }
    }
    plain
}
