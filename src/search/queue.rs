//! A priority queue for large items, which stay in place while small keys move.

use std::collections::BinaryHeap;

pub(super) struct Queue<T> {
    /// Ranks and places in `items`.
    heap: BinaryHeap<u64>,
    items: Vec<(f32, T)>,
    free: Vec<u32>,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            heap: BinaryHeap::new(),
            items: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl<T: Copy> Queue<T> {
    pub fn clear(&mut self) {
        self.heap.clear();
        self.items.clear();
        self.free.clear();
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn push(&mut self, rank: f32, item: T) {
        let place = self.free.pop().unwrap_or(self.items.len() as u32);
        match self.items.get_mut(place as usize) {
            Some(slot) => *slot = (rank, item),
            None => self.items.push((rank, item)),
        }
        self.heap
            .push(u64::from(ordered(rank)) << 32 | u64::from(place));
    }

    /// The highest rank.
    pub fn front(&self) -> Option<f32> {
        Some(self.items[*self.heap.peek()? as u32 as usize].0)
    }

    pub fn pop(&mut self) -> Option<(f32, T)> {
        let place = self.heap.pop()? as u32;
        self.free.push(place);
        Some(self.items[place as usize])
    }

    /// In no order.
    pub fn items(&self) -> impl Iterator<Item = T> {
        self.heap
            .iter()
            .map(|&key| self.items[key as u32 as usize].1)
    }
}

/// A whole number that sorts as this one does.
pub(super) fn ordered(number: f32) -> u32 {
    let bits = number.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}
