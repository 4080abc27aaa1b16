//! Pairing the brackets and quotation marks of finished trees.
//!
//! The Collins model generates each mark by itself, and sees quotation marks raised out of their
//! phrases. So it is the plain tree that is mended, and not the derivation.

use crate::{Candidate, Language, Sentence};
use std::ops::Range;

/// Makes sisters of the marks that the pack pairs, unless that would change a span that the caller
/// requires or forbids. Of trees that become the same, only the first stays.
pub(super) fn pair_marks(language: Language, sentence: &Sentence, list: &mut Vec<Candidate>) {
    let is_fixed = |span: Range<usize>| {
        let mut brackets = sentence.required.iter().chain(&sentence.forbidden);
        brackets.any(|bracket| span == (bracket.start..bracket.end))
    };
    let mut has_changed = false;
    for candidate in list.iter_mut() {
        has_changed |= language.mends.pair(&mut candidate.tree, is_fixed);
    }
    if has_changed && list.len() > 1 {
        let mut seen = hashbrown::HashSet::new();
        list.retain(|candidate| seen.insert(candidate.tree.to_string()));
    }
}
