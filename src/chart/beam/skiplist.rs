//! A double-ended skiplist over preallocated nodes. A full list reuses its last node.

use super::{EdgeId, Rank};

/// A quarter of the nodes on each level reach the next, which suits up to 4,096 nodes.
const LEVELS: usize = 6;
/// Every level is a ring through this node, so both ends are one step away.
const SENTINEL: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    rank: Rank,
    next: [u32; LEVELS],
    previous: [u32; LEVELS],
}

pub(super) struct SkipList {
    nodes: Vec<Node>,
}

/// Ranks arrive in no order, so a node's place in the array is as good as a coin.
fn height(node: u32) -> usize {
    (1 + node.trailing_zeros() as usize / 2).min(LEVELS)
}

impl SkipList {
    pub fn new(capacity: usize) -> Self {
        let mut nodes = Vec::with_capacity(capacity + 1);
        nodes.push(Node::default());
        Self { nodes }
    }

    fn node(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    pub fn offer(&mut self, rank: Rank, capacity: usize) {
        let last = self.node(SENTINEL).previous[0];
        let node = if self.nodes.len() <= capacity {
            self.nodes.push(Node::default());
            self.nodes.len() as u32 - 1
        } else if rank < self.node(last).rank {
            self.unlink(last);
            last
        } else {
            return;
        };
        self.link(node, rank);
    }

    fn link(&mut self, node: u32, rank: Rank) {
        self.node(node).rank = rank;
        let last = self.node(SENTINEL).previous[0];
        let goes_last = rank > self.node(last).rank;
        let levels = (1 + self.nodes.len().ilog2() as usize / 2).min(LEVELS);
        let mut before = SENTINEL;
        for level in (0..if goes_last { height(node) } else { levels }).rev() {
            if goes_last {
                before = self.node(SENTINEL).previous[level];
            }
            let mut after = self.node(before).next[level];
            while after != SENTINEL && self.node(after).rank < rank {
                (before, after) = (after, self.node(after).next[level]);
            }
            if level < height(node) {
                self.connect(before, node, level);
                self.connect(node, after, level);
            }
        }
    }

    fn unlink(&mut self, node: u32) {
        let Node { previous, next, .. } = *self.node(node);
        (0..height(node)).for_each(|level| self.connect(previous[level], next[level], level));
    }

    fn connect(&mut self, before: u32, after: u32, level: usize) {
        self.node(before).next[level] = after;
        self.node(after).previous[level] = before;
    }

    pub fn drain(&mut self, limit: Rank, out: &mut Vec<EdgeId>) {
        let mut node = self.node(SENTINEL).next[0];
        while node != SENTINEL && self.node(node).rank <= limit {
            out.push(self.node(node).rank.id());
            node = self.node(node).next[0];
        }
        self.nodes.clear();
        self.nodes.push(Node::default());
    }
}
