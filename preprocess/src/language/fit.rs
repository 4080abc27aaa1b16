//! Whether rules suit a treebank, and whether two treebanks share a scheme.

use super::{Files, Pack, files::NAMES};
use crate::{
    Rules, Tree, excerpt,
    rules::{names, read::alternatives},
};
use compact_str::CompactString;
use hashbrown::HashMap;
use std::{cmp::Reverse, collections::BTreeSet};

/// So many labels are named in a warning.
const MAX_NAMED: usize = 8;
/// Fewer words cannot show their scheme.
const FEW_WORDS: usize = 20;

type Counts = HashMap<CompactString, usize>;

/// How often some trees have each tag and each phrase label.
#[derive(Default)]
pub struct Inventory {
    tags: Counts,
    phrases: Counts,
    /// The phrases that have a choice of head.
    branching: Counts,
}

impl Inventory {
    /// Counts a tree's labels, but for roots and empty elements.
    pub fn add(&mut self, rules: &Rules, tree: &Tree) {
        for node in tree.nodes().filter(|it| !rules.is_wrapper(it.label.trim())) {
            let count =
                |counts: &mut Counts| *counts.entry_ref(rules.bare(&node.label)).or_default() += 1;
            match node.children.len() {
                0 if rules.is_empty_leaf(node) => {}
                0 => count(&mut self.tags),
                1 => count(&mut self.phrases),
                _ => {
                    count(&mut self.phrases);
                    count(&mut self.branching);
                }
            }
        }
    }

    /// Whether there are enough words to show a scheme.
    pub fn is_enough(&self) -> bool {
        self.tags.values().sum::<usize>() >= FEW_WORDS
    }

    /// Whether these rules are for another scheme: they name few of its tags, or of its phrases.
    pub fn is_foreign_to(&self, rules: &Rules) -> bool {
        let named = named_labels(rules);
        let is_named = |label: &str| named.iter().any(|known| names(known, label));
        share(&self.tags, is_named).min(share(&self.phrases, is_named)) < 0.5
    }

    /// The name of the built-in pack that these trees belong to, if any.
    pub fn built_in_pack(&self) -> Option<&'static str> {
        let suits =
            |pack: Pack| !self.is_foreign_to(&pack.rules) && self.coverage(&pack.rules) > 0.97;
        NAMES.into_iter().find(|name| {
            Files::built_in(name).is_some_and(|files| Pack::read(files).is_ok_and(suits))
        })
    }

    /// The share of the phrases with a choice of head that have a head rule.
    pub fn coverage(&self, rules: &Rules) -> f64 {
        share(&self.branching, |label| rules.heads.contains_key(label))
    }

    /// What the rules name that is not here, and what is here that no head rule covers.
    pub fn misfits(&self, rules: &Rules) -> Option<String> {
        let all = || self.tags.keys().chain(self.phrases.keys());
        let mut absent = Vec::from_iter(named_labels(rules));
        absent.retain(|known| !all().any(|label| names(known, label)));
        let uncovered = ranked(&self.branching, |label| !rules.heads.contains_key(label));
        let parts = [
            (
                listed(&absent),
                "the rules name labels that the treebank lacks",
            ),
            (
                listed(&uncovered),
                "these phrases have no head rule, and are headed by their first child",
            ),
        ];
        let parts = parts.iter().filter(|(labels, _)| !labels.is_empty());
        let parts = Vec::from_iter(parts.map(|(labels, fault)| format!("{fault}: {labels}")));
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// If the other trees follow another scheme: the commonest labels that only these have, and
    /// those that only the others have.
    pub fn other_scheme(&self, other: &Self) -> Option<[String; 2]> {
        let shared = |own: &Counts, other: &Counts| share(own, |it| other.contains_key(it));
        let either = |own: &Counts, other: &Counts| shared(own, other).max(shared(other, own));
        // Some parsers give every word one dummy tag.
        let has_tags = self.tags.len().min(other.tags.len()) > 1;
        let differs = has_tags && either(&self.tags, &other.tags) < 0.6
            || either(&self.phrases, &other.phrases) < if self.is_enough() { 0.6 } else { 0.1 };
        let only = |own: &Self, other: &Self| {
            let mut labels = ranked(&own.phrases, |it| !other.phrases.contains_key(it));
            labels.truncate(MAX_NAMED / 2);
            labels.extend(ranked(&own.tags, |it| !other.tags.contains_key(it)));
            listed(&labels)
        };
        differs.then(|| [only(self, other), only(other, self)])
    }
}

/// The treebank's labels that the rules name. Roots and empty elements are optional in any.
fn named_labels(rules: &Rules) -> BTreeSet<String> {
    let mut named = BTreeSet::new();
    for statement in rules.statements() {
        let fields = Vec::from_iter(statement.split(' '));
        match fields[..] {
            ["head", parents, _, ref choices @ ..] => {
                named.extend(
                    choices
                        .iter()
                        .chain([&parents])
                        .flat_map(|it| alternatives(it)),
                );
            }
            ["base", phrase, _, ref tags @ ..] => {
                named.extend(tags.iter().chain([&phrase]).map(|it| it.to_string()))
            }
            ["subjectless", clause, _, head, _] => named.extend([clause.into(), head.into()]),
            [
                "wrapper" | "null" | "null-word" | "separator" | "whole" | "fragment" | "adjunct",
                ..,
            ] => {}
            _ => named.extend(fields[1..].iter().map(|it| it.to_string())),
        }
    }
    named.retain(|label| !rules.is_wrapper(label));
    named
}

/// Of none, all.
fn share(counts: &Counts, is_wanted: impl Fn(&str) -> bool) -> f64 {
    let others: usize = counts
        .iter()
        .filter(|(label, _)| !is_wanted(label))
        .map(|(_, count)| count)
        .sum();
    1.0 - others as f64 / counts.values().sum::<usize>().max(1) as f64
}

fn ranked(counts: &Counts, is_wanted: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut labels = Vec::from_iter(
        counts
            .keys()
            .map(|it| it.as_str())
            .filter(|it| is_wanted(it)),
    );
    labels.sort_by_key(|&label| (Reverse(counts[label]), label));
    labels
}

fn listed(labels: &[impl AsRef<str>]) -> String {
    let shown = labels.iter().take(MAX_NAMED).map(|it| excerpt(it.as_ref()));
    let more = labels
        .len()
        .checked_sub(MAX_NAMED + 1)
        .map(|more| format!("and {} more", more + 1));
    Vec::from_iter(shown.chain(more)).join(" ")
}
