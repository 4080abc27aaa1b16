//! A binary heap in the arena, where the standard one cannot live. The best score is on top.
//!
//! Its exact moves decide the order of equally good trees in a list.

use super::{ScratchVec, Variant};
use bumpalo::Bump;

pub(super) struct Heap<'a>(ScratchVec<'a, Variant>);

impl<'a> Heap<'a> {
    pub fn new(scratch: &'a Bump) -> Self {
        Self(ScratchVec::new_in(scratch))
    }

    pub fn extend(&mut self, variants: impl Iterator<Item = Variant>) {
        let old = self.0.len();
        self.0.extend(variants);
        let all = self.0.len();
        if all - old > old {
            for place in (0..all / 2).rev() {
                self.sink(place);
            }
        } else {
            for place in old..all {
                self.rise(place);
            }
        }
    }

    pub fn pop(&mut self) -> Option<Variant> {
        let best = (!self.0.is_empty()).then(|| self.0.swap_remove(0));
        // What came from the bottom most likely belongs there, so it sinks without comparisons.
        let mut place = 0;
        while let Some(child) = self.better_child(place) {
            self.0.swap(place, child);
            place = child;
        }
        self.rise(place);
        best
    }

    fn rise(&mut self, mut place: usize) {
        while place > 0 && self.beats(place, (place - 1) / 2) {
            self.0.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
    }

    fn sink(&mut self, mut place: usize) {
        while let Some(child) = self.better_child(place).filter(|&it| self.beats(it, place)) {
            self.0.swap(place, child);
            place = child;
        }
    }

    fn better_child(&self, place: usize) -> Option<usize> {
        let (left, right) = (2 * place + 1, 2 * place + 2);
        if right < self.0.len() && !self.beats(left, right) {
            return Some(right);
        }
        (left < self.0.len()).then_some(left)
    }

    fn beats(&self, one: usize, other: usize) -> bool {
        let score = |place: usize| self.0[place].backpointer.score;
        score(one).total_cmp(&score(other)).is_gt()
    }
}
