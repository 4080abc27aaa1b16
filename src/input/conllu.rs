//! CoNLL-U: a word a line, and an empty line after each sentence.

use super::{Lines, Unplaced, tags::TagSet, tokens};
use crate::{Origin, Result, Sentence, Token};
use lexhead_preprocess::{excerpt, text::MAX_LINE};

/// The most bytes in a sentence's comments and rows.
const MAX_BLOCK: usize = 64 << 20;

/// The next sentence and its first line.
pub(super) fn read(lines: &mut Lines, tags: &TagSet) -> Result<Option<(Sentence, usize)>> {
    let mut block = Block::default();
    let mut first_line = None;
    while let Some(line) = lines.next().transpose()? {
        let line = tokens::trim(&line);
        if line.is_empty() && first_line.is_some() {
            break;
        }
        if !line.is_empty() && !line.starts_with('#') {
            first_line.get_or_insert(lines.number());
        }
        block.add(line, tags).map_err(|cause| lines.error(cause))?;
    }
    if first_line.is_some() && block.tokens.len() < block.last_of_range.max(1) {
        let missing = block.tokens.len() + 1;
        return Err(lines.error(format!("the sentence ends without its word {missing}")));
    }
    Ok(first_line.map(|line| (block.finish(), line)))
}

#[derive(Default)]
struct Block {
    /// With offsets as `SpaceAfter` implies them.
    tokens: Vec<Token>,
    position: usize,
    /// The last word of the last multiword token.
    last_of_range: usize,
    /// With a tab between columns.
    lines: Vec<String>,
    bytes: usize,
}

impl Block {
    fn add(&mut self, line: &str, tags: &TagSet) -> Unplaced<()> {
        self.bytes += line.len();
        if self.bytes > MAX_BLOCK {
            return Err(format!(
                "the sentence's block is larger than the limit of {MAX_BLOCK} bytes"
            ));
        }
        if line.starts_with('#') {
            self.lines.push(line.to_owned());
            return Ok(());
        }
        let mut columns: Vec<&str> = line.split('\t').map(tokens::trim).collect();
        if columns.len() != 10 {
            // Editors turn tabs into blanks.
            columns = line.split_whitespace().collect();
        }
        match columns[..] {
            [] => return Ok(()),
            [id, form, _, _, xpos, _, _, _, _, misc] if self.is_word(id)? => {
                self.add_word(form, xpos, misc, tags)?
            }
            _ if columns.len() == 10 => {}
            _ => {
                let found = columns.len();
                return Err(format!("expected the 10 columns of CoNLL-U, found {found}"));
            }
        }
        let filled = columns
            .iter()
            .map(|&column| if column.is_empty() { "_" } else { column });
        self.lines.push(Vec::from_iter(filled).join("\t"));
        Ok(())
    }

    /// Multiword tokens (`1-2`) and empty nodes (`5.1`) are not words. Each has only one place.
    fn is_word(&mut self, id: &str) -> Unplaced<bool> {
        let next = self.tokens.len() + 1;
        let pair = |mark| {
            let (first, second) = id.split_once(mark)?;
            first
                .parse::<usize>()
                .ok()
                .zip(second.parse::<usize>().ok())
        };
        match (pair('-'), pair('.')) {
            (Some((first, last)), _) if first == next && last >= first => self.last_of_range = last,
            (_, Some((word, 1..))) if word == next - 1 => {}
            _ if id.parse() == Ok(next) => return Ok(true),
            _ => {
                let id = excerpt(id);
                return Err(format!(
                    "expected word {next} or an empty line, found the ID `{id}`"
                ));
            }
        }
        Ok(false)
    }

    fn add_word(&mut self, form: &str, xpos: &str, misc: &str, tags: &TagSet) -> Unplaced<()> {
        if form.is_empty() {
            return Err("the FORM column is empty".to_owned());
        }
        let mut token = Token::new(form, self.position);
        if token.end > MAX_LINE {
            return Err(format!(
                "the sentence is longer than the limit of {MAX_LINE} characters"
            ));
        }
        if !matches!(xpos, "_" | "") {
            token.tags = tags.read(xpos, form)?;
        }
        let is_spaced = !misc.split('|').any(|item| item == "SpaceAfter=No");
        self.position = token.end + usize::from(is_spaced);
        self.tokens.push(token);
        Ok(())
    }

    /// The value of the last comment such as `# key = value`.
    fn comment(&self, key: &str) -> Option<&str> {
        let pairs = self
            .lines
            .iter()
            .filter_map(|line| line.strip_prefix('#')?.split_once('='));
        let (_, value) = pairs.rev().find(|pair| tokens::trim(pair.0) == key)?;
        Some(tokens::trim(value))
    }

    fn finish(mut self) -> Sentence {
        for (start, token) in self
            .starts_in_text()
            .into_iter()
            .flatten()
            .zip(&mut self.tokens)
        {
            (token.start, token.end) = (start, start + token.end - token.start);
        }
        let id = self.comment("sent_id").map(str::to_owned);
        Sentence {
            origin: Origin::named(id.as_deref(), self.lines),
            ..Sentence::new(self.tokens)
        }
    }

    /// Where the words stand in the `# text` comment, if they spell it.
    fn starts_in_text(&self) -> Option<Vec<usize>> {
        let mut rest = self.comment("text")?;
        let mut position = 0;
        let place = |token: &Token| {
            let word = rest.trim_start();
            let start = position + rest[..rest.len() - word.len()].chars().count();
            rest = word.strip_prefix(&token.text)?;
            position = start + token.end - token.start;
            Some(start)
        };
        self.tokens.iter().map(place).collect()
    }
}
