//! Where sentences end, decided from each token and those before it.

use super::{
    chunk::{Kind, Word},
    lists::{Abbreviation, LISTS},
};
use crate::{Sentence, Token};
use lexhead_preprocess::text::MAX_LINE;
use std::{collections::VecDeque, mem};

/// Text without sentence ends is cut after this many tokens, so that memory stays bounded.
const MAX_TOKENS: usize = 10_000;

/// What it takes for a new sentence to begin at the next word.
#[derive(Clone, Copy, PartialEq)]
enum Break {
    Never,
    /// A capital on a word that often opens sentences: after `Inc.`
    IfOpener,
    /// A capital: after `...` or `"Why?"`
    IfCapital,
    Always,
}

pub(super) struct Splitter {
    finds_breaks: bool,
    tokens: Vec<Token>,
    line: usize,
    last: Kind,
    pending: Break,
    finished: VecDeque<(Sentence, usize)>,
}

impl Splitter {
    pub fn new(finds_breaks: bool) -> Self {
        Self {
            finds_breaks,
            tokens: Vec::new(),
            line: 0,
            last: Kind::Word,
            pending: Break::Never,
            finished: VecDeque::new(),
        }
    }

    /// The next finished sentence and its first line.
    pub fn pop(&mut self) -> Option<(Sentence, usize)> {
        self.finished.pop_front()
    }

    pub fn push(&mut self, word: Word, line: usize) {
        let has_number = word.token.text.contains(|c: char| c.is_ascii_digit());
        if self.last == Kind::Abbreviation(Abbreviation::BeforeNumber) && !has_number {
            self.detach_stop();
            self.pending = Break::Always;
        }
        let trails = self.pending != Break::Never && trails(&word);
        if self.finds_breaks && (!trails && self.breaks_before(&word) || self.is_full(&word)) {
            self.end_sentence();
        }
        if self.tokens.is_empty() {
            self.line = line;
        }
        self.pending = match word.kind {
            Kind::Mark if trails && self.follows_exclamation() => Break::IfCapital,
            Kind::Mark | Kind::Emoticon if trails => self.pending,
            _ => self.break_after(&word),
        };
        self.last = word.kind;
        self.tokens.push(word.token);
    }

    pub fn push_empty(&mut self, line: usize) {
        self.finished.push_back((Sentence::default(), line));
    }

    /// A sentence that has surely ended does not wait for the next line.
    pub fn end_line(&mut self) {
        if self.pending == Break::Always {
            self.end_sentence();
        }
    }

    pub fn end_sentence(&mut self) {
        self.detach_stop();
        self.pending = Break::Never;
        if !self.tokens.is_empty() {
            let sentence = Sentence::new(mem::take(&mut self.tokens));
            self.finished.push_back((sentence, self.line));
        }
    }

    /// The full stop of a final abbreviation is the sentence's, unless it has others, as `U.S.` does.
    fn detach_stop(&mut self) {
        if let Kind::Abbreviation(_) = mem::replace(&mut self.last, Kind::Word)
            && let Some(token) = self.tokens.last_mut()
            && token.text.matches('.').count() == 1
        {
            token.text.pop();
            token.end -= 1;
            let stop = Token::new(".", token.end);
            self.tokens.push(stop);
        }
    }

    fn is_full(&self, word: &Word) -> bool {
        let is_long = |first: &Token| word.token.end - first.start > MAX_LINE;
        self.tokens.len() >= MAX_TOKENS || self.tokens.first().is_some_and(is_long)
    }

    fn follows_exclamation(&self) -> bool {
        (self.tokens.last()).is_some_and(|token| token.text.ends_with(['?', '!']))
    }

    fn breaks_before(&self, word: &Word) -> bool {
        let text = &word.token.text;
        let has_capital = text.starts_with(char::is_uppercase);
        let opens = !word.is_attached && text.starts_with(['"', '“', '‘']);
        match self.pending {
            Break::Never => false,
            Break::IfOpener => {
                has_capital
                    && word.kind == Kind::Word
                    && LISTS.openers.has(&Vec::from_iter(text.chars()))
            }
            Break::IfCapital => has_capital || opens,
            Break::Always if word.is_attached && text.starts_with(char::is_lowercase) => false,
            Break::Always => !text.starts_with([',', ';', ':']),
        }
    }

    fn break_after(&self, word: &Word) -> Break {
        let text = word.token.text.as_str();
        match word.kind {
            Kind::Stop if self.tokens.is_empty() => Break::Never,
            Kind::Stop if text == "." && self.is_list_number() => Break::Never,
            Kind::Stop if text.ends_with("..") || text.ends_with('…') => Break::IfCapital,
            Kind::Stop => Break::Always,
            Kind::Emoticon if !self.tokens.is_empty() => Break::IfCapital,
            Kind::Abbreviation(Abbreviation::Plain) => Break::IfOpener,
            Kind::Address => Break::IfOpener,
            Kind::Mark if is_rule(text) => Break::IfCapital,
            Kind::Mark if text == "," && self.is_signing_off() => Break::IfCapital,
            Kind::Word if matches!(text, "AM" | "PM") && self.follows_time() => Break::IfOpener,
            _ => Break::Never,
        }
    }

    fn follows_time(&self) -> bool {
        (self.tokens.last()).is_some_and(|token| token.text.contains(':'))
    }

    /// As in `Best regards,`.
    fn is_signing_off(&self) -> bool {
        let is_closing = |token: &Token| LISTS.closings.has(&Vec::from_iter(token.text.chars()));
        self.tokens.len() <= 2 && self.tokens.last().is_some_and(is_closing)
    }

    fn is_list_number(&self) -> bool {
        matches!(&self.tokens[..], [only] if only.text.len() <= 2 && only.text.parse::<u8>().is_ok())
    }
}

/// A line drawn with marks, as in `-----`.
fn is_rule(text: &str) -> bool {
    text.len() >= 5 && text.starts_with(['-', '=', '*', '~'])
}

/// Whether a token after the end of a sentence still belongs to that sentence.
fn trails(word: &Word) -> bool {
    match word.token.text.as_str() {
        ")" | "]" | "}" | "”" | "’" | "»" | "''" => true,
        "\"" | "'" | "*" | "_" | ">" => word.is_attached,
        _ => matches!(word.kind, Kind::Stop | Kind::Emoticon),
    }
}
