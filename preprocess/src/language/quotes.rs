//! `quotes.rules`

use super::files::{Files, QUOTES, expected};
use crate::{Result, spelling::Quotes};

const FORMS: [&str; 3] = [
    "double OPENING CLOSING",
    "single OPENING CLOSING",
    "spell SPELLING TOKEN...",
];

impl Quotes {
    /// English's statements hold where the pack has none of its own.
    pub(super) fn read(files: &Files) -> Result<Self> {
        Self::default().with(&Files::english())?.with(files)
    }

    fn with(mut self, files: &Files) -> Result<Self> {
        files.each_statement(QUOTES, |fields| {
            match *fields {
                ["double", opening, closing] => self.double = [opening.into(), closing.into()],
                ["single", opening, closing] => self.single = [opening.into(), closing.into()],
                ["spell", spelling, ref tokens @ ..] => {
                    self.spellings
                        .retain(|(token, _)| !tokens.contains(&token.as_str()));
                    let pairs = tokens.iter().map(|&token| (token.into(), spelling.into()));
                    self.spellings.extend(pairs);
                }
                _ => return Err(expected(fields, &FORMS)),
            }
            Ok(())
        })?;
        Ok(self)
    }
}
