//! Finding how the language is written, for splitting raw text.

use super::{Tally, Text, leaves};
use crate::{Tree, script};
use std::collections::BTreeSet;

pub(super) fn find(trees: &[Tree], labels: &mut Text) {
    let words = || leaves(trees).filter_map(Tree::word);
    let scripts = Tally::of(words().map(|word| word.contains(script::is_unspaced)));
    labels.statement(
        "spaces",
        (scripts.count(true) > scripts.count(false)).then_some("no"),
    );

    let is_digits = |part: &str| !part.is_empty() && part.chars().all(char::is_numeric);
    // Three digits may be thousands.
    let decimals = |mark| {
        let parts = words().filter_map(|word| word.split_once::<char>(mark));
        parts
            .filter(|(a, b)| is_digits(a) && is_digits(b) && b.len() != 3)
            .count()
    };
    labels.statement("decimal", (decimals(',') > decimals('.')).then_some(","));
}

/// The words that are seen with a full stop of their own more often than without.
pub(super) fn abbreviations(trees: &[Tree]) -> BTreeSet<String> {
    let words = Tally::of(leaves(trees).filter_map(Tree::word));
    let stem = |word: &&'_ str| {
        let stem = word
            .strip_suffix('.')
            .filter(|it| it.starts_with(char::is_alphabetic))?;
        (words.count(word) > words.count(stem)).then(|| as_listed(stem))
    };
    words.0.keys().filter_map(stem).collect()
}

/// An entry keeps its first capital, and then matches only a word with one.
fn as_listed(word: &str) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    [first, &rest.to_lowercase()].concat()
}
