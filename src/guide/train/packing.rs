//! Rounds matrices to pairs of 16-bit numbers, in the layouts that the kernels read.

use crate::guide::{
    kernels::{LANES, Pairs},
    math::{ROUNDER, lanes},
    matrix::Matrix,
};

/// How the numbers of one matrix are rounded.
#[derive(Clone, Copy, Default)]
pub enum Rounding {
    #[default]
    Bfloat,
    /// To integers, after multiplying by this.
    Scaled(f32),
}

impl Rounding {
    /// If the machine takes integers, the largest of the values becomes `±limit`.
    #[inline(always)]
    pub fn new(pairs: Pairs, values: &[f32], limit: i16) -> Self {
        if pairs.is_bfloat() {
            return Self::Bfloat;
        }
        // Positive numbers are ordered as their bits are, and a maximum of integers vectorises.
        let largest = values
            .iter()
            .fold(0, |largest, value| value.abs().to_bits().max(largest));
        Self::Scaled(f32::from(limit) / f32::from_bits(largest).max(1e-9))
    }

    pub fn scale(self) -> f32 {
        match self {
            Self::Bfloat => 1.0,
            Self::Scaled(scale) => scale,
        }
    }

    #[inline(always)]
    fn pair(self, low: f32, high: f32) -> u32 {
        match self {
            Self::Bfloat => {
                let round = |x: f32| x.to_bits().wrapping_add(0x8000);
                round(low) >> 16 | round(high) & 0xffff_0000
            }
            Self::Scaled(scale) => {
                let round = |x: f32| (x * scale + ROUNDER).to_bits();
                round(low) & 0xffff | round(high) << 16
            }
        }
    }

    #[inline(always)]
    pub fn pair_columns(self, rows: &[f32], width: usize, out: &mut Matrix<u32>) {
        out.reshape(rows.len() / width, width / 2);
        for (cell, &[low, high]) in out.all_mut().iter_mut().zip(rows.as_chunks().0) {
            *cell = self.pair(low, high);
        }
    }

    #[inline(always)]
    pub fn pair_rows(self, matrix: &Matrix, out: &mut Matrix<u32>) {
        // An odd number of cache lines a row spreads a column over all the cache's sets.
        out.reshape(matrix.height().div_ceil(2), matrix.width() | LANES);
        for index in 0..out.height() {
            let (low, high, mask) = two_rows(matrix, index);
            for (cell, (&low, &high)) in out.row_mut(index).iter_mut().zip(low.iter().zip(high)) {
                *cell = self.pair(low, high) & mask;
            }
        }
    }

    #[inline(always)]
    pub fn pack_panels(self, matrix: &Matrix, out: &mut Matrix<u32>) {
        let depth = matrix.height().div_ceil(2);
        out.reshape(matrix.width() / LANES * depth, LANES);
        let lines = out.all_mut().as_chunks_mut::<LANES>().0;
        for index in 0..depth {
            let (low, high, mask) = two_rows(matrix, index);
            for (panel, (&low, &high)) in lanes(low).iter().zip(lanes(high)).enumerate() {
                let line = &mut lines[panel * depth + index];
                for lane in 0..LANES {
                    line[lane] = self.pair(low[lane], high[lane]) & mask;
                }
            }
        }
    }
}

/// Two rows, and a mask that blanks the second if it is only there to make up the pair.
#[inline(always)]
fn two_rows(matrix: &Matrix, index: usize) -> (&[f32], &[f32], u32) {
    let low = matrix.row(2 * index);
    if 2 * index + 1 < matrix.height() {
        (low, matrix.row(2 * index + 1), u32::MAX)
    } else {
        (low, low, 0xffff)
    }
}

#[inline(always)]
pub fn transpose_to_panels(cells: &Matrix<u32>, out: &mut Matrix<u32>) {
    out.reshape(cells.height() / LANES, cells.width() * LANES);
    for row in 0..cells.height() {
        let lines = out.row_mut(row / LANES).as_chunks_mut::<LANES>().0;
        for (line, &cell) in lines.iter_mut().zip(cells.row(row)) {
            line[row % LANES] = cell;
        }
    }
}
