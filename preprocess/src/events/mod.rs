//! The decisions that generate a tree.

mod extract;
mod file;

pub use extract::{extract, tagging};
pub use file::{Entry, EventReader, EventWriter};

use crate::{context::ModifierContext, symbols::Subcat};

/// A word with its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tagged<S> {
    /// The part of speech.
    pub tag: S,
    /// The word, in the treebank's spelling.
    pub word: S,
}

/// One decision, with all that it is conditioned on. `S` is a string, or a number for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event<S> {
    /// The root and its head word.
    Top {
        /// The root's label.
        label: S,
        /// Its head word.
        head: Tagged<S>,
    },
    /// A phrase's head child, and its left and right complements.
    Head {
        /// The phrase's label.
        parent: S,
        /// The head child's label.
        child: S,
        /// The head word.
        head: Tagged<S>,
        /// The subcategorisation frames, left and right.
        subcats: [Subcat; 2],
    },
    /// A modifier's label and head word or, with `None`, the end of one side.
    Modifier {
        /// What it is conditioned on, besides the anchor.
        context: ModifierContext<S>,
        /// The phrase's head word or, in a chain, the neighbour's.
        anchor: Tagged<S>,
        /// Its label and head word.
        modifier: Option<(S, Tagged<S>)>,
    },
    /// A token after the two tags before it, nearest last. Only the tagger uses these.
    Token {
        /// `None` stands for what lies before the sentence.
        before: [Option<S>; 2],
        /// The word and its tag.
        token: Tagged<S>,
    },
}

impl<S> Tagged<S> {
    fn map<T>(self, rename: &mut impl FnMut(S) -> T) -> Tagged<T> {
        Tagged {
            tag: rename(self.tag),
            word: rename(self.word),
        }
    }
}

impl<S> Event<S> {
    /// This event with other names for its labels, tags and words.
    pub fn map<T>(self, mut rename: impl FnMut(S) -> T) -> Event<T> {
        match self {
            Self::Top { label, head } => Event::Top {
                label: rename(label),
                head: head.map(&mut rename),
            },
            Self::Head {
                parent,
                child,
                head,
                subcats,
            } => Event::Head {
                parent: rename(parent),
                child: rename(child),
                head: head.map(&mut rename),
                subcats,
            },
            Self::Modifier {
                context,
                anchor,
                modifier,
            } => Event::Modifier {
                context: context.map(&mut rename),
                anchor: anchor.map(&mut rename),
                modifier: modifier.map(|(label, head)| (rename(label), head.map(&mut rename))),
            },
            Self::Token { before, token } => Event::Token {
                before: before.map(|tag| tag.map(&mut rename)),
                token: token.map(&mut rename),
            },
        }
    }
}

#[cfg(test)]
mod tests;
