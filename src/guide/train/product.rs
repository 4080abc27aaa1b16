//! The three matrix products of a linear layer, in 16 bits where the machine has that.

use super::packing::{Rounding, transpose_to_panels};
use crate::guide::{
    kernels::{Instructions, Pairs, Strided, multiply_floats, vectorised},
    matrix::Matrix,
};

/// As integers, the factor of a product whose sizes vary less goes up to this.
const COARSE: i16 = 511;

/// The other factor goes as high as a sum of `depth` products allows.
fn fine(depth: usize) -> i16 {
    i16::try_from(i32::MAX as usize / (COARSE as usize * depth)).unwrap_or(i16::MAX)
}

/// A matrix of weights in panels, and its transpose.
#[derive(Default)]
pub struct Packed {
    rounding: Rounding,
    plain: Matrix<u32>,
    transposed: Matrix<u32>,
}

pub struct Multiplier {
    pub cpu: Instructions,
    pairs: Option<Pairs>,
    left: Matrix<u32>,
    right: Matrix<u32>,
}

impl Multiplier {
    pub fn new(cpu: Instructions) -> Self {
        Self {
            cpu,
            pairs: cpu.pairs(),
            left: Matrix::default(),
            right: Matrix::default(),
        }
    }

    /// Must follow every change to the weights.
    pub fn pack(&mut self, weights: &Matrix, packed: &mut Packed) {
        if self.pairs.is_none() {
            return;
        }
        self.pack_forward(weights, packed);
        vectorised!(self.cpu, {
            let rounding = packed.rounding;
            rounding.pair_columns(weights.all(), weights.width(), &mut self.left);
            transpose_to_panels(&self.left, &mut packed.transposed);
        });
    }

    /// Packs weights for [`Self::forward`] alone.
    pub fn pack_forward(&mut self, weights: &Matrix, packed: &mut Packed) {
        let Some(pairs) = self.pairs else { return };
        vectorised!(self.cpu, {
            packed.rounding = Rounding::new(pairs, weights.all(), COARSE);
            packed.rounding.pack_panels(weights, &mut packed.plain);
        });
    }

    /// `sums += rows × weights`
    pub fn forward(&mut self, rows: &[f32], weights: &Matrix, packed: &Packed, sums: &mut [f32]) {
        let weights = Strided::new(weights.all(), weights.width());
        self.multiply(rows, weights, (&packed.plain, packed.rounding), sums);
    }

    /// `sums += rows × transpose(weights)`
    pub fn backward(&mut self, rows: &[f32], weights: &Matrix, packed: &Packed, sums: &mut [f32]) {
        let weights = Strided::new(weights.all(), weights.width()).transposed();
        self.multiply(rows, weights, (&packed.transposed, packed.rounding), sums);
    }

    fn multiply(
        &mut self,
        rows: &[f32],
        right: Strided<f32>,
        (panels, coarse): (&Matrix<u32>, Rounding),
        sums: &mut [f32],
    ) {
        let Some(pairs) = self.pairs else {
            return multiply_floats(Strided::new(rows, right.height), right, sums);
        };
        let unit = vectorised!(self.cpu, {
            let fine = Rounding::new(pairs, rows, fine(right.height));
            fine.pair_columns(rows, right.height, &mut self.left);
            1.0 / (coarse.scale() * fine.scale())
        });
        let left = Strided::new(self.left.all(), self.left.width());
        pairs.multiply(left, panels.all(), unit, sums);
    }

    /// `sums += transpose(left) × right`
    pub fn outer(&mut self, left: &Matrix, right: &Matrix, sums: &mut Matrix) {
        let Some(pairs) = self.pairs.filter(|_| left.height() > 0) else {
            let [left, right] = [left, right].map(|m| Strided::new(m.all(), m.width()));
            return multiply_floats(left.transposed(), right, sums.all_mut());
        };
        let unit = vectorised!(self.cpu, {
            let coarse = Rounding::new(pairs, left.all(), COARSE);
            coarse.pair_rows(left, &mut self.left);
            let fine = Rounding::new(pairs, right.all(), fine(right.height()));
            fine.pack_panels(right, &mut self.right);
            1.0 / (coarse.scale() * fine.scale())
        });
        let rows = Strided {
            width: left.width(),
            ..Strided::new(self.left.all(), self.left.width())
        };
        pairs.multiply(rows.transposed(), self.right.all(), unit, sums.all_mut());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_products_agree(rows: usize, outputs: usize, mut value: impl FnMut() -> f32) {
        let [inputs, weights, outputs] =
            [(rows, 32), (32, outputs), (rows, outputs)].map(|(height, width)| {
                let mut matrix = Matrix::zeros(height, width);
                matrix.all_mut().fill_with(&mut value);
                matrix
            });
        let products = |cpu| {
            let (mut multiplier, mut packed) = (Multiplier::new(cpu), Packed::default());
            let mut sums = [outputs.clone(), inputs.clone(), weights.clone()];
            multiplier.pack(&weights, &mut packed);
            multiplier.forward(inputs.all(), &weights, &packed, sums[0].all_mut());
            multiplier.backward(outputs.all(), &weights, &packed, sums[1].all_mut());
            multiplier.outer(&inputs, &outputs, &mut sums[2]);
            sums
        };
        let exact = products(Instructions::PORTABLE);
        for cpu in Instructions::available() {
            for (found, exact) in products(cpu).iter().zip(&exact) {
                let largest = exact.all().iter().fold(0.0, |top, x| x.abs().max(top));
                for (found, exact) in found.all().iter().zip(exact.all()) {
                    let error = (found - exact).abs();
                    assert!(error <= 0.01 * largest, "{cpu:?}: {found} for {exact}");
                }
            }
        }
    }

    #[test]
    fn every_instruction_set_gives_nearly_the_same_products() {
        let mut random = fastrand::Rng::with_seed(1);
        for rows in 0..14 {
            let size = 10f32.powi(random.i32(-3..3));
            assert_products_agree(rows, 112, || size * (random.f32() - 0.5));
        }
    }

    #[test]
    fn long_sums_of_the_largest_values_do_not_overflow() {
        for value in [-3.0, 0.0, 3.0] {
            assert_products_agree(901, 800, || value);
        }
    }
}
