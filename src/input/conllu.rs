//! CoNLL-U: a word a line, and an empty line after each sentence.

use super::{Lines, Unplaced, tags::TagSet, tokens};
use crate::{Result, Sentence, Token};
use lexhead_preprocess::{text::MAX_LINE, treebank::excerpt};

/// The next sentence and its first line.
pub(super) fn read(lines: &mut Lines, tags: &TagSet) -> Result<Option<(Sentence, usize)>> {
    let mut block = Block::default();
    let mut first_line = 0;
    while let Some(line) = lines.next().transpose()? {
        let line = tokens::trim(&line);
        if line.is_empty() && !block.tokens.is_empty() {
            break;
        }
        if block.tokens.is_empty() {
            first_line = lines.number();
        }
        block.add(line, tags).map_err(|cause| lines.error(cause))?;
    }
    Ok((!block.tokens.is_empty()).then(|| (block.finish(), first_line)))
}

#[derive(Default)]
struct Block {
    /// With offsets as `SpaceAfter` implies them.
    tokens: Vec<Token>,
    position: usize,
    /// The `# text` comment.
    text: String,
}

impl Block {
    fn add(&mut self, line: &str, tags: &TagSet) -> Unplaced<()> {
        if let Some(comment) = line.strip_prefix('#') {
            if let Some((key, text)) = comment.split_once('=')
                && tokens::trim(key) == "text"
            {
                self.text = tokens::trim(text).to_owned();
            }
            return Ok(());
        }
        let mut columns: Vec<&str> = line.split('\t').map(tokens::trim).collect();
        if columns.len() != 10 {
            // Editors turn tabs into blanks.
            columns = line.split_whitespace().collect();
        }
        match columns[..] {
            [] => Ok(()),
            [id, form, _, _, xpos, _, _, _, _, misc] => self.add_word(id, form, xpos, misc, tags),
            _ => Err(format!(
                "expected the 10 columns of CoNLL-U, found {}",
                columns.len()
            )),
        }
    }

    fn add_word(
        &mut self,
        id: &str,
        form: &str,
        xpos: &str,
        misc: &str,
        tags: &TagSet,
    ) -> Unplaced<()> {
        // Multiword tokens (`1-2`) and empty nodes (`5.1`) are not words.
        let is_number = |text: &str| text.parse::<usize>().is_ok();
        if (id.split_once(['-', '.'])).is_some_and(|(from, to)| is_number(from) && is_number(to)) {
            return Ok(());
        }
        let expected = self.tokens.len() + 1;
        if id.parse() != Ok(expected) {
            let id = excerpt(id);
            return Err(format!(
                "expected word {expected} or an empty line, found the ID `{id}`"
            ));
        }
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

    fn finish(mut self) -> Sentence {
        for (start, token) in (self.starts_in_text().into_iter().flatten()).zip(&mut self.tokens) {
            (token.start, token.end) = (start, start + token.end - token.start);
        }
        Sentence::new(self.tokens)
    }

    /// Where the words stand in the `# text` comment, if they spell it.
    fn starts_in_text(&self) -> Option<Vec<usize>> {
        let mut rest = self.text.as_str();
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
