//! How often each event happened.

use crate::Tree;
use compact_str::CompactString;
use hashbrown::HashMap;
use lexhead_preprocess::{
    Rules,
    events::{self, Event},
};

#[derive(Clone, Default)]
pub(super) struct EventCounts {
    counts: HashMap<Event<u32>, u32>,
    numbers: HashMap<CompactString, u32>,
    names: Vec<CompactString>,
}

impl EventCounts {
    pub fn add(&mut self, event: Event<&str>) {
        let event = event.map(|name| {
            *self.numbers.entry_ref(name).or_insert_with(|| {
                self.names.push(name.into());
                self.names.len() as u32 - 1
            })
        });
        let count = self.counts.entry(event).or_default();
        *count = count.saturating_add(1);
    }

    pub fn add_tree(&mut self, rules: &Rules, tree: &Tree) {
        events::extract(rules, tree, &mut |event| self.add(event));
        events::tagging(tree, &mut |event| self.add(event));
    }

    /// In no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = (Event<&str>, u32)> {
        self.counts
            .iter()
            .map(|(event, &count)| (event.map(|name| self.names[name as usize].as_str()), count))
    }
}
