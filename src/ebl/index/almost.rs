//! Almost parses: an elementary tree and a link for each word.

use super::supertag::{Inventory, Slot};
use lexhead_preprocess::tree::MAX_DEPTH;

/// The word that another depends on, and which of its phrases, counted from the lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub word: usize,
    pub level: usize,
}

/// The deepest nesting of the model's phrases. It may add one to each of a treebank's.
pub(crate) const MAX_NESTING: usize = 2 * MAX_DEPTH;

/// Each word's link; `None` for the root. Returns `None` if the slots do not make one tree.
pub(crate) fn links(inventory: &Inventory, slots: &[Slot]) -> Option<Vec<Option<Link>>> {
    // Phrases are numbered as they open. A word heads the innermost ones that are open around it.
    let mut open = Vec::new();
    let mut owners = Vec::<Option<Link>>::new();
    let mut parents = Vec::with_capacity(slots.len());
    for (word, slot) in slots.iter().enumerate() {
        if word != 0 && open.is_empty() {
            return None;
        }
        open.extend(owners.len()..owners.len() + usize::from(slot.opens));
        owners.resize(owners.len() + usize::from(slot.opens), None);
        if open.len() > MAX_NESTING {
            return None;
        }
        let outer = open
            .len()
            .checked_sub(inventory.spine(slot.supertag).levels.len())?;
        for (level, &phrase) in open[outer..].iter().rev().enumerate() {
            if owners[phrase].replace(Link { word, level }).is_some() {
                return None;
            }
        }
        parents.push(open[..outer].last().copied());
        open.truncate(open.len().checked_sub(slot.closes.into())?);
    }
    let is_tree = !slots.is_empty() && open.is_empty() && owners.iter().all(Option::is_some);
    is_tree.then(|| parents.iter().map(|&phrase| owners[phrase?]).collect())
}

/// An almost parse as a derivation tree, to be walked from the top.
pub(crate) struct Dependencies {
    pub root: usize,
    /// For each word, those that depend on it with the levels that they join, from left to right.
    pub dependents: Vec<Vec<Link>>,
}

impl Dependencies {
    pub fn new(inventory: &Inventory, slots: &[Slot]) -> Option<Self> {
        let (mut root, mut dependents) = (0, vec![Vec::new(); slots.len()]);
        for (word, link) in links(inventory, slots)?.into_iter().enumerate() {
            match link {
                Some(link) => dependents[link.word].push(Link { word, ..link }),
                None => root = word,
            }
        }
        Some(Self { root, dependents })
    }

    /// The dependents of a word on its left, and on its right.
    pub fn sides(&self, word: usize) -> (&[Link], &[Link]) {
        let all = &self.dependents[word];
        all.split_at(all.partition_point(|link| link.word < word))
    }
}
