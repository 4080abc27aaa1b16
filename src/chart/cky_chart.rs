//! The CKY chart. The edges that survive in each cell: one flat array, indexed by start, end and
//! phase.

use super::{EdgeId, Phase};

#[derive(Default)]
pub(crate) struct CkyChart {
    survivors: Vec<EdgeId>,
    /// Where each phase's edges begin, and where the last end. Stale unless the cell is marked.
    cells: Vec<[u32; 4]>,
    /// For each position, bit sets of the other ends of its cells, so that empty ones cost nothing:
    /// open to the right from here, complete up to here, complete from here, open to the left up to
    /// here.
    marks: Vec<[u64; 4]>,
    positions: usize,
    words: usize,
}

const RIGHT_FROM: usize = 0;
const COMPLETE_TO: usize = 1;
const COMPLETE_FROM: usize = 2;
const LEFT_TO: usize = 3;

impl CkyChart {
    pub fn reset(&mut self, length: usize) {
        (self.positions, self.words) = (length + 1, (length + 1).div_ceil(64));
        self.survivors.clear();
        self.cells.resize(
            self.cells.len().max(self.positions * self.positions),
            [0; 4],
        );
        self.marks.clear();
        self.marks.resize(self.positions * self.words, [0; 4]);
    }

    /// Sets a cell's edges, which `fill` appends for each phase in turn.
    #[inline]
    pub fn fill(
        &mut self,
        start: usize,
        end: usize,
        mut fill: impl FnMut(Phase, &mut Vec<EdgeId>),
    ) {
        let mut bounds = [self.survivors.len() as u32; 4];
        for phase in Phase::ALL {
            fill(phase, &mut self.survivors);
            bounds[phase as usize + 1] = self.survivors.len() as u32;
        }
        self.cells[end * self.positions + start] = bounds;
        let has = |phase: Phase| u64::from(bounds[phase as usize] < bounds[phase as usize + 1]);
        let from = &mut self.marks[start * self.words + end / 64];
        from[RIGHT_FROM] |= has(Phase::Right) << (end % 64);
        from[COMPLETE_FROM] |= has(Phase::Complete) << (end % 64);
        let to = &mut self.marks[end * self.words + start / 64];
        to[LEFT_TO] |= has(Phase::Left) << (start % 64);
        to[COMPLETE_TO] |= has(Phase::Complete) << (start % 64);
    }

    /// The edges of a cell that `splits` has named, best first.
    #[inline]
    pub fn edges(&self, start: usize, end: usize, phase: Phase) -> &[EdgeId] {
        let bounds = &self.cells[end * self.positions + start][phase as usize..];
        &self.survivors[bounds[0] as usize..bounds[1] as usize]
    }

    /// The complete edges of any cell, best first.
    pub fn complete(&self, start: usize, end: usize) -> &[EdgeId] {
        match self.marks[start * self.words + end / 64][COMPLETE_FROM] >> (end % 64) & 1 {
            0 => &[],
            _ => self.edges(start, end, Phase::Complete),
        }
    }

    /// Whether `splits` would give anything in either phase.
    #[inline]
    pub fn can_join(&self, start: usize, end: usize) -> bool {
        (start / 64..=end / 64).any(|word| {
            self.meeting(start, end, Phase::Right, word)
                | self.meeting(start, end, Phase::Left, word)
                != 0
        })
    }

    /// The positions in a span at which edges open in this phase meet complete ones.
    #[inline]
    pub fn splits(&self, start: usize, end: usize, phase: Phase) -> impl Iterator<Item = usize> {
        (start / 64..=end / 64).flat_map(move |word| {
            let mut bits = self.meeting(start, end, phase, word);
            std::iter::from_fn(move || {
                let bit = (bits != 0).then(|| bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(64 * word + bit as usize)
            })
        })
    }

    #[inline]
    fn meeting(&self, start: usize, end: usize, phase: Phase, word: usize) -> u64 {
        let from = &self.marks[start * self.words + word];
        let to = &self.marks[end * self.words + word];
        match phase {
            Phase::Right => from[RIGHT_FROM] & to[COMPLETE_TO],
            _ => from[COMPLETE_FROM] & to[LEFT_TO],
        }
    }
}
