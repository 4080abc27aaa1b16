//! What a modifier is conditioned on, and how that changes from one modifier to the next.
//!
//! The trainer counts events in these contexts, and the chart and the stapler look them up. All
//! three move on with [`ModifierContext::advance`], so they cannot disagree.

use crate::symbols::{Label, Previous, Side, Subcat};

/// What a modifier is conditioned on, besides a word. `L` is a label's name or number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModifierContext<L = Label> {
    /// The side of the head on which it stands.
    pub side: Side,
    /// The phrase's label, without its complement mark.
    pub parent: L,
    /// The head child or, in a chain, the neighbour.
    pub sibling: L,
    /// The complements still due on this side.
    pub subcat: Subcat,
    /// The kind of the modifier before it.
    pub previous: Previous,
    /// Whether an earlier modifier on this side holds a verb.
    pub verb: bool,
}

/// What the next context remembers of a modifier.
#[derive(Clone, Copy, Debug)]
pub struct Modifier<L = Label> {
    /// The modifier's label, with its complement mark.
    pub label: L,
    /// Its class for the distance measure.
    pub kind: Previous,
    /// The slot of the subcategorisation frame that it fills, if it is a complement.
    pub slot: Option<u8>,
    /// Whether it holds a verb outside any chain.
    pub has_verb: bool,
}

impl<L> ModifierContext<L> {
    /// Moves outwards past a modifier. Returns whether the next one is conditioned on this
    /// modifier's word, which happens only in a chain such as a base noun phrase.
    #[inline(always)]
    pub fn advance(&mut self, modifier: Modifier<L>, is_chain: bool) -> bool {
        if let Some(rest) = modifier.slot.and_then(|slot| self.subcat.without(slot)) {
            self.subcat = rest;
        }
        if !is_chain {
            self.previous = modifier.kind;
            self.verb |= modifier.has_verb;
            return false;
        }
        // A chain passes over these, to depend on the word before them.
        if matches!(modifier.kind, Previous::Punctuation | Previous::Hyphen) {
            self.previous = modifier.kind;
            return false;
        }
        self.previous = Previous::Start;
        self.sibling = modifier.label;
        true
    }

    /// This context with other names for its labels.
    pub fn map<M>(self, mut rename: impl FnMut(L) -> M) -> ModifierContext<M> {
        ModifierContext {
            side: self.side,
            parent: rename(self.parent),
            sibling: rename(self.sibling),
            subcat: self.subcat,
            previous: self.previous,
            verb: self.verb,
        }
    }
}
