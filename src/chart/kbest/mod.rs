//! Huang and Chiang's lazy enumeration of a forest's derivations, best first.

mod heap;

use super::{Backpointer, Derivation, Derivations, EdgeId, Forest, ScratchMap, ScratchVec};
use bumpalo::Bump;
use heap::Heap;

/// The most trees in a list.
pub(crate) const MAX_KBEST: usize = 10_000;

/// Stands for a node above all of the forest's roots.
const TOP: EdgeId = EdgeId::NONE;

/// A backpointer to the `ranks`-th best derivations of its source and modifier.
#[derive(Clone, Copy)]
struct Variant {
    backpointer: Backpointer,
    ranks: [u32; 2],
}

/// The derivations of one edge.
struct Node<'a> {
    /// Best first.
    found: ScratchVec<'a, Variant>,
    waiting: Heap<'a>,
    /// How many of those found have had their successors queued.
    expanded: usize,
}

pub(crate) struct KBest<'a> {
    forest: &'a Forest,
    /// Only edges whose second derivation was asked for have a node.
    nodes: ScratchMap<'a, EdgeId, Node<'a>>,
    scratch: &'a Bump,
}

impl<'a> KBest<'a> {
    pub fn new(forest: &'a Forest, scratch: &'a Bump) -> Self {
        let mut nodes = ScratchMap::new_in(scratch);
        nodes.insert(TOP, Node::new(forest.roots.iter().copied(), scratch));
        Self {
            forest,
            nodes,
            scratch,
        }
    }

    /// The scores of the `rank`-th best whole tree, and its derivation.
    pub fn get(&mut self, rank: usize) -> Option<(Backpointer, Derivation)> {
        let variant = self.variant(TOP, rank as u32)?;
        Some((variant.backpointer, variant.parts()[0]))
    }

    fn found(&self, Derivation { edge, rank }: Derivation) -> Variant {
        match rank {
            0 => Variant::best(Backpointer::from(&self.forest[edge])),
            _ => self.nodes[&edge].found[rank as usize],
        }
    }

    fn variant(&mut self, edge: EdgeId, rank: u32) -> Option<Variant> {
        loop {
            let new = || Node::new(self.forest.backpointers(edge), self.scratch);
            let node = self.nodes.entry(edge).or_insert_with(new);
            if let Some(&variant) = node.found.get(rank as usize) {
                return Some(variant);
            }
            let Some(&last) = node.found.get(node.expanded) else {
                node.found.push(node.waiting.pop()?);
                continue;
            };
            node.expanded += 1;
            // The source moves on only while the modifier is at its best, so no pair comes twice.
            let by_source = (last.ranks[1] == 0).then(|| self.successor(last, 0));
            let successors = [by_source.flatten(), self.successor(last, 1)];
            let waiting = &mut self.nodes.get_mut(&edge)?.waiting;
            waiting.extend(successors.into_iter().flatten());
        }
    }

    /// A variant that differs from this one in having the next best derivation of one part.
    fn successor(&mut self, mut variant: Variant, part: usize) -> Option<Variant> {
        let derivation = variant.parts()[part];
        if derivation.edge == EdgeId::NONE {
            return None;
        }
        let next = self
            .variant(derivation.edge, derivation.rank + 1)?
            .backpointer;
        let present = self.found(derivation).backpointer;
        variant.ranks[part] += 1;
        variant.backpointer.score += next.score - present.score;
        variant.backpointer.log_prob += next.log_prob - present.log_prob;
        Some(variant)
    }
}

impl Derivations for KBest<'_> {
    fn forest(&self) -> &Forest {
        self.forest
    }

    fn parts(&self, derivation: Derivation) -> [Derivation; 2] {
        self.found(derivation).parts()
    }
}

impl<'a> Node<'a> {
    /// The first backpointer must be the best.
    fn new(backpointers: impl Iterator<Item = Backpointer>, scratch: &'a Bump) -> Self {
        let mut variants = backpointers.map(Variant::best);
        let found = ScratchVec::from_iter_in(variants.next(), scratch);
        let mut waiting = Heap::new(scratch);
        waiting.extend(variants);
        Self {
            found,
            waiting,
            expanded: 0,
        }
    }
}

impl Variant {
    fn best(backpointer: Backpointer) -> Self {
        Self {
            backpointer,
            ranks: [0; 2],
        }
    }

    fn parts(&self) -> [Derivation; 2] {
        let edges = [self.backpointer.source, self.backpointer.modifier];
        [0, 1].map(|part| Derivation {
            edge: edges[part],
            rank: self.ranks[part],
        })
    }
}
