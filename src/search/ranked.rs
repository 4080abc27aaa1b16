//! Best first by score. No step makes an edge more probable, so the first whole tree is the best.

use super::{
    Options, Report, Request, Search,
    best_first::{BestFirst, Ranking},
    outside::Rewards,
};
use crate::{
    chart::{Edge, Forest, Steps},
    model::Grammar,
};
use bumpalo::Bump;

pub(super) struct Ranked(BestFirst);

impl Ranked {
    pub fn new(options: &Options) -> Self {
        Self(BestFirst::new(options.refinements))
    }
}

impl Search for Ranked {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Report {
        let ranking = ByScore(Rewards::new(steps, request.scratch));
        let leaves = 0..steps.space.leaves.len();
        self.0.run(steps, &ranking, leaves, request)
    }

    fn forest(&mut self) -> &mut Forest {
        self.0.forest()
    }
}

struct ByScore<'a>(Rewards<&'a Bump>);

impl Ranking for ByScore<'_> {
    const IS_BOUND: bool = true;
    const EAGER_MARGIN: f32 = 4.0;

    fn rank(&self, edge: &Edge, grammar: &Grammar) -> f32 {
        edge.score + self.0.to_come(edge, grammar)
    }

    fn overlap(&self, _: usize) -> f32 {
        self.0.total
    }
}
