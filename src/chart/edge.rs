//! An edge: a phrase, finished or not, over one span.
//!
//! Collins' Model 2 generates a phrase P, whose head word and tag are h, from the head child H
//! outwards. On each side it draws a subcategorisation frame, then modifiers Mᵢ with head words mᵢ,
//! then STOP:
//!
//! ```text
//! P(H | P, h) · ∏ over sides [ P(frame | P, H, h) · ∏ᵢ P(Mᵢ, mᵢ | cᵢ, h) · P(STOP | c, h) ]
//! ```
//!
//! The context c holds the side, P, H, the complements still due, and the distance measure. An edge
//! has the factors drawn so far, and its [`State`] has all that the remaining ones depend on.
//!
//! ```text
//! log_prob = Σ log P(draw)                      the inside probability
//! score    = log_prob + weighted guide scores   what a search maximises
//! merit    = score + prior                      the figure of merit, by which a beam prunes
//! ```

use lexhead_preprocess::symbols::{Label, Previous, Side, Subcat};

/// An edge's place in the [`Forest`](super::Forest).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(pub u32);

impl EdgeId {
    pub const NONE: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How far a phrase has grown. An edge is open until it is complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Taking modifiers on the right.
    Right,
    /// Stopped on the right, and taking modifiers on the left.
    Left,
    Complete,
}

impl Phase {
    pub const ALL: [Self; 3] = [Self::Right, Self::Left, Self::Complete];
}

/// All that later steps depend on. Of two edges with one span and state, only the better matters.
///
/// Fields that a phase does not use are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub phase: Phase,
    /// Of a complete edge, its label. Of an open one, the sibling that modifiers depend on.
    pub label: Label,
    /// The leaf of the head word.
    pub head: u16,
    /// The leaf that modifiers depend on: the head's or, in a chain, the neighbour's.
    pub anchor: u16,
    /// The parent and head child, as a place in the grammar.
    pub production: u32,
    /// The complements still due on the open side.
    pub subcat: Subcat,
    /// The kind of the last modifier on the open side.
    pub previous: Previous,
    /// Whether a modifier on the open side holds a verb.
    pub verb: bool,
    /// Whether the edge holds one anywhere.
    pub has_verb: bool,
    /// Of an open edge, whether it has a modifier. Of a complete one, whether it is a phrase.
    pub grown: bool,
    /// A bit for each bracket that the caller requires on this span and that is not yet made.
    pub owed: u8,
}

impl State {
    /// The whole state as one number, for hashing.
    #[inline]
    pub fn key(&self) -> u128 {
        let flags = self.phase as u8
            | (self.previous as u8) << 2
            | u8::from(self.verb) << 5
            | u8::from(self.has_verb) << 6
            | u8::from(self.grown) << 7;
        let low = u64::from(self.label.0)
            | u64::from(self.head) << 16
            | u64::from(self.anchor) << 32
            | u64::from(flags) << 48
            | u64::from(self.owed) << 56;
        let high = u64::from(self.production) | u64::from(self.subcat.0) << 32;
        u128::from(low) | u128::from(high) << 64
    }

    /// The side on which an open edge takes modifiers.
    #[inline]
    pub fn side(&self) -> Side {
        debug_assert_ne!(self.phase, Phase::Complete);
        match self.phase {
            Phase::Right => Side::Right,
            _ => Side::Left,
        }
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.phase == Phase::Complete && !self.grown
    }
}

/// A chart item, with the backpointer of its best derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub state: State,
    pub start: u16,
    pub end: u16,
    /// What searches maximise: `log_prob` plus the guide's scores and those of the leaves.
    pub score: f32,
    /// The Collins model's inside log probability.
    pub log_prob: f32,
    /// A rough outside estimate, which makes edges of one span comparable.
    pub prior: f32,
    /// Optimistic log P(head child | parent), the larger over `NP` and `NP-A`. `stop` corrects it
    /// once the complement mark is chosen.
    pub head_paid: f32,
    /// The edge that was projected, joined to or stopped.
    pub source: EdgeId,
    /// The edge that was joined.
    pub modifier: EdgeId,
    /// Of an open edge, whether the space has room for a modifier beside it.
    pub can_grow: bool,
}

impl Edge {
    #[inline]
    pub fn merit(&self) -> f32 {
        self.score + self.prior
    }

    /// This edge after a step that draws with this log probability, before its state changes.
    #[inline]
    pub(super) fn after(&self, id: EdgeId, log_prob: f32) -> Self {
        Self {
            score: self.score + log_prob,
            log_prob: self.log_prob + log_prob,
            source: id,
            modifier: EdgeId::NONE,
            ..*self
        }
    }
}
