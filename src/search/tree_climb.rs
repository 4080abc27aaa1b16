//! Starts from the best readings of each word, and climbs towards wide edges. It proves nothing.

use super::{
    Ending, Options, Report, Request, Search,
    best_first::{BestFirst, Ranking},
    outside::{Paths, Rewards},
};
use crate::{
    chart::{Edge, Forest, Leaf, Steps},
    model::Grammar,
};
use bumpalo::Bump;

/// How much likelier a word is expected to be in a tree than alone, in natural logarithms.
/// More is more thorough, so a sentence gets `ALLOWANCE` in all, within this range for each word.
const CONTEXT: (f32, f32) = (1.25, 2.0);
const ALLOWANCE: f32 = 24.0;
/// How much better than its parts suggest a join is hoped to be.
const SLACK: f32 = 4.0;

pub(super) struct TreeClimb {
    search: BestFirst,
    seeds: usize,
}

impl TreeClimb {
    pub fn new(options: &Options) -> Self {
        Self {
            search: BestFirst::new(options.refinements),
            seeds: options.seeds.max(1),
        }
    }

    /// The numbers of the best leaves of each word.
    fn seeds(&self, leaves: &[Leaf]) -> Vec<usize> {
        let mut numbers: Vec<_> = (0..leaves.len()).collect();
        let same_word = |&a: &usize, &b: &usize| leaves[a].token == leaves[b].token;
        let best = |readings: &mut [usize]| {
            readings.sort_by(|&a, &b| merit(&leaves[b]).total_cmp(&merit(&leaves[a])));
            readings[..self.seeds.min(readings.len())].to_vec()
        };
        numbers.chunk_by_mut(same_word).flat_map(best).collect()
    }
}

impl Search for TreeClimb {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Report {
        let leaves = &steps.space.leaves;
        let seeds = self.seeds(leaves);
        let all = leaves.len();
        let context = (ALLOWANCE / steps.space.length as f32).clamp(CONTEXT.0, CONTEXT.1);
        let ranking = ByWidth {
            paths: Paths::new(
                &steps.space,
                |leaf| merit(&leaves[leaf]) + context,
                request.scratch,
            ),
            rewards: Rewards::new(steps, request.scratch),
            priors: steps.space.guidance.is_set().then(|| {
                leaves
                    .iter()
                    .map(|leaf| leaf.tag_prior + leaf.word_prior)
                    .collect()
            }),
        };
        let report = self
            .search
            .run(steps, &ranking, seeds.iter().copied(), request);
        if !report.has_tree && report.ending != Ending::Exhausted && seeds.len() < all {
            self.search.run(steps, &ranking, 0..all, request)
        } else {
            report
        }
    }

    fn forest(&mut self) -> &mut Forest {
        self.search.forest()
    }
}

fn merit(leaf: &Leaf) -> f32 {
    leaf.bonus + leaf.tag_prior + leaf.word_prior
}

/// An edge is charged for the words that it has yet to cover, so that wide ones come early.
struct ByWidth<'a> {
    paths: Paths<'a>,
    rewards: Rewards<&'a Bump>,
    /// Under a guide, each leaf's prior: an edge's own counts the rewards of only some spans.
    priors: Option<Vec<f32>>,
}

impl Ranking for ByWidth<'_> {
    const IS_BOUND: bool = false;
    const STOPPING_MARGIN: f32 = 11.0;

    fn rank(&self, edge: &Edge, grammar: &Grammar) -> f32 {
        let prior = self.priors.as_ref().map_or(edge.prior, |priors| {
            priors[usize::from(edge.state.head)] + self.rewards.to_come(edge, grammar)
        });
        edge.score + prior + self.paths.around(edge)
    }

    fn overlap(&self, position: usize) -> f32 {
        self.paths.through(position) + self.rewards.total - SLACK
    }
}
