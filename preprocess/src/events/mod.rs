//! The decisions that generate a tree.

mod extract;
mod file;

pub use extract::{extract, tagging};
pub use file::{Entry, EventReader, EventWriter, is_event_file};

use crate::symbols::{Frame, Subcat};

/// A word with its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tagged<'a> {
    pub tag: &'a str,
    pub word: &'a str,
}

/// One decision, with all that it is conditioned on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// The root and its head word.
    Top { label: &'a str, head: Tagged<'a> },
    /// A phrase's head child, and its left and right complements.
    Head {
        parent: &'a str,
        child: &'a str,
        head: Tagged<'a>,
        subcats: [Subcat; 2],
    },
    /// A modifier's label and head word or, with `None`, the end of one side.
    Modifier {
        frame: Frame<&'a str>,
        /// The phrase's head word or, in a chain, the neighbour's.
        anchor: Tagged<'a>,
        modifier: Option<(&'a str, Tagged<'a>)>,
    },
    /// A token after the two tags before it, nearest last. Only the tagger uses these.
    Token {
        before: [Option<&'a str>; 2],
        token: Tagged<'a>,
    },
}

#[cfg(test)]
mod tests;
