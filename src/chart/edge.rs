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
    pub production: u32,
    pub subcat: Subcat,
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub state: State,
    pub start: u16,
    pub end: u16,
    /// What searches maximise: `log_prob` plus the guide's scores and those of the leaves.
    pub score: f32,
    /// The Collins model's inside log probability.
    pub log_prob: f32,
    /// A guess at the cost of fitting the edge into a tree, for comparing edges of one span.
    pub prior: f32,
    /// The head draw that an open edge has paid for: that of its parent's likeliest form.
    pub head_paid: f32,
    /// The edge that was projected, joined to or stopped.
    pub source: EdgeId,
    /// The edge that was joined.
    pub modifier: EdgeId,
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
