//! A treebank's conventions for heads, complements and base phrases, read from rule files.

mod heads;
pub(crate) mod notation;
pub(crate) mod read;

use crate::{
    symbols::{Previous, Side},
    tree::{ROOT_LABEL, UNKNOWN_LABEL},
};
use hashbrown::{HashMap, HashSet};
pub use notation::{Annotations, split_index, without_index};

/// The mark at the end of a complement's label.
pub const COMPLEMENT: &str = "-A";

type Labels = Vec<String>;

pub(crate) fn has(labels: &[String], label: &str) -> bool {
    labels.iter().any(|known| names(known, label))
}

/// In a rule, `VB*` names every label that begins with `VB`.
pub(crate) fn names(known: &str, label: &str) -> bool {
    match known.strip_suffix('*') {
        Some(start) if !start.is_empty() => label.starts_with(start),
        _ => known == label,
    }
}

/// Head rules and complement rules.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    statements: Vec<String>,
    pub(crate) heads: HashMap<String, Vec<HeadRule>>,
    head_after_hyphen: Labels,
    pub(crate) unlikely_heads: Labels,
    wrappers: Labels,
    fragment: Option<String>,
    punctuation: Labels,
    conjunctions: Labels,
    hyphens: Labels,
    verbs: Labels,
    flat: Labels,
    slots: Labels,
    /// What stands before a function tag, unless that is a hyphen.
    separator: Option<char>,
    whole: HashSet<String>,
    whole_patterns: Labels,
    null_words: HashSet<String>,
    pub(crate) nulls: Labels,
    pub(crate) raised: Labels,
    pub(crate) clauses: Labels,
    pub(crate) base: Option<Base>,
    pub(crate) subjectless: Option<Subjectless>,
    pub(crate) complements: HashMap<String, Labels>,
    pub(crate) adjuncts: Labels,
    /// Parents whose first phrase after the head is a complement, with the labels passed over.
    pub(crate) objects: HashMap<String, Labels>,
}

#[derive(Clone, Debug)]
pub(crate) struct HeadRule {
    from: Side,
    choices: Vec<Labels>,
}

/// Phrases with no phrase of their own kind inside get a label of their own.
#[derive(Clone, Debug)]
pub(crate) struct Base {
    pub phrase: String,
    pub label: String,
    pub possessives: Labels,
}

/// Clauses whose subject is understood get a label of their own.
#[derive(Clone, Debug)]
pub(crate) struct Subjectless {
    pub clause: String,
    pub label: String,
    pub head: String,
    pub function: String,
}

impl Rules {
    /// The rules, a statement each, as event files and models record them.
    pub fn statements(&self) -> &[String] {
        &self.statements
    }

    /// Whether both have the same `head` statements.
    pub fn has_heads_of(&self, other: &Self) -> bool {
        let is_head = |statement: &&String| statement.starts_with("head ");
        let others = other.statements.iter().filter(is_head);
        self.statements.iter().filter(is_head).eq(others)
    }

    /// A label without function tags, index or any of the model's marks.
    pub fn bare<'a>(&'a self, label: &'a str) -> &'a str {
        let label = self.category(label);
        match (&self.base, &self.subjectless) {
            (Some(base), _) if label == base.label => &base.phrase,
            (_, Some(subjectless)) if label == subjectless.label => &subjectless.clause,
            _ => label,
        }
    }

    /// Whether this label only wraps a tree, as `TOP` does.
    pub fn is_wrapper(&self, label: &str) -> bool {
        label.is_empty() || has(&self.wrappers, label)
    }

    /// The label of a phrase joined from fragments. It is a root's if they stand right below that.
    pub fn fragment(&self) -> &str {
        match &self.fragment {
            Some(label) if self.is_wrapper(label) => ROOT_LABEL,
            Some(label) => label,
            None => UNKNOWN_LABEL,
        }
    }

    /// Whether this is the root, and the model has that as a phrase.
    pub fn is_open_root(&self, label: &str) -> bool {
        label == self.fragment() && self.is_wrapper(label)
    }

    /// The label of a nameless phrase within a tree.
    pub(crate) fn inner_fragment(&self) -> &str {
        match self.fragment() {
            root if self.is_wrapper(root) => UNKNOWN_LABEL,
            label => label,
        }
    }

    /// The tags of punctuation, from the strongest break in a sentence to the weakest.
    pub fn punctuation(&self) -> &[String] {
        &self.punctuation
    }

    /// The labels that a score usually leaves out: roots, empty elements and punctuation.
    pub fn unscored(&self) -> impl Iterator<Item = &String> {
        self.wrappers
            .iter()
            .chain(&self.nulls)
            .chain(&self.punctuation)
    }

    /// Whether this is one of the tags of [`punctuation`](Self::punctuation).
    pub fn is_punctuation(&self, tag: &str) -> bool {
        has(&self.punctuation, tag)
    }

    /// Whether this is the tag of an empty element, such as a trace.
    pub fn is_null(&self, tag: &str) -> bool {
        has(&self.nulls, tag)
    }

    /// Whether the distance measure counts this tag as a verb.
    pub fn is_verb(&self, tag: &str) -> bool {
        has(&self.verbs, tag)
    }

    /// Whether this is the model's label for a base phrase, such as `NPB`.
    pub fn is_base(&self, label: &str) -> bool {
        self.base
            .as_ref()
            .is_some_and(|base| self.category(label) == base.label)
    }

    /// Whether each modifier in this phrase depends on its neighbour instead of on the head.
    pub fn is_chain(&self, label: &str) -> bool {
        self.is_base(label) || has(&self.flat, self.category(label))
    }

    /// What the next modifier remembers of one with this label.
    pub fn previous(&self, label: &str) -> Previous {
        if self.is_punctuation(label) {
            Previous::Punctuation
        } else if has(&self.conjunctions, label) {
            Previous::Conjunction
        } else if has(&self.hyphens, label) {
            Previous::Hyphen
        } else {
            Previous::Other
        }
    }

    /// The subcategorisation slot that this label fills, if it is a complement's.
    pub fn slot(&self, label: &str) -> Option<u8> {
        let plain = label.strip_suffix(COMPLEMENT)?;
        if self.is_whole(label) {
            return None;
        }
        let bare = self.bare(plain);
        let named = self.slots.iter().position(|slot| slot == bare);
        Some(named.unwrap_or(self.slots.len()) as u8)
    }

    /// The names of the slots, in order.
    pub fn slot_names(&self) -> impl Iterator<Item = &str> {
        self.slots.iter().map(String::as_str).chain(["other"])
    }
}

/// [`Rules::category`] in Penn's notation.
pub fn category(label: &str) -> &str {
    if label.starts_with('-') {
        return unmarked(label);
    }
    let cut = label
        .bytes()
        .skip(1)
        .position(|byte| matches!(byte, b'-' | b'=' | b'|'));
    cut.map_or(label, |cut| &label[..=cut])
}

/// A model's label without the complement mark.
pub fn unmarked(label: &str) -> &str {
    let plain = label.strip_suffix(COMPLEMENT);
    plain.filter(|it| !it.is_empty()).unwrap_or(label)
}
