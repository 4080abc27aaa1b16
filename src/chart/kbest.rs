//! Huang and Chiang's lazy enumeration of a forest's derivations, best first.

use super::{Backpointer, Derivation, EdgeId, Forest, Steps};
use hashbrown::HashMap;
use std::{cmp::Ordering, collections::BinaryHeap};

/// The most trees in a list.
pub(crate) const MAX_KBEST: usize = 10_000;

/// A way of making an edge, from the `ranks`-th best derivations of its parts.
#[derive(Clone, Copy)]
struct Variant {
    way: Backpointer,
    ranks: [u32; 2],
}

#[derive(Default)]
struct Node {
    found: Vec<Variant>,
    waiting: BinaryHeap<Variant>,
    /// How many of those found have had their successors queued.
    expanded: usize,
}

pub(crate) struct KBest<'a> {
    forest: &'a Forest,
    /// `EdgeId::NONE` stands for the root.
    nodes: HashMap<EdgeId, Node>,
    given: u32,
}

impl<'a> KBest<'a> {
    /// `roots` are the finished edges.
    pub fn new(forest: &'a Forest, roots: &[Backpointer]) -> Self {
        let nodes = HashMap::from([(EdgeId::NONE, Node::new(roots.iter().copied()))]);
        Self {
            forest,
            nodes,
            given: 0,
        }
    }

    pub fn next<'w>(
        &mut self,
        steps: &Steps,
        word: &impl Fn(usize) -> &'w str,
    ) -> Option<Derivation> {
        let Variant { way, ranks } = self.variant(EdgeId::NONE, self.given)?;
        self.given += 1;
        let parts = |id: EdgeId, rank: u32| {
            let Variant { way, ranks } = self.found(id, rank);
            [(way.source, ranks[0]), (way.modifier, ranks[1])]
        };
        Some(Derivation {
            tree: self
                .forest
                .tree_by((way.source, ranks[0]), &parts, steps, word),
            score: way.score,
            log_prob: way.log_prob,
        })
    }

    fn found(&self, id: EdgeId, rank: u32) -> Variant {
        match rank {
            0 => Variant::best(Backpointer::from(&self.forest[id])),
            _ => self.nodes[&id].found[rank as usize],
        }
    }

    fn variant(&mut self, id: EdgeId, rank: u32) -> Option<Variant> {
        loop {
            let node = self
                .nodes
                .entry(id)
                .or_insert_with(|| Node::new(self.forest.ways(id)));
            if let Some(&variant) = node.found.get(rank as usize) {
                return Some(variant);
            }
            let Some(&last) = node.found.get(node.expanded) else {
                node.found.push(node.waiting.pop()?);
                continue;
            };
            node.expanded += 1;
            // The source moves on only while the modifier is at its best, so no pair comes twice.
            let by_source = (last.ranks[1] == 0)
                .then(|| self.successor(last, 0))
                .flatten();
            let by_modifier = self.successor(last, 1);
            self.nodes
                .get_mut(&id)?
                .waiting
                .extend(by_source.into_iter().chain(by_modifier));
        }
    }

    fn successor(&mut self, mut variant: Variant, part: usize) -> Option<Variant> {
        let id = Some([variant.way.source, variant.way.modifier][part])
            .filter(|&id| id != EdgeId::NONE)?;
        let next = self.variant(id, variant.ranks[part] + 1)?.way;
        let present = self.found(id, variant.ranks[part]).way;
        variant.ranks[part] += 1;
        variant.way.score += next.score - present.score;
        variant.way.log_prob += next.log_prob - present.log_prob;
        Some(variant)
    }
}

impl Node {
    /// The first way must be the best.
    fn new(ways: impl Iterator<Item = Backpointer>) -> Self {
        let mut variants = ways.map(Variant::best);
        Self {
            found: variants.next().into_iter().collect(),
            waiting: variants.collect(),
            expanded: 0,
        }
    }
}

impl Variant {
    fn best(way: Backpointer) -> Self {
        Self { way, ranks: [0; 2] }
    }
}

impl Ord for Variant {
    fn cmp(&self, other: &Self) -> Ordering {
        self.way.score.total_cmp(&other.way.score)
    }
}

impl PartialOrd for Variant {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Variant {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Variant {}
