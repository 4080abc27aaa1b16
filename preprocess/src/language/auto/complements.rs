//! Finding complements: phrases that a parent often has beside its head, and seldom has twice.

use super::{Tally, Text, leaves, phrases};
use crate::{Rules, Tree, symbols::Subcat};

/// The least share of a parent's instances that have the complement.
const MIN_SHARE_WITH_ONE: f64 = 0.08;
/// The greatest share of those that have a second one.
const MAX_SHARE_WITH_TWO: f64 = 0.07;
/// A pair of labels that is seen less often shows nothing.
const LEAST_COUNT: f64 = 20.0;

pub(super) fn find(trees: &[Tree], rules: &Rules, text: &mut Text) {
    let kind = |it| rules.category(Tree::label(it));
    // Nothing is a complement where a phrase only extends one of its own kind.
    let hosts = phrases(trees).filter(|it| {
        kind(&it.children[it.head]) != kind(it) && !rules.is_coordinated(&it.children, it.head)
    });
    let tags = Tally::of(leaves(trees).map(Tree::label));
    let (mut once, mut twice, mut modifiers) = (Vec::new(), Vec::new(), Vec::new());
    for host in hosts.clone() {
        let others = host
            .children
            .iter()
            .enumerate()
            .filter(|&(place, _)| place != host.head);
        let others = others
            .map(|(_, child)| child)
            .filter(|child| !child.is_leaf());
        let own = Vec::from_iter(others.map(|it| ((kind(host), kind(it)), it.label())));
        let pairs = Tally::of(own.iter().map(|&(pair, _)| pair)).0;
        once.extend(pairs.keys().copied());
        twice.extend(
            pairs
                .into_iter()
                .filter(|&(_, count)| count > 1)
                .map(|(pair, _)| pair),
        );
        modifiers.extend(own);
    }
    let (parents, once, twice) = (
        Tally::of(hosts.map(kind)),
        Tally::of(once),
        Tally::of(twice),
    );
    let everywhere = Tally::of(phrases(trees).map(kind));
    let mut pairs = once.ranked();
    pairs.retain(|&pair @ (parent, child)| {
        once.count(pair) >= LEAST_COUNT.max(MIN_SHARE_WITH_ONE * parents.count(parent))
            && twice.count(pair) <= MAX_SHARE_WITH_TWO * once.count(pair)
            && tags.count(child) < everywhere.count(child)
            && !rules.is_wrapper(parent)
    });

    text.comment("complement PARENT CHILD...");
    for parent in parents.ranked() {
        let children = pairs
            .iter()
            .filter(|&&(own, _)| own == parent)
            .map(|&(_, child)| child);
        text.statement(&format!("complement {parent}"), children);
    }
    let functions = |is_complement: bool| {
        let chosen = modifiers
            .iter()
            .filter(|(pair, _)| !is_complement || pairs.contains(pair));
        Tally::of(chosen.flat_map(|(_, label)| rules.function_tags(label)))
    };
    let (all, of_complements) = (functions(false), functions(true));
    let is_adjunct = |tag: &&str| of_complements.count(tag) < 0.5 * all.count(tag);
    text.comment(
        "Function tags that are mostly seen on other phrases; and the kinds that a frame counts.",
    );
    text.statement(
        "adjunct",
        of_complements.ranked().into_iter().filter(is_adjunct),
    );
    let kinds = modifiers
        .iter()
        .filter(|(pair, _)| pairs.contains(pair))
        .map(|&((_, child), _)| child);
    let slots = Tally::of(kinds).ranked().into_iter();
    let is_writable = |label: &&str| !label.contains(',') && *label != "other";
    text.statement("slots", slots.filter(is_writable).take(Subcat::SLOTS - 1));
}
