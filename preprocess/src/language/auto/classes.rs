//! Finding punctuation, conjunctions, verbs and base phrases.

use super::{Tally, Text, leaves, phrases};
use crate::{Rules, Tree, spelling::is_escape};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

fn is_bracket(word: &str) -> bool {
    is_escape(word) && word.starts_with('-') || word.contains(|c| "[]{}（）「」『』".contains(c))
}

fn is_mark(word: &str) -> bool {
    let is_mark = |c: char| c.general_category_group() == GeneralCategoryGroup::Punctuation;
    is_bracket(word)
        || word
            .chars()
            .all(|c| (is_mark(c) || c == '`') && !"%#&@".contains(c))
}

/// The tags of marks, from the one that most often ends a sentence. Those of brackets and hyphens
/// are left out, as Collins does, since they stand within phrases.
pub(super) fn punctuation<'a>(trees: &'a [Tree], rules: &'a Rules) -> Vec<&'a str> {
    let words = |tree| Tree::leaves(tree).filter(|leaf| !rules.is_empty_leaf(leaf));
    let tag = |leaf: &'a Tree| rules.category(&leaf.label);
    let tally = |is_it: fn(&str) -> bool| {
        Tally::of(
            trees
                .iter()
                .flat_map(words)
                .filter(|it| is_it(&it.word))
                .map(tag),
        )
    };
    let all = tally(|_| true);
    let inner = tally(|word| is_bracket(word) || word == "-").mostly(&all, 0.8);
    let mut tags = tally(is_mark).mostly(&all, 0.9);
    tags.retain(|tag| !inner.contains(tag));
    let last = Tally::of(trees.iter().filter_map(|it| words(it).last()).map(tag));
    tags.sort_by(|a, b| last.count(b).total_cmp(&last.count(a)));
    tags
}

/// The classes that the search for heads needs.
pub(super) fn find(
    trees: &[Tree],
    rules: &Rules,
    root: &str,
    punctuation_tags: &[&str],
    text: &mut Text,
) {
    let tops = Tally::of(trees.iter().filter(|it| !it.is_leaf()).map(|it| {
        if it.is_root() {
            root
        } else {
            rules.category(&it.label)
        }
    }));
    let is_open = trees.iter().filter(|it| it.is_root()).count() * 50 > trees.len();
    let fragment = if is_open {
        Some(root)
    } else {
        tops.ranked().first().copied()
    };
    text.statement("fragment", fragment);

    let all = Tally::of(leaves(trees).map(Tree::label));
    let mostly = |is_it: fn(&str) -> bool, share| {
        let tags = Tally::of(leaves(trees).filter(|it| is_it(&it.word)).map(Tree::label));
        Vec::from_iter(
            tags.mostly(&all, share)
                .into_iter()
                .filter(|it| !punctuation_tags.contains(it)),
        )
    };
    text.comment("Punctuation, from the strongest break; and what stands between two of a kind.");
    text.statement("punctuation", punctuation_tags);
    text.statement("hyphen", mostly(|word| word == "-", 0.8));
    let others = mostly(is_mark, 0.9);
    text.statement("unlikely-head", &others);

    text.statement(
        "conjunction",
        conjunctions(trees, rules, &[punctuation_tags, &others].concat()),
    );
}

/// The tags that mostly stand between two of a kind, which are alone or of their parent's kind.
fn conjunctions<'a>(trees: &'a [Tree], rules: &Rules, punctuation_tags: &[&str]) -> Vec<&'a str> {
    let mut between = Vec::new();
    for phrase in phrases(trees) {
        let labels = phrase.children.iter().map(|it| rules.category(&it.label));
        let labels = Vec::from_iter(labels.filter(|it| !punctuation_tags.contains(it)));
        let is_alike = |three: &&[&str]| three[0] == three[2] && three[0] != three[1];
        let is_coordination =
            |three: &&[&str]| labels.len() == 3 || three[0] == rules.category(&phrase.label);
        between.extend(
            labels
                .windows(3)
                .filter(is_alike)
                .filter(is_coordination)
                .map(|it| it[1]),
        );
    }
    let all = Tally::of(leaves(trees).map(Tree::label));
    let mut conjunctions = Tally::of(between).mostly(&all, 0.4);
    let phrases = Tally::of(phrases(trees).map(|it| rules.category(&it.label)));
    conjunctions.retain(|tag| all.count(tag) > phrases.count(tag));
    conjunctions
}

/// The classes that only heads can show.
pub(super) fn find_by_heads(trees: &[Tree], rules: &Rules, text: &mut Text) {
    text.comment("The words that the distance measure counts, and the phrase that is often flat.");
    text.statement("verb", verbs(trees, rules));
    text.statement("base", base_phrase(trees, rules));
}

/// The tags that mostly head the kind of phrase that a sentence's own head word does.
fn verbs<'a>(trees: &'a [Tree], rules: &Rules) -> Vec<&'a str> {
    let all = Tally::of(leaves(trees).map(Tree::label));
    let lowest = phrases(trees).filter(|it| it.children[it.head].is_leaf());
    let lowest = lowest.map(|it| (rules.category(&it.label), it.head_leaf().label()));
    let mains = Tally::of(trees.iter().filter(|it| !it.is_leaf()).map(|mut node| {
        while !node.children[node.head].is_leaf() {
            node = &node.children[node.head];
        }
        rules.category(&node.label)
    }));
    let main = mains.ranked().first().copied();
    let verbs = Tally::of(
        lowest
            .filter(|&(label, _)| Some(label) == main)
            .map(|(_, tag)| tag),
    );
    verbs.mostly(&all, 0.5)
}

/// The commonest flat phrase, if it often heads one of its own kind; and a new label for it.
fn base_phrase(trees: &[Tree], rules: &Rules) -> Option<String> {
    let kind = |it| rules.category(Tree::label(it));
    let is_own_kind = |it: &&Tree| {
        let head = &it.children[it.head];
        !head.is_leaf() && rules.category(&head.label) == rules.category(&it.label)
    };
    let is_flat = |it: &&Tree| it.children.iter().all(Tree::is_leaf);
    let every = Tally::of(phrases(trees).map(kind));
    let flat = Tally::of(phrases(trees).filter(is_flat).map(kind));
    let nested = Tally::of(phrases(trees).filter(is_own_kind).map(kind));
    let is_base = |it: &&&str| {
        flat.count(it) >= 0.4 * every.count(it) && nested.count(it) >= 0.15 * every.count(it)
    };
    let phrase = *flat.ranked().first().filter(is_base)?;
    let tags = Tally::of(leaves(trees).map(Tree::label));
    let mut label = format!("{phrase}B");
    while every.count(&label) + tags.count(&label) > 0.0 {
        label.push('B');
    }
    (!rules.is_wrapper(phrase)).then(|| format!("{phrase} {label}"))
}
