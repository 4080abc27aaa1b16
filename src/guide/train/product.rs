//! The three matrix products of a linear layer, in bfloat16 where the machine has it.

use crate::guide::{
    kernels::{Bfloat, Instructions, LANES, Strided, multiply_floats, vectorised},
    math::lanes,
    matrix::Matrix,
};

/// A matrix of weights in panels of bfloat16, and its transpose.
#[derive(Default)]
pub struct Packed {
    plain: Matrix<u32>,
    transposed: Matrix<u32>,
}

pub struct Multiplier {
    pub cpu: Instructions,
    bfloat: Option<Bfloat>,
    left: Matrix<u32>,
    right: Matrix<u32>,
}

impl Multiplier {
    pub fn new(cpu: Instructions) -> Self {
        Self {
            cpu,
            bfloat: cpu.bfloat(),
            left: Matrix::default(),
            right: Matrix::default(),
        }
    }

    /// Must follow every change to the weights.
    pub fn pack(&mut self, weights: &Matrix, packed: &mut Packed) {
        if self.bfloat.is_some() {
            vectorised!(self.cpu, {
                pack_panels(weights, &mut packed.plain);
                pair_columns(weights.all(), weights.width(), &mut self.left);
                transpose_to_panels(&self.left, &mut packed.transposed);
            });
        }
    }

    /// `sums += rows × weights`
    pub fn forward(&mut self, rows: &[f32], weights: &Matrix, packed: &Packed, sums: &mut [f32]) {
        let weights = Strided::new(weights.all(), weights.width());
        self.multiply(rows, weights, &packed.plain, sums);
    }

    /// `sums += rows × transpose(weights)`
    pub fn backward(&mut self, rows: &[f32], weights: &Matrix, packed: &Packed, sums: &mut [f32]) {
        let weights = Strided::new(weights.all(), weights.width()).transposed();
        self.multiply(rows, weights, &packed.transposed, sums);
    }

    fn multiply(
        &mut self,
        rows: &[f32],
        right: Strided<f32>,
        panels: &Matrix<u32>,
        sums: &mut [f32],
    ) {
        let Some(bfloat) = self.bfloat else {
            return multiply_floats(Strided::new(rows, right.height), right, sums);
        };
        vectorised!(self.cpu, pair_columns(rows, right.height, &mut self.left));
        let left = Strided::new(self.left.all(), self.left.width());
        bfloat.multiply(left, panels.all(), sums);
    }

    /// `sums += transpose(left) × right`
    pub fn outer(&mut self, left: &Matrix, right: &Matrix, sums: &mut Matrix) {
        let Some(bfloat) = self.bfloat.filter(|_| left.height() > 0) else {
            let [left, right] = [left, right].map(|m| Strided::new(m.all(), m.width()));
            return multiply_floats(left.transposed(), right, sums.all_mut());
        };
        vectorised!(self.cpu, {
            pair_rows(left, &mut self.left);
            pack_panels(right, &mut self.right);
        });
        let pairs = Strided {
            width: left.width(),
            ..Strided::new(self.left.all(), self.left.width())
        };
        bfloat.multiply(pairs.transposed(), self.right.all(), sums.all_mut());
    }
}

#[inline(always)]
fn pair(low: f32, high: f32) -> u32 {
    let round = |x: f32| x.to_bits().wrapping_add(0x8000);
    round(low) >> 16 | round(high) & 0xffff_0000
}

#[inline(always)]
fn pair_columns(rows: &[f32], width: usize, out: &mut Matrix<u32>) {
    out.reshape(rows.len() / width, width / 2);
    for (cell, &[low, high]) in out.all_mut().iter_mut().zip(rows.as_chunks().0) {
        *cell = pair(low, high);
    }
}

/// Two rows, and a mask that blanks the second if it is only there to make up the pair.
#[inline(always)]
fn two_rows(matrix: &Matrix, index: usize) -> (&[f32], &[f32], u32) {
    let low = matrix.row(2 * index);
    match 2 * index + 1 < matrix.height() {
        true => (low, matrix.row(2 * index + 1), u32::MAX),
        false => (low, low, 0xffff),
    }
}

#[inline(always)]
fn pair_rows(matrix: &Matrix, out: &mut Matrix<u32>) {
    // An odd number of cache lines a row spreads a column over all the cache's sets.
    out.reshape(matrix.height().div_ceil(2), matrix.width() | LANES);
    for index in 0..out.height() {
        let (low, high, mask) = two_rows(matrix, index);
        for (cell, (&low, &high)) in out.row_mut(index).iter_mut().zip(low.iter().zip(high)) {
            *cell = pair(low, high) & mask;
        }
    }
}

#[inline(always)]
fn pack_panels(matrix: &Matrix, out: &mut Matrix<u32>) {
    let depth = matrix.height().div_ceil(2);
    out.reshape(matrix.width() / LANES * depth, LANES);
    let lines = out.all_mut().as_chunks_mut::<LANES>().0;
    for index in 0..depth {
        let (low, high, mask) = two_rows(matrix, index);
        for (panel, (&low, &high)) in lanes(low).iter().zip(lanes(high)).enumerate() {
            let line = &mut lines[panel * depth + index];
            for lane in 0..LANES {
                line[lane] = pair(low[lane], high[lane]) & mask;
            }
        }
    }
}

#[inline(always)]
fn transpose_to_panels(cells: &Matrix<u32>, out: &mut Matrix<u32>) {
    out.reshape(cells.height() / LANES, cells.width() * LANES);
    for row in 0..cells.height() {
        let lines = out.row_mut(row / LANES).as_chunks_mut::<LANES>().0;
        for (line, &cell) in lines.iter_mut().zip(cells.row(row)) {
            line[row % LANES] = cell;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_products() {
        let mut random = fastrand::Rng::with_seed(1);
        // Small integers are exact in bfloat16.
        let mut matrix = |height, width| {
            let mut matrix = Matrix::zeros(height, width);
            (matrix.all_mut()).fill_with(|| f32::from(random.i8(-9..=9)));
            matrix
        };
        for rows in [0, 1, 6, 13] {
            let (inputs, weights, outputs) = (matrix(rows, 32), matrix(32, 112), matrix(rows, 112));
            let products = |cpu| {
                let (mut multiplier, mut packed) = (Multiplier::new(cpu), Packed::default());
                let mut sums = [outputs.clone(), inputs.clone(), weights.clone()];
                multiplier.pack(&weights, &mut packed);
                multiplier.forward(inputs.all(), &weights, &packed, sums[0].all_mut());
                multiplier.backward(outputs.all(), &weights, &packed, sums[1].all_mut());
                multiplier.outer(&inputs, &outputs, &mut sums[2]);
                sums.map(|sums| sums.all().to_vec())
            };
            for cpu in Instructions::available() {
                assert_eq!(products(cpu), products(Instructions::PORTABLE), "{cpu:?}");
            }
        }
    }
}
