//! The chart of the searches that take edges in any order: Matsumoto, Powers and Jarrad's indexed
//! table, in which an edge finds its neighbours by their common boundary.

use super::{Backpointer, Edge, EdgeId, Forest, Phase, ScratchMap, ScratchVec};
use bumpalo::Bump;
use hashbrown::{HashMap, hash_map::Entry};

/// Clearing a map costs as much as its capacity, so that of a hard sentence is given up.
pub(crate) const KEPT_KEYS: usize = 1 << 16;

/// An edge's state and span.
pub(crate) type Key = (u64, u64, u32);

pub(crate) fn key(edge: &Edge) -> Key {
    let (state, span) = (
        edge.state.key(),
        u32::from(edge.start) << 16 | u32::from(edge.end),
    );
    (state as u64, (state >> 64) as u64, span)
}

/// A position, a side and a role, open edge or modifier: where and how an edge can be joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BoundaryKey(u32);

impl BoundaryKey {
    fn new(position: u16, side: Phase, is_modifier: bool) -> Self {
        Self(
            u32::from(position) << 2 | u32::from(side == Phase::Left) << 1 | u32::from(is_modifier),
        )
    }

    /// An open edge has one key, and a complete one has two.
    pub fn of(edge: &Edge) -> impl Iterator<Item = Self> + use<> {
        let keys = match edge.state.phase {
            Phase::Right => [Some(Self::new(edge.end, Phase::Right, false)), None],
            Phase::Left => [Some(Self::new(edge.start, Phase::Left, false)), None],
            Phase::Complete => [
                Some(Self::new(edge.start, Phase::Right, true)),
                Some(Self::new(edge.end, Phase::Left, true)),
            ],
        };
        // An edge that still owes a required bracket can join nothing.
        let can_join = edge.state.owed == 0;
        keys.into_iter().flatten().filter(move |_| can_join)
    }

    /// The key of the edges that join those with this one.
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn position(self) -> usize {
        self.0 as usize >> 2
    }

    /// An edge with this key and one with its opposite, as the open edge and the modifier.
    pub fn pair(self, own: EdgeId, other: EdgeId) -> (EdgeId, EdgeId) {
        match self.0 & 1 {
            0 => (own, other),
            _ => (other, own),
        }
    }
}

/// A later backpointer for an edge that is already in the chart.
struct Rival {
    edge: EdgeId,
    arrival: u32,
    backpointer: Backpointer,
}

#[derive(Default)]
pub(crate) struct AgendaChart {
    /// Each edge as it was first made.
    pub forest: Forest,
    /// The whole trees, in an order of the search's choosing.
    pub roots: Vec<Backpointer>,
    settled: Forest,
    ids: HashMap<Key, EdgeId>,
    rivals: Vec<Rival>,
    /// By boundary key: edges with their priorities, in the order of their entry.
    by_boundary: Vec<Vec<(f32, EdgeId)>>,
}

impl AgendaChart {
    pub fn reset(&mut self, length: usize) {
        self.forest.clear();
        self.roots.clear();
        self.ids.clear();
        self.ids.shrink_to(KEPT_KEYS);
        self.rivals.clear();
        self.by_boundary.iter_mut().for_each(Vec::clear);
        let keys = self.by_boundary.len().max(4 * (length + 1));
        self.by_boundary.resize_with(keys, Vec::new);
    }

    pub fn size(&self) -> usize {
        self.forest.len() + self.rivals.len()
    }

    pub fn edges_at(&self, boundary: BoundaryKey) -> &[(f32, EdgeId)] {
        &self.by_boundary[boundary.0 as usize]
    }

    /// Adds an edge, or records it as a rival if its state is already there.
    pub fn enter(&mut self, edge: Edge, priority: f32) -> Option<EdgeId> {
        match self.ids.entry(key(&edge)) {
            Entry::Occupied(held) => {
                self.rivals.push(Rival {
                    edge: *held.get(),
                    arrival: self.rivals.len() as u32,
                    backpointer: Backpointer::from(&edge),
                });
                None
            }
            Entry::Vacant(place) => {
                let id = *place.insert(self.forest.push(edge));
                for own in BoundaryKey::of(&edge) {
                    self.by_boundary[own.0 as usize].push((priority, id));
                }
                Some(id)
            }
        }
    }

    /// All that the roots are made of, with each edge made in its best way and scored anew.
    pub fn settle<'a>(&'a mut self, scratch: &'a Bump) -> &'a Forest {
        self.rivals
            .sort_unstable_by_key(|rival| (rival.edge, rival.arrival));
        self.settled.clear();
        let mut settler = Settler {
            old: &self.forest,
            rivals: &self.rivals,
            new: &mut self.settled,
            ids: ScratchMap::new_in(scratch),
            scratch,
        };
        let roots = settler.backpointers(self.roots.iter().copied());
        settler.new.roots.extend(roots);
        settler.new
    }

    /// The forest as last settled or, if there is no whole tree, every edge.
    pub fn result(&mut self) -> &mut Forest {
        if self.roots.is_empty() {
            &mut self.forest
        } else {
            &mut self.settled
        }
    }
}

/// Copies edges into a new forest, parts first.
struct Settler<'a> {
    old: &'a Forest,
    rivals: &'a [Rival],
    new: &'a mut Forest,
    /// The new id of each old edge.
    ids: ScratchMap<'a, EdgeId, EdgeId>,
    scratch: &'a Bump,
}

impl<'a> Settler<'a> {
    /// An edge's backpointers, redirected to the settled copies of its parts, best first.
    fn backpointers<I: Iterator<Item = Backpointer>>(
        &mut self,
        old: I,
    ) -> impl Iterator<Item = Backpointer> + use<'a, I> {
        let scratch = self.scratch;
        let settle = |mut backpointer: Backpointer| {
            for part in [&mut backpointer.source, &mut backpointer.modifier] {
                if *part != EdgeId::NONE {
                    let old = &self.old[*part];
                    *part = self.edge(*part);
                    backpointer.score += self.new[*part].score - old.score;
                    backpointer.log_prob += self.new[*part].log_prob - old.log_prob;
                }
            }
            backpointer
        };
        // Numbers break ties, since a stable sort would allocate.
        let mut numbered = ScratchVec::from_iter_in(old.map(settle).zip(0u32..), scratch);
        numbered.sort_unstable_by(|a, b| b.0.score.total_cmp(&a.0.score).then(a.1.cmp(&b.1)));
        numbered
            .into_bump_slice()
            .iter()
            .map(|&(backpointer, _)| backpointer)
    }

    fn edge(&mut self, old: EdgeId) -> EdgeId {
        if let Some(&new) = self.ids.get(&old) {
            return new;
        }
        let rivals = self.rivals[self.rivals.partition_point(|rival| rival.edge < old)..]
            .iter()
            .map_while(|rival| (rival.edge == old).then_some(rival.backpointer));
        let first = Backpointer::from(&self.old[old]);
        let mut backpointers = self.backpointers(std::iter::once(first).chain(rivals));
        let best = backpointers
            .next()
            .expect("an edge has its own backpointer");
        let new = self.new.push(Edge {
            source: best.source,
            modifier: best.modifier,
            score: best.score,
            log_prob: best.log_prob,
            ..self.old[old]
        });
        for rival in backpointers {
            self.new.push_rival(rival);
        }
        self.ids.insert(old, new);
        new
    }
}
