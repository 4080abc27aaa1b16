//! Every edge that a search has kept, in one flat array, and the trees that they stand for.

use super::{Edge, EdgeId, Phase, Steps};
use crate::Tree;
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

/// A whole tree in the model's labels.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub tree: Tree,
    pub score: f32,
    pub log_prob: f32,
}

#[derive(Default)]
pub(crate) struct Forest {
    edges: Vec<Edge>,
    /// The ways that lost to an edge's own, sorted by edge. Kept only for k-best lists.
    rivals: Vec<(EdgeId, Backpointer)>,
}

impl Forest {
    pub fn with_capacity(edges: usize) -> Self {
        Self {
            edges: Vec::with_capacity(edges),
            rivals: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.edges.clear();
        self.rivals.clear();
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// The number of edges and rival ways, which is what takes memory.
    pub fn size(&self) -> usize {
        self.edges.len() + self.rivals.len()
    }

    #[inline]
    pub fn push(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Records a worse way of making the edge last pushed.
    pub fn push_rival(&mut self, way: Backpointer) {
        self.rivals.push((EdgeId(self.edges.len() as u32 - 1), way));
    }

    /// Every known way of making an edge, the best first.
    pub fn ways(&self, id: EdgeId) -> impl Iterator<Item = Backpointer> {
        let first = self.rivals.partition_point(|&(edge, _)| edge < id);
        let rivals = self.rivals[first..]
            .iter()
            .take_while(move |&&(edge, _)| edge == id);
        std::iter::once(Backpointer::from(&self[id])).chain(rivals.map(|&(_, way)| way))
    }

    /// The best tree of a complete edge. `word` spells the input's words by their number.
    pub fn tree<'a>(&self, id: EdgeId, steps: &Steps, word: &impl Fn(usize) -> &'a str) -> Tree {
        let parts = |id: EdgeId, ()| [self[id].source, self[id].modifier].map(|part| (part, ()));
        self.tree_by((id, ()), &parts, steps, word)
    }

    /// A tree of a complete edge, where `parts` gives the source and modifier of each variant `V`
    /// of an edge.
    pub(super) fn tree_by<'a, V: Copy>(
        &self,
        (id, variant): (EdgeId, V),
        parts: &impl Fn(EdgeId, V) -> [(EdgeId, V); 2],
        steps: &Steps,
        word: &impl Fn(usize) -> &'a str,
    ) -> Tree {
        let state = self[id].state;
        let label = steps.model.data().grammar.name(state.label);
        if state.is_leaf() {
            return Tree::leaf(label, word(steps.space.leaf(state.head).token as usize));
        }
        // Going back through the steps meets the left modifiers in order, then the right ones
        // from the outside in, and last the head.
        let (mut children, mut head) = (Vec::new(), 0);
        let [mut step, _] = parts(id, variant);
        while self[step.0].state.phase != Phase::Complete {
            let [source, modifier] = parts(step.0, step.1);
            if modifier.0 != EdgeId::NONE {
                head += usize::from(self[step.0].state.phase == Phase::Left);
                children.push(self.tree_by(modifier, parts, steps, word));
            }
            step = source;
        }
        children.push(self.tree_by(step, parts, steps, word));
        children[head..].reverse();
        Tree::phrase(label, children, head)
    }
}

impl Index<EdgeId> for Forest {
    type Output = Edge;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }
}
