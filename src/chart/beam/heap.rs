use super::{EdgeId, Priority};
use std::collections::BinaryHeap;

pub(super) struct Heap(BinaryHeap<Priority>);

impl Heap {
    pub fn new(capacity: usize) -> Self {
        Self(BinaryHeap::with_capacity(capacity))
    }

    pub fn offer(&mut self, priority: Priority, capacity: usize) {
        if self.0.len() < capacity {
            self.0.push(priority);
        } else if let Some(mut worst) = self.0.peek_mut().filter(|worst| priority < **worst) {
            *worst = priority;
        }
    }

    pub fn drain(&mut self, limit: Priority, out: &mut Vec<EdgeId>) {
        let start = out.len();
        let worst_first = std::iter::from_fn(|| self.0.pop());
        out.extend(
            worst_first
                .filter(|&priority| priority <= limit)
                .map(Priority::id),
        );
        out[start..].reverse();
    }
}
