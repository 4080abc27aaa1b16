//! The order of the pending tasks.

use crate::{choices::choices, search::queue::ordered};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Where new tasks go in the agenda.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "command", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Insertion {
    /// Among all the others, by value
    #[default]
    SortAll,
    /// Before all the others, sorted only among themselves
    SortNewToFront,
}

choices!(Insertion, "an insertion mode", {
    SortAll = "sort-all",
    SortNewToFront = "sort-new-to-front",
});

/// The greatest comes first: the latest batch, then the highest value, then the oldest task.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    batch: u32,
    value: u32,
    task: Reverse<u32>,
}

#[derive(Default)]
pub(super) struct Agenda {
    heap: BinaryHeap<Place>,
    /// These come before the heap, the last first.
    promoted: Vec<u32>,
    batch: u32,
}

impl Agenda {
    pub fn len(&self) -> usize {
        self.heap.len() + self.promoted.len()
    }

    /// Tasks pushed from now on are new, and the others old.
    pub fn begin_batch(&mut self, insertion: Insertion) {
        self.batch += u32::from(insertion == Insertion::SortNewToFront);
    }

    pub fn push(&mut self, task: u32, value: f32) {
        self.heap.push(Place {
            batch: self.batch,
            value: ordered(value),
            task: Reverse(task),
        });
    }

    pub fn pop(&mut self) -> Option<u32> {
        self.promoted
            .pop()
            .or_else(|| Some(self.heap.pop()?.task.0))
    }

    /// The first `count` tasks, in the order in which they would run.
    pub fn first(&self, count: usize) -> Vec<u32> {
        let mut places: Vec<_> = self.heap.iter().copied().map(Reverse).collect();
        if count < places.len() {
            places.select_nth_unstable(count);
            places.truncate(count);
        }
        places.sort_unstable();
        let sorted = places.iter().map(|place| place.0.task.0);
        self.promoted
            .iter()
            .rev()
            .copied()
            .chain(sorted)
            .take(count)
            .collect()
    }

    /// Returns whether the task was there.
    pub fn remove(&mut self, task: u32) -> bool {
        let before = self.len();
        self.heap.retain(|place| place.task.0 != task);
        self.promoted.retain(|&other| other != task);
        self.len() < before
    }

    pub fn promote(&mut self, task: u32) -> bool {
        let is_there = self.remove(task);
        if is_there {
            self.promoted.push(task);
        }
        is_there
    }

    /// Gives each task a new value. Under `SortAll` the batches merge.
    pub fn revalue(&mut self, insertion: Insertion, mut value: impl FnMut(u32) -> f32) {
        let mut places = std::mem::take(&mut self.heap).into_vec();
        for place in &mut places {
            place.value = ordered(value(place.task.0));
            if insertion == Insertion::SortAll {
                place.batch = self.batch;
            }
        }
        self.heap = places.into();
        for &task in &self.promoted {
            value(task);
        }
    }
}
