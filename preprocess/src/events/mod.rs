//! The decisions that generate a tree.

mod extract;
mod file;

pub use extract::{extract, tagging};
pub use file::{Entry, EventReader, EventWriter, is_event_file};

use crate::{context::ModifierContext, symbols::Subcat};

/// A word with its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tagged<S> {
    pub tag: S,
    pub word: S,
}

/// One decision, with all that it is conditioned on. `S` is a string, or a number for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event<S> {
    /// The root and its head word.
    Top { label: S, head: Tagged<S> },
    /// A phrase's head child, and its left and right complements.
    Head {
        parent: S,
        child: S,
        head: Tagged<S>,
        subcats: [Subcat; 2],
    },
    /// A modifier's label and head word or, with `None`, the end of one side.
    Modifier {
        context: ModifierContext<S>,
        /// The phrase's head word or, in a chain, the neighbour's.
        anchor: Tagged<S>,
        modifier: Option<(S, Tagged<S>)>,
    },
    /// A token after the two tags before it, nearest last. Only the tagger uses these.
    Token {
        before: [Option<S>; 2],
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
