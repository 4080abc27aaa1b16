//! `labels.rules`

use super::files::{Files, LABELS, expected};
use crate::{
    Result,
    tree::{ROOT_LABEL, UNKNOWN_LABEL},
};

const FORMS: [&str; 10] = [
    "scheme penn|other",
    "root LABEL",
    "unknown LABEL",
    "punct TAG...",
    "bracket TAG...",
    "currency TAG",
    "unknown-words affixes|endings",
    "spaces yes|no",
    "decimal .|,",
    "split-mark MARK",
];

/// The labels with a role outside the head rules, and how words are written.
#[derive(Clone, Default)]
pub struct Labels {
    /// The label written above each tree.
    pub root: String,
    /// The label of a phrase that has none.
    pub unknown: String,
    /// The tags of brackets.
    pub brackets: Vec<String>,
    /// The tag of currency signs, which is also the usual sign. It may be empty.
    pub currency: String,
    /// What is known of a word that training has not shown.
    pub unknown_words: UnknownWords,
    /// Whether the language is written with no blanks between its words.
    pub lacks_spaces: bool,
    /// Whether `2,5` is one number.
    pub has_decimal_comma: bool,
    /// What the treebank writes on both sides of a cut within a word. It may be empty.
    pub split_mark: String,
    pub(super) punct: Vec<String>,
    /// What the `scheme` statement says, if there is one.
    pub(super) is_penn: Option<bool>,
}

/// What stands in for a word that training has not shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnknownWords {
    /// Its pattern of scripts and cases, with whichever affix says most of its tag.
    #[default]
    Affixes,
    /// Its pattern of cases and its last letters, which is enough for English.
    Endings,
}

impl Labels {
    pub(super) fn read(files: &Files) -> Result<Self> {
        let mut labels = Self {
            root: ROOT_LABEL.into(),
            unknown: UNKNOWN_LABEL.into(),
            ..Self::default()
        };
        let owned = |tags: &[&str]| Vec::from_iter(tags.iter().map(|&tag| tag.to_owned()));
        files.each_statement(LABELS, |fields| {
            match *fields {
                ["root" | "unknown", label] if label.contains(['(', ')']) => {
                    return Err("a label may not hold a round bracket".into());
                }
                ["scheme", name @ ("penn" | "other")] => labels.is_penn = Some(name == "penn"),
                ["root", label] => labels.root = label.into(),
                ["unknown", label] => labels.unknown = label.into(),
                ["punct", ref tags @ ..] => labels.punct.extend(owned(tags)),
                ["bracket", ref tags @ ..] => labels.brackets.extend(owned(tags)),
                ["currency", tag] => labels.currency = tag.into(),
                ["unknown-words", "affixes"] => labels.unknown_words = UnknownWords::Affixes,
                ["unknown-words", "endings"] => labels.unknown_words = UnknownWords::Endings,
                ["spaces", answer @ ("yes" | "no")] => labels.lacks_spaces = answer == "no",
                ["decimal", mark @ ("." | ",")] => labels.has_decimal_comma = mark == ",",
                ["split-mark", mark] => labels.split_mark = mark.into(),
                _ => return Err(expected(fields, &FORMS)),
            }
            Ok(())
        })?;
        Ok(labels)
    }
}
