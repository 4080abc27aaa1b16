//! From a forest's derivations to the distinct trees that a caller gets.

use super::Request;
use crate::{
    Candidate, Tree,
    chart::{Backpointer, Derivation, Derivations, Forest, KBest, ScratchSet, Steps},
};
use bumpalo::collections::String;
use std::ops::Range;

/// Many derivations give the same plain tree. A list ends after this many for each tree asked for.
const DERIVATIONS_PER_TREE: usize = 100;

/// Appends a forest's best distinct trees until the list is as long as was asked.
///
/// A tree that is already in the list stays first: any that outscore it are passed over.
pub(super) fn list_trees(
    forest: &Forest,
    steps: &Steps,
    request: &Request,
    list: &mut Vec<Candidate>,
) {
    debug_assert!(list.len() <= 1 && list.len() < request.trees);
    if request.trees == 1 {
        let best = |root| best_candidate(forest, root, steps, request.words, request.derivations);
        return list.extend(forest.roots.first().map(best));
    }
    let mut distinct = Distinct::new(forest, steps, request);
    if let Some(first) = list.first() {
        distinct.begin_after(first);
    }
    while list.len() < request.trees
        && let Some((root, derivation)) = distinct.next()
    {
        let found = (&distinct.kbest, derivation);
        list.push(candidate(
            found,
            &root,
            steps,
            request.words,
            request.derivations,
        ));
    }
}

/// The score of the last tree that was asked for, if the forest has so many.
pub(super) fn last_score(forest: &Forest, steps: &Steps, request: &Request) -> Option<f32> {
    let (root, _) = Distinct::new(forest, steps, request).nth(request.trees - 1)?;
    Some(root.score)
}

/// The best tree under one root.
pub(super) fn best_candidate(
    forest: &Forest,
    root: &Backpointer,
    steps: &Steps,
    words: &[impl AsRef<str>],
    with_derivation: bool,
) -> Candidate {
    let found = (forest, Derivation::best(root.source));
    candidate(found, root, steps, words, with_derivation)
}

fn candidate(
    (source, derivation): (&impl Derivations, Derivation),
    root: &Backpointer,
    steps: &Steps,
    words: &[impl AsRef<str>],
    with_derivation: bool,
) -> Candidate {
    Candidate::new(
        source.plain_tree(derivation, steps, words),
        if with_derivation {
            source.tree(derivation, steps, words)
        } else {
            Candidate::no_derivation()
        },
        Some(root.log_prob.into()),
        root.score.into(),
    )
}

/// The best derivation of each plain tree, best first. It builds no tree.
struct Distinct<'a> {
    kbest: KBest<'a>,
    /// The derivations that are still to be looked at.
    ranks: Range<usize>,
    seen: ScratchSet<'a, &'a str>,
    text: String<'a>,
    steps: &'a Steps,
    request: &'a Request<'a>,
}

impl<'a> Distinct<'a> {
    fn new(forest: &'a Forest, steps: &'a Steps, request: &'a Request<'a>) -> Self {
        Self {
            kbest: KBest::new(forest, request.scratch),
            ranks: 0..request.trees * DERIVATIONS_PER_TREE,
            seen: ScratchSet::new_in(request.scratch),
            text: String::new_in(request.scratch),
            steps,
            request,
        }
    }

    /// Counts `first` as given, and passes over the derivations that outscore it. Those have an
    /// allowance of their own, as large as the list's.
    fn begin_after(&mut self, first: &Candidate) {
        write_tree(&first.tree, &mut self.text);
        self.is_new();
        let allowance = self.ranks.len();
        let is_better = |&rank: &usize| {
            self.kbest
                .get(rank)
                .is_some_and(|(root, _)| f64::from(root.score) > first.score)
        };
        let better = (0..2 * allowance).take_while(is_better).count();
        self.ranks = better..(better + allowance - 1).min(2 * allowance);
    }

    /// Whether the tree in `text`, which is then cleared, comes for the first time.
    fn is_new(&mut self) -> bool {
        let is_new = !self.seen.contains(self.text.as_str());
        if is_new {
            self.seen.insert(self.request.scratch.alloc_str(&self.text));
        }
        self.text.clear();
        is_new
    }
}

impl Iterator for Distinct<'_> {
    type Item = (Backpointer, Derivation);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (root, derivation) = self.kbest.get(self.ranks.next()?)?;
            let words = self.request.words;
            self.kbest
                .write_plain(derivation, self.steps, words, &mut self.text);
            if self.is_new() {
                return Some((root, derivation));
            }
        }
    }
}

/// Writes a plain tree as [`Derivations::write_plain`] would.
fn write_tree(tree: &Tree, out: &mut String) {
    out.extend(["(", tree.label(), " ", tree.word().unwrap_or_default()]);
    for child in tree.children().iter() {
        write_tree(child, out);
    }
    out.push(')');
}
