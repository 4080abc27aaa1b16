//! Starts from the best readings of each word, and climbs: the wider an edge, the sooner its turn.

use super::{
    Found, Options, Request, Search,
    best_first::{BestFirst, Ranking},
    outside::Paths,
};
use crate::{
    chart::{Edge, Leaf, Steps},
    model::Grammar,
};

fn env(name: &str, default: f32) -> f32 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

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
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Found {
        let leaves = &steps.space.leaves;
        let (seeds, all) = (self.seeds(leaves), leaves.len());
        let cost = env("COST", 1.0);
        let ranking = ByWidth(
            Paths::new(&steps.space, |leaf| merit(&leaves[leaf]) - cost),
            env("SLACK", 3.0),
            env("LIFT", 0.0),
        );
        let found = (self.search).run(steps, &ranking, seeds.iter().copied(), request);
        match found.candidates.is_empty() && !found.exhausted && seeds.len() < all {
            true => self.search.run(steps, &ranking, 0..all, request),
            false => found,
        }
    }
}

fn merit(leaf: &Leaf) -> f32 {
    leaf.bonus + leaf.tag_prior + leaf.word_prior
}

struct ByWidth(Paths, f32, f32);

impl Ranking for ByWidth {
    const IS_BOUND: bool = false;

    fn rank(&self, edge: &Edge, _: &Grammar) -> f32 {
        edge.merit() + self.0.around(edge) + self.2
    }

    fn overlap(&self, position: usize) -> f32 {
        self.0.through(position) - self.1 + self.2
    }
}
