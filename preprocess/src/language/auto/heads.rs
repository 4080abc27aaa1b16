//! Finding head rules.
//!
//! A phrase has just one head, and any number of other children. So for each kind of phrase, EM
//! looks for the labels of which it mostly has exactly one. Where that leaves a choice, as between
//! a preposition and its object, the label that is seen in few other phrases wins. A word that
//! only marks a phrase, as a complementiser does, is often left out, so EM misses it. Yet it says
//! most of where the whole belongs, and is put first.

use super::{Tally, Text, phrases};
use crate::{
    Rules, Tree,
    rules::has,
    symbols::{Previous, Side},
};
use std::collections::BTreeMap;

const EM_ITERATIONS: usize = 30;
/// How much a child that has its parent's label is favoured.
const ENDOCENTRIC: f64 = 4.0;
/// Added to each label's count as a modifier, so that a rare one does not come first.
const SMOOTHING: f64 = 0.5;
/// A label that heads less than this share of the phrases that have it needs no rule.
const LEAST_SHARE: f64 = 0.02;
/// A kind of phrase is marked if so many words do that in this share of those that branch.
const MAX_MARKER_WORDS: usize = 25;
const MIN_MARKED_SHARE: f64 = 0.6;
/// A label that a phrase has twice this often shows from which end it should be sought.
const LEAST_REPEATS: f64 = 30.0;

/// What is known of one label among the children of one kind of phrase.
#[derive(Clone, Default)]
struct Child<'a> {
    label: &'a str,
    is_tag: bool,
    prior: f64,
    /// How often it occurs, and in how many phrases.
    count: f64,
    phrases: f64,
    /// How often it is expected to be the head.
    heads: f64,
    /// Its modifiers on the left, less those on the right, counting one a side.
    leaning: f64,
    is_marker: bool,
}

impl Child<'_> {
    /// How strongly it draws the role of head from its sisters.
    fn pull(&self) -> f64 {
        self.prior * self.heads / (self.count - self.heads + SMOOTHING)
    }

    fn is_usual_head(&self) -> bool {
        self.is_tag && !self.is_marker && self.heads >= 0.5 * self.phrases
    }
}

pub(super) fn find(trees: &[Tree], rules: &Rules, text: &mut Text) {
    let can_head = |label: &&str| {
        rules.previous(label) == Previous::Other && !has(&rules.unlikely_heads, label)
    };
    let kind = |it| rules.category(Tree::label(it));
    // For each kind of phrase, the children that may head each instance.
    let mut instances = BTreeMap::<&str, Vec<Vec<&Tree>>>::new();
    for phrase in phrases(trees) {
        let candidates = phrase.children.iter().filter(|it| can_head(&kind(it)));
        let own = instances.entry(kind(phrase)).or_default();
        own.push(candidates.collect());
    }
    let everywhere = Tally::of(phrases(trees).flat_map(Tree::children).map(kind));
    let parents = Tally::of(phrases(trees).map(kind));
    text.comment("head PARENT FROM LABEL...: each label in turn is sought from that end.");
    for parent in parents.ranked() {
        let (mut children, numbered) = numbered(&instances[parent], rules);
        for child in &mut children {
            let favour = if child.label == parent {
                ENDOCENTRIC
            } else {
                1.0
            };
            child.prior = (favour * child.count / everywhere.count(child.label))
                .min(1.0)
                .sqrt();
            child.is_tag = 2.0 * parents.count(child.label) < everywhere.count(child.label);
        }
        for _ in 0..EM_ITERATIONS {
            improve(&mut children, &numbered);
        }
        promote_markers(&mut children, parent, &instances[parent], rules);
        write(parent, children, text);
    }
}

type Expansion = (Vec<usize>, f64);

/// The children's labels, and each sequence of them as their numbers, with its count.
fn numbered<'a>(instances: &[Vec<&'a Tree>], rules: &Rules) -> (Vec<Child<'a>>, Vec<Expansion>) {
    let mut expansions = BTreeMap::<Vec<&str>, f64>::new();
    for instance in instances {
        let labels = instance.iter().map(|it| rules.category(&it.label));
        *expansions.entry(labels.collect()).or_default() += 1.0;
    }
    let (mut children, mut numbers) = (Vec::<Child>::new(), BTreeMap::new());
    let mut numbered = Vec::new();
    for (labels, &count) in &expansions {
        let mut number = |&label| {
            *numbers.entry(label).or_insert_with(|| {
                children.push(Child {
                    label,
                    ..Child::default()
                });
                children.len() - 1
            })
        };
        let own = Vec::from_iter(labels.iter().map(&mut number));
        for &child in &own {
            children[child].count += count;
            children[child].heads += count / own.len() as f64;
        }
        for &child in Tally::of(&own).0.into_keys() {
            children[child].phrases += count;
        }
        numbered.push((own, count));
    }
    (children, numbered)
}

