//! A language pack: the labels, spellings and word lists of one treebank's conventions.
//!
//! `files` finds a pack's text, and `labels` and `quotes` read two of its files. `auto` works a pack
//! out from trees, and `fit` says how well one suits them. `docs/packs.md` describes the files.

mod auto;
pub mod files;
mod fit;
mod labels;
mod quotes;
#[cfg(test)]
mod tests;

pub use auto::AUTO;
pub use files::Files;
pub use fit::Inventory;
pub use labels::{Labels, UnknownWords};

use crate::{Mends, Result, Rules, rules::has, spelling::Quotes};
use std::sync::LazyLock;

static ENGLISH: LazyLock<Pack> =
    LazyLock::new(|| Pack::read(Files::english()).expect("a test reads the built-in packs"));

/// A pack's text, and what it says of trees. `lexhead::Language` reads the rest.
pub struct Pack {
    /// The text.
    pub files: Files,
    /// The head and complement rules.
    pub rules: Rules,
    /// Corrections to training trees.
    pub mends: Mends,
    /// Labels with a role of their own.
    pub labels: Labels,
    /// The spelling of quotation marks and dashes.
    pub quotes: Quotes,
    /// Whether its labels are those of the Penn Treebank.
    pub is_penn: bool,
}

impl Pack {
    /// Penn Treebank English.
    pub fn english() -> &'static Self {
        &ENGLISH
    }

    /// Reads a pack's text. An error has the file and the line.
    pub fn read(files: Files) -> Result<Self> {
        let labels = Labels::read(&files)?;
        let mut rules = Rules::default();
        rules.read(files.lines(files::HEADS))?;
        if files.has_statements(files::COMPLEMENTS) {
            rules.read(files.lines(files::COMPLEMENTS))?;
        }
        rules.admit_own_notation(&labels.root);
        // Copies of English that were saved before packs declared a scheme are known by their rules.
        let has_english_rules = || rules.statements() == Self::english().rules.statements();
        Ok(Self {
            is_penn: labels.is_penn.unwrap_or_else(has_english_rules),
            mends: Mends::read(files.lines(files::MENDS))?,
            quotes: Quotes::read(&files)?,
            labels,
            rules,
            files,
        })
    }

    /// What a model or an event file must record besides the rules. That is nothing if the pack is
    /// English's, with or without other head and complement rules.
    pub fn files_to_record(&self) -> Option<&Files> {
        let english = Self::english();
        let implied_mends = if self.rules.has_heads_of(&english.rules) {
            english.files.text(files::MENDS)
        } else {
            ""
        };
        let is_implied = self.files.differs_only_in_rules(&english.files)
            && self.files.text(files::MENDS) == implied_mends;
        (!is_implied).then_some(&self.files)
    }

    /// Whether Collins' parser sets this tag aside as punctuation.
    pub fn is_raised(&self, tag: &str) -> bool {
        has(&self.rules.raised, tag)
    }

    /// Whether a word with this tag depends on its head as punctuation.
    pub fn is_punct(&self, tag: &str) -> bool {
        self.is_raised(tag) || has(&self.labels.punct, tag)
    }
}

impl Rules {
    /// The rules for Penn Treebank English.
    pub fn english() -> Self {
        Pack::english().rules.clone()
    }
}
