//! The CKY chart. The edges that survive in each cell: one flat array, indexed by start, end and
//! phase.

use super::{Phase, Waiting};

#[derive(Default)]
pub(crate) struct CkyChart {
    survivors: Vec<Waiting>,
    /// Where each phase's edges begin, and where the last end. Stale unless the cell is marked.
    cells: Vec<[u32; 4]>,
    /// For each position, bit sets of the other ends of its cells, so that empty ones cost nothing.
    span_bits: Vec<[u64; 5]>,
    /// The starts of the spans up to the present end that have yet to be filled.
    due: Vec<u64>,
    positions: usize,
    words: usize,
}

/// The sets of a position: its cells with edges of some phase, which lie after it or before it.
const RIGHT_FROM: usize = 0;
const COMPLETE_TO: usize = 1;
const COMPLETE_FROM: usize = 2;
const LEFT_TO: usize = 3;
const RIGHT_TO: usize = 4;

impl CkyChart {
    pub fn reset(&mut self, length: usize) {
        (self.positions, self.words) = (length + 1, (length + 1).div_ceil(64));
        self.survivors.clear();
        self.cells.resize(
            self.cells.len().max(self.positions * self.positions),
            [0; 4],
        );
        self.span_bits.clear();
        self.span_bits.resize(self.positions * self.words, [0; 5]);
        self.due.clear();
        self.due.resize(self.words, 0);
    }

    /// Notes that a leaf reaches from here to the present end.
    #[inline]
    pub fn expect(&mut self, start: usize) {
        self.due[start / 64] |= 1 << (start % 64);
    }

    /// The latest start of a span up to the present end that has a leaf or a split.
    #[inline]
    pub fn next_start(&mut self) -> Option<usize> {
        let word = self.due.iter().rposition(|&bits| bits != 0)?;
        let bit = self.due[word].ilog2();
        self.due[word] ^= 1 << bit;
        Some(64 * word + bit as usize)
    }

    /// Sets a cell's edges, which `fill` appends for each phase in turn.
    #[inline]
    pub fn fill(
        &mut self,
        start: usize,
        end: usize,
        mut fill: impl FnMut(Phase, &mut Vec<Waiting>),
    ) {
        let mut bounds = [self.survivors.len() as u32; 4];
        for phase in Phase::ALL {
            fill(phase, &mut self.survivors);
            bounds[phase as usize + 1] = self.survivors.len() as u32;
        }
        self.cells[end * self.positions + start] = bounds;
        let has = |phase: Phase| u64::from(bounds[phase as usize] < bounds[phase as usize + 1]);
        let from = &mut self.span_bits[start * self.words + end / 64];
        from[RIGHT_FROM] |= has(Phase::Right) << (end % 64);
        from[COMPLETE_FROM] |= has(Phase::Complete) << (end % 64);
        let to = &mut self.span_bits[end * self.words + start / 64];
        to[LEFT_TO] |= has(Phase::Left) << (start % 64);
        to[RIGHT_TO] |= has(Phase::Right) << (start % 64);
        to[COMPLETE_TO] |= has(Phase::Complete) << (start % 64);
        for (due, before) in self
            .due
            .iter_mut()
            .zip(&self.span_bits[start * self.words..])
        {
            *due |= (has(Phase::Complete) * before[RIGHT_TO])
                | (has(Phase::Left) * before[COMPLETE_TO]);
        }
    }

    /// The edges of a cell that `splits` has named, best first.
    #[inline]
    pub fn edges(&self, start: usize, end: usize, phase: Phase) -> &[Waiting] {
        let bounds = &self.cells[end * self.positions + start][phase as usize..];
        &self.survivors[bounds[0] as usize..bounds[1] as usize]
    }

    /// The complete edges of any cell, best first.
    pub fn complete(&self, start: usize, end: usize) -> &[Waiting] {
        match self.span_bits[start * self.words + end / 64][COMPLETE_FROM] >> (end % 64) & 1 {
            0 => &[],
            _ => self.edges(start, end, Phase::Complete),
        }
    }

    /// The positions in a span at which edges open in this phase meet complete ones.
    #[inline]
    pub fn splits(&self, start: usize, end: usize, phase: Phase) -> impl Iterator<Item = usize> {
        let mut word = start / 64;
        let mut bits = self.meeting(start, end, phase, word);
        std::iter::from_fn(move || {
            while bits == 0 {
                word += 1;
                bits = (word <= end / 64).then(|| self.meeting(start, end, phase, word))?;
            }
            let bit = bits.trailing_zeros();
            bits &= bits - 1;
            Some(64 * word + bit as usize)
        })
    }

    #[inline]
    fn meeting(&self, start: usize, end: usize, phase: Phase, word: usize) -> u64 {
        let from = &self.span_bits[start * self.words + word];
        let to = &self.span_bits[end * self.words + word];
        match phase {
            Phase::Right => from[RIGHT_FROM] & to[COMPLETE_TO],
            _ => from[COMPLETE_FROM] & to[LEFT_TO],
        }
    }
}
