//! Every edge that a search has kept, in one flat array.

use super::{Edge, EdgeId};
use std::ops::Index;

/// One way of making an edge, with the score that it gives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backpointer {
    pub source: EdgeId,
    pub modifier: EdgeId,
    pub score: f32,
    pub log_prob: f32,
}

impl From<&Edge> for Backpointer {
    fn from(edge: &Edge) -> Self {
        Self {
            source: edge.source,
            modifier: edge.modifier,
            score: edge.score,
            log_prob: edge.log_prob,
        }
    }
}

#[derive(Default)]
pub(crate) struct Forest {
    edges: Vec<Edge>,
    /// The whole trees, best first. The source of each is a complete edge over the input.
    pub roots: Vec<Backpointer>,
    /// Backpointers other than the best, sorted by edge, kept for k-best.
    rivals: Vec<(EdgeId, Backpointer)>,
}

impl Forest {
    pub fn with_capacity(edges: usize) -> Self {
        Self {
            edges: Vec::with_capacity(edges),
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.edges.clear();
        self.roots.clear();
        self.rivals.clear();
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// The number of edges and rival backpointers, which is what takes memory.
    pub fn size(&self) -> usize {
        self.edges.len() + self.rivals.len()
    }

    #[inline]
    pub fn push(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Records a worse backpointer for the edge last pushed.
    pub fn push_rival(&mut self, backpointer: Backpointer) {
        self.rivals
            .push((EdgeId(self.edges.len() as u32 - 1), backpointer));
    }

    /// An edge's backpointers, the best first.
    pub fn backpointers(&self, id: EdgeId) -> impl Iterator<Item = Backpointer> {
        let first = self.rivals.partition_point(|&(edge, _)| edge < id);
        let rivals = self.rivals[first..]
            .iter()
            .take_while(move |&&(edge, _)| edge == id);
        std::iter::once(Backpointer::from(&self[id]))
            .chain(rivals.map(|&(_, backpointer)| backpointer))
    }
}

impl Index<EdgeId> for Forest {
    type Output = Edge;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }
}
