//! Taking an annotated tree apart into events.

use super::{Event, Tagged};
use crate::{
    Rules, Tree,
    context::{Modifier, ModifierContext},
    rules::unmarked,
    symbols::{Previous, Side, Subcat},
};

/// Gives each event that generates an annotated tree, from the top down.
pub fn extract<'a>(rules: &Rules, tree: &'a Tree, emit: &mut impl FnMut(Event<&'a str>)) {
    emit(Event::Top {
        label: tree.label(),
        head: head_of(tree),
    });
    for phrase in tree.nodes().filter(|node| !node.is_leaf()) {
        let (left, rest) = phrase.children().split_at(phrase.head());
        let subcats = [left, &rest[1..]].map(|modifiers| subcat(rules, modifiers));
        emit(Event::Head {
            parent: phrase.label(),
            child: rest[0].label(),
            head: head_of(phrase),
            subcats,
        });
        let [left_subcat, right_subcat] = subcats;
        modifiers(
            rules,
            phrase,
            Side::Left,
            left_subcat,
            left.iter().rev(),
            emit,
        );
        modifiers(
            rules,
            phrase,
            Side::Right,
            right_subcat,
            rest[1..].iter(),
            emit,
        );
    }
}

/// Gives the tagger's event for each token.
pub fn tagging<'a>(tree: &'a Tree, emit: &mut impl FnMut(Event<&'a str>)) {
    let mut before = [None; 2];
    for token in tree.leaves().map(head_of) {
        emit(Event::Token { before, token });
        before = [before[1], Some(token.tag)];
    }
}

fn modifiers<'a>(
    rules: &Rules,
    phrase: &'a Tree,
    side: Side,
    subcat: Subcat,
    outwards: impl Iterator<Item = &'a Tree>,
    emit: &mut impl FnMut(Event<&'a str>),
) {
    let is_chain = rules.is_chain(phrase.label());
    let mut anchor = head_of(phrase);
    let mut context = ModifierContext {
        side,
        parent: unmarked(phrase.label()),
        sibling: phrase.children()[phrase.head()].label(),
        subcat,
        previous: Previous::Start,
        verb: false,
    };
    for child in outwards {
        let label = child.label();
        let head = head_of(child);
        emit(Event::Modifier {
            context,
            anchor,
            modifier: Some((label, head)),
        });
        let passed = Modifier {
            label,
            kind: rules.previous(label),
            slot: rules.slot(label),
            has_verb: has_verb(rules, child),
        };
        if context.advance(passed, is_chain) {
            anchor = head;
        }
    }
    emit(Event::Modifier {
        context,
        anchor,
        modifier: None,
    });
}

fn subcat(rules: &Rules, modifiers: &[Tree]) -> Subcat {
    modifiers
        .iter()
        .filter_map(|child| rules.slot(child.label()))
        .fold(Subcat::EMPTY, |bag, slot| bag.with(slot).unwrap_or(bag))
}

fn head_of(tree: &Tree) -> Tagged<&str> {
    let leaf = tree.head_leaf();
    Tagged {
        tag: leaf.label(),
        word: leaf.word.as_str(),
    }
}

fn has_verb(rules: &Rules, tree: &Tree) -> bool {
    if tree.is_leaf() {
        return rules.is_verb(tree.label());
    }
    !rules.is_chain(tree.label()) && tree.children().iter().any(|child| has_verb(rules, child))
}
