//! `quotes.rules`

use super::files::{Files, QUOTES, expected};
use crate::Result;

const FORMS: [&str; 3] = [
    "double OPENING CLOSING",
    "single OPENING CLOSING",
    "spell SPELLING TOKEN...",
];

/// How a model spells quotation marks and dashes.
#[derive(Default)]
pub struct Quotes {
    /// The opening mark and the closing one.
    pub double: [String; 2],
    /// Likewise for single quotation marks.
    pub single: [String; 2],
    /// Tokens with their spellings.
    spellings: Vec<(String, String)>,
}

impl Quotes {
    /// English's statements hold where the pack has none of its own.
    pub(super) fn read(files: &Files) -> Result<Self> {
        (Self::default().with(&Files::built_in("english").unwrap_or_default())?).with(files)
    }

    fn with(mut self, files: &Files) -> Result<Self> {
        files.each_statement(QUOTES, |fields| {
            match *fields {
                ["double", opening, closing] => self.double = [opening.into(), closing.into()],
                ["single", opening, closing] => self.single = [opening.into(), closing.into()],
                ["spell", spelling, ref tokens @ ..] => {
                    self.spellings.retain(|it| !tokens.contains(&&*it.0));
                    let pairs = tokens.iter().map(|&token| (token.into(), spelling.into()));
                    self.spellings.extend(pairs);
                }
                _ => return Err(expected(fields, &FORMS)),
            }
            Ok(())
        })?;
        Ok(self)
    }

    /// The model's spelling of a typographic mark.
    pub fn spelling(&self, token: &str) -> Option<&str> {
        let listed = self.spellings.iter().find(|(typed, _)| typed == token);
        listed.map(|(_, spelling)| spelling.as_str())
    }
}
