//! Viterbi merging: of the edges offered for one span, the best for each state.

use super::{Backpointer, Edge, EdgeId, Forest};

const END: u32 = u32::MAX;
const LEAST_SLOTS: usize = 128;

struct Entry {
    key: u128,
    edge: Edge,
    /// The first of its rivals.
    rivals: u32,
}

pub(crate) struct Merger {
    entries: Vec<Entry>,
    /// Open addressing. A slot with an older stamp is empty, so clearing costs nothing.
    slots: Vec<(u32, u32)>,
    stamp: u32,
    /// Linked lists of the backpointers that lost, if they are wanted.
    rivals: Vec<(Backpointer, u32)>,
    keeps_rivals: bool,
}

impl Merger {
    pub fn new() -> Self {
        Self {
            entries: Vec::with_capacity(1024),
            slots: vec![(0, 0); LEAST_SLOTS],
            stamp: 1,
            rivals: Vec::new(),
            keeps_rivals: false,
        }
    }

    /// Begins a chart. A small one is quicker with few slots, whatever an earlier one needed.
    pub fn reset(&mut self, keeps_rivals: bool) {
        self.slots.truncate(LEAST_SLOTS);
        self.keeps_rivals = keeps_rivals;
        self.clear();
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.rivals.clear();
        self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
            self.slots.fill((0, 0));
            1
        });
    }

    #[inline]
    pub fn edge(&self, number: u32) -> &Edge {
        &self.entries[number as usize].edge
    }

    /// Returns the edge's number if its state is new.
    #[inline(always)]
    pub fn offer(&mut self, edge: Edge) -> Option<u32> {
        let key = edge.state.key();
        let slot = self.slot(key);
        let (stamp, number) = self.slots[slot];
        if stamp == self.stamp {
            let held = &mut self.entries[number as usize];
            let loser = if edge.score > held.edge.score {
                std::mem::replace(&mut held.edge, edge)
            } else {
                edge
            };
            if self.keeps_rivals {
                self.rivals.push((Backpointer::from(&loser), held.rivals));
                held.rivals = self.rivals.len() as u32 - 1;
            }
            return None;
        }
        let number = self.entries.len() as u32;
        self.slots[slot] = (self.stamp, number);
        self.entries.push(Entry {
            key,
            edge,
            rivals: END,
        });
        if 4 * self.entries.len() > self.slots.len() {
            self.grow();
        }
        Some(number)
    }

    /// Copies an edge that can get no better into the forest.
    #[inline]
    pub fn commit(&self, number: u32, forest: &mut Forest) -> EdgeId {
        let entry = &self.entries[number as usize];
        let id = forest.push(entry.edge);
        let mut next = entry.rivals;
        while let Some(&(backpointer, after)) = self.rivals.get(next as usize) {
            forest.push_rival(backpointer);
            next = after;
        }
        id
    }

    /// The slot that holds this key, or else the empty one where it belongs.
    #[inline]
    fn slot(&self, key: u128) -> usize {
        let folded = key as u64 ^ ((key >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let shift = 64 - self.slots.len().ilog2();
        let mut slot = (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
        while self.slots[slot].0 == self.stamp
            && self.entries[self.slots[slot].1 as usize].key != key
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots.fill((0, 0));
        self.slots.resize(2 * self.slots.len(), (0, 0));
        for (entry, number) in self.entries.iter().zip(0..) {
            let slot = self.slot(entry.key);
            self.slots[slot] = (self.stamp, number);
        }
    }
}
