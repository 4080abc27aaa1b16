//! From derivations to the distinct trees that a caller gets.

use super::Request;
use crate::{
    Candidate, Model,
    chart::{Backpointer, Derivation, Forest, KBest, Steps},
};
use hashbrown::HashSet;

/// Many derivations give the same plain tree. A list ends after this many for each tree asked for.
const DERIVATIONS_PER_TREE: usize = 100;

/// The best distinct trees of a forest, as many as were asked for.
pub(crate) fn best_trees(
    forest: &Forest,
    roots: &[Backpointer],
    steps: &Steps,
    request: &Request,
) -> Vec<Candidate> {
    let mut list = KBest::new(forest, roots);
    let derivations = std::iter::from_fn(|| list.next(steps, &|word| request.words[word]));
    distinct(&steps.model, derivations, request.trees)
}

/// The first `count` of these derivations that differ as plain trees.
pub(crate) fn distinct(
    model: &Model,
    derivations: impl Iterator<Item = Derivation>,
    count: usize,
) -> Vec<Candidate> {
    let mut seen = HashSet::new();
    let candidates = derivations
        .take(count * DERIVATIONS_PER_TREE)
        .map(|derivation| Candidate {
            tree: model.data().rules.restore(&derivation.tree),
            derivation: derivation.tree,
            log_prob: Some(derivation.log_prob.into()),
            score: derivation.score.into(),
        });
    (candidates.filter(|candidate| count == 1 || seen.insert(candidate.tree.to_string())))
        .take(count)
        .collect()
}