/// One round of EM.
fn improve(children: &mut [Child], expansions: &[Expansion]) {
    let pulls = Vec::from_iter(children.iter().map(|it| it.pull().max(1e-12)));
    for it in children.iter_mut() {
        (it.heads, it.leaning) = (0.0, 0.0);
    }
    for (own, count) in expansions {
        let all: f64 = own.iter().map(|&child| pulls[child]).sum();
        for (place, &child) in own.iter().enumerate() {
            let share = count * pulls[child] / all;
            children[child].heads += share;
            children[child].leaning +=
                share * (f64::from(place > 0) - f64::from(place + 1 < own.len()));
        }
    }
}

/// Finds whether the parent is, as a rule, another kind of phrase with at most one of a few words.
fn promote_markers(children: &mut [Child], parent: &str, instances: &[Vec<&Tree>], rules: &Rules) {
    let usual = children.iter().max_by(|a, b| a.heads.total_cmp(&b.heads));
    let Some(core) = usual
        .filter(|it| !it.is_tag && it.label != parent)
        .map(|it| it.label)
    else {
        return;
    };
    let is_core = |it: &Tree| rules.category(&it.label) == core;
    let (mut sisters, mut branching) = (Vec::new(), 0.0);
    for instance in instances.iter().filter(|it| it.len() > 1) {
        branching += 1.0;
        if let [a, b] = instance[..]
            && is_core(a) != is_core(b)
        {
            sisters.push(if is_core(a) { b } else { a });
        }
    }
    let words = Tally::of(
        sisters
            .iter()
            .filter(|it| it.words().count() == 1)
            .flat_map(|it| it.words()),
    );
    let common: f64 = words
        .ranked()
        .iter()
        .take(MAX_MARKER_WORDS)
        .map(|it| words.count(it))
        .sum();
    if common >= MIN_MARKED_SHARE * branching && common >= 2.0 * MAX_MARKER_WORDS as f64 {
        let labels = Tally::of(sisters.iter().map(|it| rules.category(&it.label)));
        for child in children.iter_mut().filter(|it| it.label != parent) {
            let count = labels.count(child.label);
            child.is_marker = count >= 0.5 * child.phrases && count >= 0.01 * branching;
        }
    }
}

/// Tags that mostly head the phrase are sought together, since the nearest of them should win.
fn write(parent: &str, mut children: Vec<Child>, text: &mut Text) {
    children.retain(|it| it.is_marker || it.heads >= LEAST_SHARE * it.phrases);
    children.sort_by(|a, b| b.heads.total_cmp(&a.heads));
    let (usual, others) = children
        .iter()
        .partition::<Vec<_>, _>(|it| it.is_usual_head());
    let leaning = |group: &[&Child]| group.iter().map(|it| it.leaning).sum::<f64>();
    let end = |leaning: f64| {
        if leaning > 0.0 {
            Side::Right
        } else {
            Side::Left
        }
    };
    let default = end(leaning(&Vec::from_iter(&children)));
    // The end matters only where a label comes twice, so most can take the usual one.
    let side = |group: &[&Child]| {
        let repeats = group.iter().map(|it| it.count - it.phrases).sum::<f64>();
        if group.len() > 1 || repeats >= LEAST_REPEATS {
            end(leaning(group))
        } else {
            default
        }
    };
    let mut groups = Vec::from_iter(others.into_iter().map(|it| vec![it]));
    if !usual.is_empty() {
        groups.push(usual);
    }
    let rank = |group: &[&Child]| (group[0].is_marker, group[0].pull());
    groups.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).expect("a pull is a number"));

    let escape = |label: &str| label.replace('|', "\\|");
    let start = |side: Side| format!("head {} {}", escape(parent), side.name());
    let choice =
        |group: &Vec<&Child>| Vec::from_iter(group.iter().map(|it| escape(it.label))).join("|");
    for run in groups.chunk_by(|a, b| side(a) == side(b)) {
        text.statement(&start(side(&run[0])), run.iter().map(choice));
    }
    if groups.last().is_none_or(|last| side(last) != default) {
        text.statement(&format!("head {}", escape(parent)), [default.name()]);
    }
}
