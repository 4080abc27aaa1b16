//! Lakeland and Knott's beam: a double-ended skiplist over preallocated nodes.
//!
//! It is always in order, so the best edges are read off the front. A full list turns a worse edge
//! away after one look at its last node, and otherwise reuses that node.

use super::{EdgeId, Priority};

/// One node in eight reaches the next level. Beams are short, and each level costs a mispredicted
/// branch, so this is faster than the usual one in two or four.
const SPACING: Link = 8;
const LEVELS: usize = 3;

/// A place in the array. With one byte a node takes 16, and no index needs a bounds check.
type Link = u8;

/// Every level is a ring through this node, so both ends are one step away. It has the worst
/// possible priority, which ends every scan.
const SENTINEL: Link = 0;

#[derive(Clone, Copy)]
struct Node {
    priority: Priority,
    next: [Link; LEVELS],
    previous: [Link; LEVELS],
}

const ALONE: Node = Node {
    priority: Priority(u64::MAX),
    next: [SENTINEL; LEVELS],
    previous: [SENTINEL; LEVELS],
};

pub(super) struct SkipList {
    nodes: Box<[Node; SkipList::MAX_CAPACITY + 1]>,
    len: Link,
}

/// Priorities arrive in no order, so a node's place in the array is as good as a coin.
#[inline]
fn height(node: Link) -> usize {
    1 + (node.trailing_zeros() / SPACING.ilog2()) as usize
}

impl SkipList {
    const MAX_CAPACITY: usize = Link::MAX as usize;

    pub fn new() -> Self {
        Self {
            nodes: Box::new([ALONE; Self::MAX_CAPACITY + 1]),
            len: 0,
        }
    }

    #[inline]
    fn node(&mut self, node: Link) -> &mut Node {
        &mut self.nodes[usize::from(node)]
    }

    #[inline]
    pub fn offer(&mut self, priority: Priority, capacity: usize) {
        debug_assert!((1..=Self::MAX_CAPACITY).contains(&capacity));
        if usize::from(self.len) < capacity.min(Self::MAX_CAPACITY) {
            self.len += 1;
            return self.link(self.len, priority);
        }
        let last = self.node(SENTINEL).previous[0];
        if priority < self.node(last).priority {
            self.unlink(last);
            self.link(last, priority);
        }
    }

    #[inline(always)]
    fn link(&mut self, node: Link, priority: Priority) {
        self.node(node).priority = priority;
        let mut before = SENTINEL;
        // Most lists are too short to have any level but the lowest.
        if self.len >= SPACING {
            for level in (1..1 + (self.len.ilog2() / SPACING.ilog2()) as usize).rev() {
                before = self.scan(before, level, priority);
                if level < height(node) {
                    self.insert(before, node, level);
                }
            }
        }
        before = self.scan(before, 0, priority);
        self.insert(before, node, 0);
    }

    /// The last node on a level, from `node` on, that is better than `priority`.
    #[inline]
    fn scan(&mut self, mut node: Link, level: usize, priority: Priority) -> Link {
        loop {
            let next = self.node(node).next[level];
            if self.node(next).priority >= priority {
                return node;
            }
            node = next;
        }
    }

    #[inline]
    fn insert(&mut self, before: Link, node: Link, level: usize) {
        let after = self.node(before).next[level];
        self.connect(before, node, level);
        self.connect(node, after, level);
    }

    fn unlink(&mut self, node: Link) {
        let Node { previous, next, .. } = *self.node(node);
        for level in 0..height(node) {
            self.connect(previous[level], next[level], level);
        }
    }

    #[inline]
    fn connect(&mut self, before: Link, after: Link, level: usize) {
        self.node(before).next[level] = after;
        self.node(after).previous[level] = before;
    }

    #[inline]
    pub fn drain(&mut self, limit: Priority, out: &mut Vec<EdgeId>) {
        debug_assert!(limit < ALONE.priority);
        let mut node = self.node(SENTINEL).next[0];
        while self.node(node).priority <= limit {
            out.push(self.node(node).priority.id());
            node = self.node(node).next[0];
        }
        *self.node(SENTINEL) = ALONE;
        self.len = 0;
    }
}
