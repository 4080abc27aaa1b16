use super::{EdgeId, Rank};
use std::collections::BinaryHeap;

pub(super) struct Heap(BinaryHeap<Rank>);

impl Heap {
    pub fn new(capacity: usize) -> Self {
        Self(BinaryHeap::with_capacity(capacity))
    }

    pub fn offer(&mut self, rank: Rank, capacity: usize) {
        if self.0.len() < capacity {
            self.0.push(rank);
        } else if let Some(mut worst) = self.0.peek_mut().filter(|worst| rank < **worst) {
            *worst = rank;
        }
    }

    pub fn drain(&mut self, limit: Rank, out: &mut Vec<EdgeId>) {
        let start = out.len();
        let worst_first = std::iter::from_fn(|| self.0.pop());
        out.extend(worst_first.filter(|&rank| rank <= limit).map(Rank::id));
        out[start..].reverse();
    }
}
