//! The indexed table: the chart of the searches that take edges in any order.

use super::{Backpointer, Edge, EdgeId, Forest, Phase};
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

/// The edges of one kind that can be joined at one position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BoundaryKey(u32);

impl BoundaryKey {
    fn new(position: u16, side: Phase, is_modifier: bool) -> Self {
        Self(
            u32::from(position) << 2 | u32::from(side == Phase::Left) << 1 | u32::from(is_modifier),
        )
    }

    /// An open edge lies on one shelf, and a complete one on two.
    pub fn of(edge: &Edge) -> impl Iterator<Item = Self> + use<> {
        let shelves = match edge.state.phase {
            Phase::Right => [Some(Self::new(edge.end, Phase::Right, false)), None],
            Phase::Left => [Some(Self::new(edge.start, Phase::Left, false)), None],
            Phase::Complete => [
                Some(Self::new(edge.start, Phase::Right, true)),
                Some(Self::new(edge.end, Phase::Left, true)),
            ],
        };
        // An edge that still owes a required bracket can join nothing.
        let can_join = edge.state.owed == 0;
        shelves.into_iter().flatten().filter(move |_| can_join)
    }

    /// The shelf whose edges join those of this one.
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn position(self) -> usize {
        self.0 as usize >> 2
    }

    /// An edge of this shelf and one of its opposite, as the open edge and the modifier.
    pub fn pair(self, own: EdgeId, other: EdgeId) -> (EdgeId, EdgeId) {
        match self.0 & 1 {
            0 => (own, other),
            _ => (other, own),
        }
    }
}

#[derive(Default)]
pub(crate) struct AgendaChart {
    /// Each edge as it was first made.
    pub forest: Forest,
    pub roots: Vec<Backpointer>,
    ids: HashMap<Key, EdgeId>,
    /// Later ways of making an edge.
    rivals: Vec<(EdgeId, Backpointer)>,
    /// Edges with their priorities, in the order of their entry.
    shelves: Vec<Vec<(f32, EdgeId)>>,
}

impl AgendaChart {
    pub fn reset(&mut self, length: usize) {
        self.forest.clear();
        self.roots.clear();
        self.ids.clear();
        self.ids.shrink_to(KEPT_KEYS);
        self.rivals.clear();
        self.shelves.iter_mut().for_each(Vec::clear);
        self.shelves.resize_with(4 * (length + 1), Vec::new);
    }

    pub fn size(&self) -> usize {
        self.forest.len() + self.rivals.len()
    }

    pub fn shelf(&self, shelf: BoundaryKey) -> &[(f32, EdgeId)] {
        &self.shelves[shelf.0 as usize]
    }

    /// Adds an edge, or records it as a rival if its state is already there.
    pub fn enter(&mut self, edge: Edge, priority: f32) -> Option<EdgeId> {
        match self.ids.entry(key(&edge)) {
            Entry::Occupied(held) => {
                self.rivals.push((*held.get(), Backpointer::from(&edge)));
                None
            }
            Entry::Vacant(place) => {
                let id = *place.insert(self.forest.push(edge));
                BoundaryKey::of(&edge)
                    .for_each(|own| self.shelves[own.0 as usize].push((priority, id)));
                Some(id)
            }
        }
    }

    /// All that the roots are made of, with each edge made in its best way and scored anew.
    pub fn settle(&mut self) -> (Forest, Vec<Backpointer>) {
        self.rivals.sort_by_key(|&(id, _)| id);
        let mut copy = Settled {
            table: self,
            forest: Forest::default(),
            ids: HashMap::new(),
        };
        let roots = copy.ways(self.roots.iter().copied());
        (copy.forest, roots)
    }
}

struct Settled<'a> {
    table: &'a AgendaChart,
    forest: Forest,
    ids: HashMap<EdgeId, EdgeId>,
}

impl Settled<'_> {
    /// The same ways from settled parts, best first.
    fn ways(&mut self, ways: impl Iterator<Item = Backpointer>) -> Vec<Backpointer> {
        let settle = |mut way: Backpointer| {
            for part in [&mut way.source, &mut way.modifier] {
                if *part != EdgeId::NONE {
                    let old = &self.table.forest[*part];
                    *part = self.edge(*part);
                    way.score += self.forest[*part].score - old.score;
                    way.log_prob += self.forest[*part].log_prob - old.log_prob;
                }
            }
            way
        };
        let mut ways: Vec<_> = ways.map(settle).collect();
        ways.sort_by(|a, b| b.score.total_cmp(&a.score));
        ways
    }

    fn edge(&mut self, old: EdgeId) -> EdgeId {
        if let Some(&new) = self.ids.get(&old) {
            return new;
        }
        let AgendaChart { forest, rivals, .. } = self.table;
        let own = rivals[rivals.partition_point(|&(id, _)| id < old)..]
            .iter()
            .map_while(|&(id, way)| (id == old).then_some(way));
        let ways = self.ways(std::iter::once(Backpointer::from(&forest[old])).chain(own));
        let new = self.forest.push(Edge {
            source: ways[0].source,
            modifier: ways[0].modifier,
            score: ways[0].score,
            log_prob: ways[0].log_prob,
            ..forest[old]
        });
        ways[1..]
            .iter()
            .for_each(|&way| self.forest.push_rival(way));
        self.ids.insert(old, new);
        new
    }
}
