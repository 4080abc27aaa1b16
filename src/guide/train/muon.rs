//! The direction of a step of Muon (Jordan and others, 2024): the momentum, orthogonalised.
//!
//! A few directions dominate a matrix's gradient. Once all its singular values are near 1, the
//! rare directions are learned as fast as those.

use super::product::{Multiplier, Packed};
use crate::guide::{
    kernels::{LANES, vectorised},
    math::dot,
    matrix::Matrix,
};

/// A Newton-Schulz step takes each singular value `x` to `ax + bx³ + cx⁵`.
const COEFFICIENTS: [f32; 3] = [3.4445, -4.775, 2.0315];
const STEPS: usize = 4;
/// Rounding must not take a singular value above 1, from where the steps diverge.
const HEADROOM: f32 = 1.02;

/// Scratch space for orthogonalising matrices whose sides are multiples of [`LANES`].
#[derive(Default)]
pub struct Orthogonaliser {
    /// The matrix, turned so that it is no wider than it is high.
    tall: Matrix,
    next: Matrix,
    gram: Matrix,
    polynomial: Matrix,
    packed: Packed,
}

impl Orthogonaliser {
    /// Evens out a matrix's singular values, and scales it to a root mean square of 1.
    pub fn apply(&mut self, multiplier: &mut Multiplier, matrix: &mut Matrix) {
        let is_wide = matrix.width() > matrix.height();
        if is_wide {
            transpose(matrix, &mut self.tall);
        } else {
            self.tall.clone_from(matrix);
        }
        vectorised!(multiplier.cpu, scale_to_norm(self.tall.all_mut(), 1.0));
        for step in 0..STEPS {
            self.step(multiplier, step == 0);
        }
        let norm = (matrix.all().len() as f32).sqrt();
        vectorised!(multiplier.cpu, scale_to_norm(self.tall.all_mut(), norm));
        if is_wide {
            transpose(&self.tall, matrix);
        } else {
            matrix.clone_from(&self.tall);
        }
    }

    /// `X ← aX + X(bG + cG²)`, where `G` is the Gram matrix of `X`.
    fn step(&mut self, multiplier: &mut Multiplier, is_first: bool) {
        let (height, width) = (self.tall.height(), self.tall.width());
        self.gram.reset(width, width, 0.0);
        multiplier.outer(&self.tall, &self.tall, &mut self.gram);
        let [mut a, mut b, mut c] = COEFFICIENTS;
        if is_first {
            // This bounds the largest singular value more tightly than the norm, and saves a step.
            let fourth_powers = dot(self.gram.all(), self.gram.all());
            let bound = HEADROOM * fourth_powers.sqrt().sqrt().max(1e-3);
            (a, b, c) = (a / bound, b / bound.powi(3), c / bound.powi(5));
        }
        self.polynomial.reset(width, width, 0.0);
        multiplier.outer(&self.gram, &self.gram, &mut self.polynomial);
        self.next.reshape(height, width);
        vectorised!(multiplier.cpu, {
            for (term, gram) in self.polynomial.all_mut().iter_mut().zip(self.gram.all()) {
                *term = b * gram + c * *term;
            }
            for (next, value) in self.next.all_mut().iter_mut().zip(self.tall.all()) {
                *next = a * value;
            }
        });
        multiplier.pack_forward(&self.polynomial, &mut self.packed);
        let sums = self.next.all_mut();
        multiplier.forward(self.tall.all(), &self.polynomial, &self.packed, sums);
        std::mem::swap(&mut self.tall, &mut self.next);
    }
}

#[inline(always)]
fn scale_to_norm(values: &mut [f32], norm: f32) {
    let factor = norm / dot(values, values).sqrt().max(1e-12);
    for value in values {
        *value *= factor;
    }
}

fn transpose(matrix: &Matrix, out: &mut Matrix) {
    let (height, width) = (matrix.height(), matrix.width());
    out.reshape(width, height);
    let (values, out) = (matrix.all(), out.all_mut());
    for top in (0..height).step_by(LANES) {
        for column in 0..width {
            for row in top..top + LANES {
                out[column * height + row] = values[row * width + column];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::kernels::Instructions;

    #[test]
    fn singular_values_that_differ_thirtyfold_come_within_a_factor_of_two() {
        for (height, width) in [(16, 48), (48, 16)] {
            for cpu in Instructions::available() {
                let mut matrix = Matrix::zeros(height, width);
                for index in 0..16 {
                    matrix.row_mut(index)[15 - index] = -0.8f32.powi(index as i32);
                }
                Orthogonaliser::default().apply(&mut Multiplier::new(cpu), &mut matrix);
                let values = Vec::from_iter((0..16).map(|index| -matrix.row(index)[15 - index]));
                let largest = values.iter().copied().fold(0.0, f32::max);
                assert!(values.iter().all(|it| 2.0 * it > largest), "{values:?}");
                let square = dot(&values, &values) / (height * width) as f32;
                assert!((square - 1.0).abs() < 0.01, "{square}");
            }
        }
    }
}
