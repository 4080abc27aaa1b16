//! What a search has to show when it has found no whole tree.

use super::{Derivation, Derivations, EdgeId, Forest, Phase, Steps};
use crate::Tree;

/// The price of each fragment, in natural logarithms, so that one phrase beats its parts.
const FRAGMENT_PENALTY: f32 = 5.0;

/// The best trees, in the model's labels, that cover the input from left to right. A single word
/// can be one, so there are none only if some word has no leaf.
pub(crate) fn fragments(forest: &mut Forest, steps: &Steps, words: &[&str]) -> Vec<Tree> {
    for leaf in 0..steps.space.leaves.len() {
        forest.push(steps.seed(leaf as u16));
    }
    let mut complete: Vec<_> = (0..forest.len() as u32)
        .map(EdgeId)
        .filter(|&id| forest[id].state.phase == Phase::Complete)
        .collect();
    complete.sort_by_key(|&id| forest[id].end);
    let mut best = vec![(f32::NEG_INFINITY, None); steps.space.length + 1];
    best[0].0 = 0.0;
    for id in complete {
        let edge = &forest[id];
        let score = best[usize::from(edge.start)].0 + edge.merit() - FRAGMENT_PENALTY;
        if score > best[usize::from(edge.end)].0 {
            best[usize::from(edge.end)] = (score, Some(id));
        }
    }
    let before = |&id: &EdgeId| best[usize::from(forest[id].start)].1;
    let mut trees: Vec<_> = std::iter::successors(best[steps.space.length].1, before)
        .map(|id| forest.tree(Derivation::best(id), steps, words))
        .collect();
    trees.reverse();
    trees
}
