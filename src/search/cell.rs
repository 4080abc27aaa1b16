//! The edges of the span that the beam search is filling, and the order in which they go on.

use crate::{
    chart::{Edge, Merger, Phase, State},
    model::Grammar,
};

pub(super) struct Cell {
    pub merger: Merger,
    /// The edges that wait to be stopped or projected.
    stages: Vec<Vec<u32>>,
    /// A bit for each stage that has any.
    waiting: Vec<u64>,
    /// The best merit so far.
    best: f32,
    pub width: f32,
}

impl Cell {
    pub fn new() -> Self {
        Self {
            merger: Merger::new(),
            stages: Vec::new(),
            waiting: Vec::new(),
            best: f32::NEG_INFINITY,
            width: 0.0,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        debug_assert!(self.is_empty());
        self.merger.clear();
        self.best = f32::NEG_INFINITY;
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.waiting.iter().all(|&bits| bits == 0)
    }

    #[inline]
    pub fn floor(&self) -> f32 {
        self.best - self.width
    }

    #[inline(always)]
    pub fn add(&mut self, edge: Edge, grammar: &Grammar) {
        let merit = edge.merit();
        if merit < self.floor() && !edge.state.is_leaf() {
            return;
        }
        if merit > self.best && edge.state.owed == 0 {
            self.best = merit;
        }
        let Some(number) = self.merger.offer(edge) else {
            return;
        };
        let stage = stage(&edge.state, grammar);
        if stage >= self.stages.len() {
            self.make_room(stage);
        }
        self.stages[stage].push(number);
        self.waiting[stage / 64] |= 1 << (stage % 64);
    }

    #[cold]
    fn make_room(&mut self, stage: usize) {
        self.stages.resize_with(stage + 1, Vec::new);
        self.waiting.resize(stage / 64 + 1, 0);
    }

    /// The merger's number for an edge of the earliest stage.
    #[inline(always)]
    pub fn next(&mut self) -> Option<u32> {
        let (word, bits) = self
            .waiting
            .iter_mut()
            .enumerate()
            .find(|(_, bits)| **bits != 0)?;
        let stage = &mut self.stages[64 * word + bits.trailing_zeros() as usize];
        *bits &= *bits - u64::from(stage.len() == 1);
        stage.pop()
    }
}

/// When an edge is stopped or projected: after all those from which its span could make it anew.
///
/// Joined edges come first. Then each level of unary productions has a round of three stages: its
/// complete edges, their projections, and those stopped on the right.
#[inline(always)]
fn stage(state: &State, grammar: &Grammar) -> usize {
    const JOINED_STAGES: usize = 2;
    const STAGES_IN_ROUND: usize = 3;
    let turn = match (state.phase, state.grown) {
        (Phase::Right, true) => return 0,
        (Phase::Left, true) => return 1,
        (Phase::Complete, _) => 0,
        (Phase::Right, false) => 1,
        (Phase::Left, false) => 2,
    };
    let unary_level = if state.is_leaf() {
        0
    } else {
        usize::from(grammar.traits(state.label).rank)
    };
    JOINED_STAGES + STAGES_IN_ROUND * unary_level + turn
}
