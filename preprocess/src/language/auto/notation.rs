//! Finding how a treebank writes function tags, empty elements and roots.

use super::{Tally, Text, leaves, phrases};
use crate::{
    Rules, Tree,
    rules::{split_index, without_index},
    tree::{ROOT_LABEL, is_root_label},
};
use std::collections::{BTreeMap, BTreeSet};

/// The first is the usual one.
const SEPARATORS: &str = "-:_+#/.^~@;|!%&";
/// A label that is seen only at the top of so many trees is a root, even over several children.
const MANY_TREES: usize = 200;

/// Returns the root's label.
pub(super) fn find(trees: &[Tree], text: &mut Text) -> String {
    let labels = Tally::of(phrases(trees).map(|it| without_index(&it.label)));
    let separator = separator(&labels).to_string();
    let mut rules = Rules::default();
    _ = rules.add(&format!("separator {separator}"));
    text.comment("What stands before a function tag, and the tags that it does not cut.");
    text.statement("separator", [separator]);

    let is_phrase = Tally::of(labels.ranked().into_iter().map(|it| rules.category(it)));
    let is_phrase = |leaf: &Tree| is_phrase.count(rules.category(&leaf.label)) > 0.0;
    let (null_tags, null_words) = empty_elements(trees, is_phrase);
    let words = leaves(trees).filter(|it| !null_words.contains(&split_index(&it.word).0));
    text.statement("whole", whole_tags(words, &labels, &rules));
    text.comment("Empty elements, and roots.");
    text.statement("null", null_tags);
    text.statement("null-word", null_words);

    let roots = roots(trees, &rules);
    text.statement("wrapper", &roots);
    roots.first().map_or(ROOT_LABEL, |root| root).to_owned()
}

/// A function tag follows a label that is also seen without it, or it follows several labels.
fn separator(labels: &Tally<&str>) -> char {
    let evidence = |sign: char| {
        let cut = |label| Some(label).zip(str::split_once(label, sign));
        let cuts = labels.0.keys().copied().filter_map(cut);
        let cuts = Vec::from_iter(cuts.filter(|(_, (a, b))| !a.is_empty() && !b.is_empty()));
        let mut bearers = BTreeMap::<_, BTreeSet<_>>::new();
        for (_, (category, tag)) in &cuts {
            bearers.entry(tag).or_default().insert(category);
        }
        let (mut telling, mut all) = (0.0, 0.0);
        for (label, (category, tag)) in &cuts {
            all += labels.count(label);
            if labels.count(category) > 0.0 || bearers[tag].len() > 1 {
                telling += labels.count(label);
            }
        }
        (sign, if 4.0 * telling >= all { telling } else { 0.0 }, all)
    };
    let signs = Vec::from_iter(SEPARATORS.chars().map(evidence));
    let best = signs.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1));
    // With no function tags, any sign will do that cuts no label.
    let unused = || signs.iter().find(|&&(_, _, uses)| uses == 0.0);
    best.filter(|&&(_, evidence, _)| evidence > 0.0)
        .or_else(unused)
        .map_or('-', |&(sign, ..)| sign)
}

/// The tags that hold the separator, unless what follows it there is a function tag of phrases too.
fn whole_tags<'a>(
    words: impl Iterator<Item = &'a Tree>,
    phrases: &Tally<&str>,
    rules: &Rules,
) -> Vec<&'a str> {
    let tags = Tally::of(words.map(|leaf| split_index(&leaf.label).0));
    let mut cut = Tally(tags.0.clone());
    cut.0
        .retain(|tag, _| rules.category(tag) != without_index(tag));
    // A phrase that joins words may have their tag as its label.
    let true_phrases = phrases
        .0
        .keys()
        .filter(|it| tags.count(it) <= phrases.count(it));
    let functions = Tally::of(true_phrases.flat_map(|it| rules.function_tags(it)));
    let has_function = |tag: &&&str| rules.function_tags(tag).any(|it| functions.count(it) > 0.0);
    let shared: f64 = cut
        .0
        .keys()
        .filter(has_function)
        .map(|it| cut.count(it))
        .sum();
    if 2.0 * shared < cut.total() {
        cut.0.into_keys().collect()
    } else {
        Vec::new()
    }
}

/// The tags of empty elements, and the words that are empty right below a phrase's label.
fn empty_elements(trees: &[Tree], is_phrase: impl Fn(&Tree) -> bool) -> (Vec<&str>, Vec<&str>) {
    fn kind(leaf: &Tree) -> &str {
        split_index(&leaf.word).0
    }
    let is_starred = |leaf: &&Tree| kind(leaf).starts_with('*') && kind(leaf).ends_with('*');
    let is_trace = |leaf: &&Tree| is_starred(leaf) || kind(leaf) == "0";
    let traces = || leaves(trees).filter(is_trace);
    let all = Tally::of(leaves(trees).map(Tree::label));
    let mut tags =
        Tally::of(traces().filter(|it| !is_phrase(it)).map(Tree::label)).mostly(&all, 0.9);
    // Stars and zeros that are real words have sisters, as a rule.
    let alone = phrases(trees).filter(|it| it.children.len() == 1);
    let alone = Tally::of(
        alone
            .map(|it| &it.children[0])
            .filter(is_starred)
            .map(Tree::label),
    );
    tags.retain(|tag| alone.count(tag) >= 0.2 * all.count(tag));

    let untagged = || traces().filter(|it| !it.is_null() && !tags.contains(&it.label()));
    let words = Tally::of(untagged().filter(|it| is_phrase(it)).map(kind));
    let mut words = words.mostly(&Tally::of(untagged().map(kind)), 0.9);
    if words == ["0"] {
        words.clear();
    }
    (tags, words)
}

/// From the commonest.
fn roots<'a>(trees: &'a [Tree], rules: &Rules) -> Vec<&'a str> {
    let tops = || {
        trees
            .iter()
            .filter(|it| !it.is_leaf() && !it.label.is_empty())
    };
    let all = Tally::of(phrases(trees).map(|it| rules.category(&it.label)));
    let on_top = Tally::of(tops().map(Tree::label));
    let alone = Tally::of(tops().filter(|it| it.children.len() == 1).map(Tree::label));
    let is_root = |&label: &&str| {
        let count = on_top.count(label);
        is_root_label(label)
            || count >= 0.99 * all.count(rules.category(label))
                && count >= 0.9 * trees.len() as f64
                && (alone.count(label) >= 0.5 * count || trees.len() >= MANY_TREES)
    };
    on_top.ranked().into_iter().filter(is_root).collect()
}
