//! Scoring function tags and empty elements.

use super::Counts;
use crate::Tree;
use lexhead_preprocess::{Rules, coindex::Placed, rules::split_index};
use std::ops::AddAssign;

/// Function tags and empty elements, counted as brackets are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotation {
    /// Each tag of each bracket that both trees have.
    pub function_tags: Counts,
    /// Empty elements, by Johnson's measure: an element's category, its kind and its place among the scored words.
    pub empty_elements: Counts,
    /// Empty elements whose antecedents agree too, in category and span or in being absent.
    pub with_antecedents: Counts,
}

/// An element's category, kind and place; and its antecedent's category, start and end.
type Element<'t> = ((&'t str, &'t str, usize), Option<(&'t str, usize, usize)>);

impl Annotation {
    /// The counts that both sides have something in, each with its JSON key and its title.
    pub(super) fn reported(&self) -> impl Iterator<Item = (&'static str, &'static str, Counts)> {
        let all = [
            ("function_tags", "Function tags", self.function_tags),
            ("empty_elements", "Empty elements", self.empty_elements),
            (
                "with_antecedents",
                "With antecedents",
                self.with_antecedents,
            ),
        ];
        all.into_iter()
            .filter(|(_, _, counts)| counts.gold > 0 && counts.parsed > 0)
    }

    pub(super) fn add_labels(&mut self, rules: &Rules, labels: [&str; 2]) {
        let [gold, parsed] = labels.map(|label| rules.function_tags(label).collect());
        self.function_tags += count(gold, parsed);
    }

    /// `scored` are the indices of the words that count.
    pub(super) fn add_empty_elements(
        &mut self,
        rules: &Rules,
        gold: &Tree,
        parsed: Option<&Tree>,
        scored: &[usize],
    ) {
        let [gold, parsed] =
            [Some(gold), parsed].map(|it| it.map_or(Vec::new(), |it| elements(rules, it, scored)));
        let [own, other] =
            [&gold, &parsed].map(|all| Vec::from_iter(all.iter().map(|&(element, _)| element)));
        self.empty_elements += count(own, other);
        self.with_antecedents += count(gold, parsed);
    }
}

impl AddAssign for Annotation {
    fn add_assign(&mut self, other: Self) {
        self.function_tags += other.function_tags;
        self.empty_elements += other.empty_elements;
        self.with_antecedents += other.with_antecedents;
    }
}

fn elements<'t>(rules: &Rules, tree: &'t Tree, scored: &[usize]) -> Vec<Element<'t>> {
    let nodes = rules.place(tree);
    let place = |word: usize| scored.partition_point(|&it| it < word);
    let span = |it: &Placed<'t>| {
        (
            rules.category(it.tree.label()),
            place(it.words.start),
            place(it.words.end),
        )
    };
    let describe = |node: &Placed<'t>| {
        let (label, start, _) = span(node);
        // Some treebanks write `*0*` for `0`.
        let kind = split_index(node.tree.words().last().unwrap_or(""))
            .0
            .trim_matches('*');
        (
            (label, kind, start),
            node.antecedent.map(|it| span(&nodes[it])),
        )
    };
    nodes
        .iter()
        .filter(|it| it.is_empty_element)
        .map(describe)
        .collect()
}

fn count<T: Ord>(mut gold: Vec<T>, mut parsed: Vec<T>) -> Counts {
    let mut counts = Counts {
        matched: 0,
        gold: gold.len(),
        parsed: parsed.len(),
    };
    gold.sort_unstable();
    parsed.sort_unstable();
    for wanted in gold.iter().rev() {
        while parsed.pop_if(|it| *it > *wanted).is_some() {}
        counts.matched += usize::from(parsed.pop_if(|it| it == wanted).is_some());
    }
    counts
}
