//! Keeping the best edges of a cell. The three structures give the same edges in the same order.

mod array;
mod heap;
mod skiplist;
#[cfg(test)]
pub(crate) mod tests;

use super::EdgeId;
use array::Array;
use heap::Heap;
use skiplist::SkipList;

/// The structure behind the beam. It changes the speed, never the result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "command", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum BeamKind {
    /// Collins' array, cut at the threshold and then sorted.
    Array,
    /// Lakeland and Knott's double-ended skiplist.
    #[default]
    Skiplist,
    /// A binary heap with the worst edge on top.
    Heap,
}

/// An edge and its merit as one number, which is smaller for a better edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Priority(u64);

impl Priority {
    #[inline]
    fn new(merit: f32, id: EdgeId) -> Self {
        let bits = merit.to_bits();
        let descending = if merit.is_sign_negative() {
            bits
        } else {
            !bits & !(1 << 31)
        };
        Self(u64::from(descending) << 32 | u64::from(id.0))
    }

    /// The worst priority that an edge with this merit can have.
    #[inline]
    fn limit(merit: f32) -> Self {
        Self::new(merit, EdgeId(EdgeId::NONE.0 - 1))
    }

    fn id(self) -> EdgeId {
        EdgeId(self.0 as u32)
    }
}

enum Structure {
    Array(Array),
    SkipList(SkipList),
    Heap(Heap),
}

pub(crate) struct Beam {
    structure: Structure,
    /// The most edges that it keeps: at most 255 in a skiplist.
    pub capacity: usize,
}

impl Beam {
    pub fn new(kind: BeamKind, capacity: usize) -> Self {
        let structure = match kind {
            BeamKind::Array => Structure::Array(Array::new(capacity)),
            BeamKind::Skiplist => Structure::SkipList(SkipList::new()),
            BeamKind::Heap => Structure::Heap(Heap::new(capacity)),
        };
        Self {
            structure,
            capacity,
        }
    }

    #[inline]
    pub fn offer(&mut self, merit: f32, id: EdgeId) {
        #[cfg(test)]
        tests::record(self, tests::Traffic::Offer(merit));
        let priority = Priority::new(merit, id);
        match &mut self.structure {
            Structure::Array(array) => array.offer(priority),
            Structure::SkipList(list) => list.offer(priority, self.capacity),
            Structure::Heap(heap) => heap.offer(priority, self.capacity),
        }
    }

    /// Empties the beam, appending the edges whose merit is at least `floor`, best first.
    #[inline]
    pub fn drain(&mut self, floor: f32, out: &mut Vec<EdgeId>) {
        #[cfg(test)]
        tests::record(self, tests::Traffic::Drain(floor));
        let limit = Priority::limit(floor);
        match &mut self.structure {
            Structure::Array(array) => array.drain(limit, self.capacity, out),
            Structure::SkipList(list) => list.drain(limit, out),
            Structure::Heap(heap) => heap.drain(limit, out),
        }
    }
}
