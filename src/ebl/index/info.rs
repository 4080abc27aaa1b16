//! What an index holds.

use super::{
    almost::Dependencies,
    examples::Example,
    supertag::{Inventory, Slot},
};
use crate::ebl::Index;
use hashbrown::{HashMap, HashSet};
use serde::Serialize;
use std::{cmp::Reverse, fmt};

/// A description of an index. `Display` gives it as text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The name of its file.
    pub name: String,
    /// The version of the file's format.
    pub version: u32,
    /// The size of the file.
    pub bytes: usize,
    /// The share of `bytes` that the states and arcs take.
    pub transducer_bytes: usize,
    /// How many sentences it has learnt.
    pub sentences: usize,
    /// How many of the sentences came as trees.
    pub corrected: usize,
    /// The analyses learnt, of which a sentence may have several.
    pub parses: usize,
    /// How many different words it knows.
    pub words: usize,
    /// How many different elementary trees it has, without their words.
    pub elementary_trees: usize,
    /// The transducer's states.
    pub states: usize,
    /// The transducer's arcs.
    pub arcs: usize,
    /// How many different patterns the sentences' best analyses have.
    pub patterns: usize,
    /// The commonest patterns, commonest first.
    pub commonest: Vec<Pattern>,
}

/// A regular expression over tags, such as `VB PRP (DT)* NNS (IN NNP)*`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The expression.
    pub pattern: String,
    /// How many sentences' best analyses have it.
    pub sentences: usize,
}

impl Index {
    /// Describes the index, with up to `commonest` of its patterns.
    pub fn info(&self, commonest: usize) -> Info {
        let index = self.sections();
        let (examples, transducer) = (index.examples(), index.transducer());
        let firsts = || examples.list.iter().filter(|example| example.is_first());
        let mut counts = HashMap::<String, usize>::new();
        for slots in firsts().map(|example| examples.slots(example)) {
            if let Some(tree) = Dependencies::new(&index.inventory, slots) {
                let pattern = pattern(&index.inventory, slots, &tree, tree.root);
                *counts.entry(pattern).or_default() += 1;
            }
        }
        let mut patterns = Vec::from_iter(counts);
        patterns.sort_unstable_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
        let listed = |(pattern, sentences)| Pattern { pattern, sentences };
        let bare = index
            .inventory
            .supertags
            .iter()
            .map(|supertag| supertag.bare);
        Info {
            name: index.file.name().to_owned(),
            version: index.file.version(),
            bytes: self.as_bytes().len(),
            transducer_bytes: size_of_val(transducer.states)
                + size_of_val(transducer.groups)
                + size_of_val(transducer.arcs),
            sentences: firsts().count(),
            corrected: firsts().filter(|it| it.rank == Example::CORRECTED).count(),
            parses: examples.list.len(),
            words: HashSet::<&u64>::from_iter(examples.words).len(),
            elementary_trees: HashSet::<u32>::from_iter(bare).len(),
            states: transducer.states.len(),
            arcs: transducer.arcs.len(),
            patterns: patterns.len(),
            commonest: patterns.into_iter().take(commonest).map(listed).collect(),
        }
    }
}

/// The pattern of a word and all that depends on it.
fn pattern(inventory: &Inventory, slots: &[Slot], tree: &Dependencies, word: usize) -> String {
    let mut parts = Vec::new();
    let (left, right) = tree.sides(word);
    let words = left
        .iter()
        .map(|link| link.word)
        .chain([word])
        .chain(right.iter().map(|link| link.word));
    for part in words {
        let supertag = slots[part].supertag;
        if part == word {
            parts.push(inventory.name(inventory.spine(supertag).tag).to_owned());
        } else if inventory.supertags[supertag as usize].host.is_none() {
            parts.push(pattern(inventory, slots, tree, part));
        } else {
            let starred = format!("({})*", pattern(inventory, slots, tree, part));
            if parts.last() != Some(&starred) {
                parts.push(starred);
            }
        }
    }
    parts.join(" ")
}

impl fmt::Display for Info {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:<18}{}", "index", self.name)?;
        for (name, figure) in [
            ("format version", self.version as usize),
            ("bytes", self.bytes),
            ("transducer bytes", self.transducer_bytes),
            ("sentences", self.sentences),
            ("corrected trees", self.corrected),
            ("parses", self.parses),
            ("words", self.words),
            ("elementary trees", self.elementary_trees),
            ("states", self.states),
            ("arcs", self.arcs),
            ("patterns", self.patterns),
        ] {
            writeln!(out, "{name:<18}{figure}")?;
        }
        if !self.commonest.is_empty() {
            writeln!(out, "\nsentences  pattern")?;
        }
        self.commonest
            .iter()
            .try_for_each(|it| writeln!(out, "{:>9}  {}", it.sentences, it.pattern))
    }
}
