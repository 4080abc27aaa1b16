//! The reference: every edge of every span.

use super::{BeamSearch, Found, Limits, MAX_ITEMS, Request, Search, best_trees};
use crate::{
    BeamKind,
    chart::{Steps, chunks},
};

pub(super) struct Exhaustive;

impl Search for Exhaustive {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Found {
        let limits = Limits {
            combinations: request.deadline.saturating_sub(steps.combinations),
            edges: MAX_ITEMS,
            ..Limits::NONE
        };
        let mut search = BeamSearch::new(BeamKind::Array, request.trees > 1);
        let is_whole = search.run(steps, &limits);
        let candidates = best_trees(&search.forest, &search.roots, steps, request);
        Found {
            edges: search.forest.len(),
            chunks: match candidates.is_empty() {
                true => chunks(&mut search.forest, steps, request.words),
                false => Vec::new(),
            },
            candidates,
            optimal: is_whole,
            exhausted: !is_whole,
            tasks: 0,
        }
    }
}
