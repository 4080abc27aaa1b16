//! A matrix of weights, and its optimisers: Adam and Muon, both with decoupled weight decay.

use super::{muon::Orthogonaliser, product::Multiplier};
use crate::guide::{
    kernels::{Instructions, vectorised},
    matrix::Matrix,
};
use fastrand::Rng;

const MOMENTUM: f32 = 0.9;
const MEMORY: f32 = 0.98;

/// Without this offset to its gradient, an unused weight's moments would decay to slow subnormals.
const TINY: f32 = 1e-15;

/// One step of an optimiser.
#[derive(Clone, Copy)]
pub struct Update {
    rate: f32,
    shrink: f32,
}

impl Update {
    /// A step of Muon.
    pub fn muon(rate: f32, decay: f32) -> Self {
        let shrink = 1.0 - rate * decay;
        Self { rate, shrink }
    }

    /// A step of Adam. They count from 1.
    pub fn adam(step: i32, rate: f32, decay: f32) -> Self {
        Self {
            rate: rate * (1.0 - MEMORY.powi(step)).sqrt() / (1.0 - MOMENTUM.powi(step)),
            shrink: 1.0 - rate * decay,
        }
    }
}

pub struct Parameter {
    pub value: Matrix,
    pub gradient: Matrix,
    mean: Matrix,
    square: Matrix,
}

impl Parameter {
    pub fn zeros(height: usize, width: usize) -> Self {
        let zeros = || Matrix::zeros(height, width);
        Self {
            value: zeros(),
            gradient: zeros(),
            mean: zeros(),
            square: zeros(),
        }
    }

    /// Uniform within `±range`.
    pub fn random(height: usize, width: usize, range: f32, random: &mut Rng) -> Self {
        let mut parameter = Self::zeros(height, width);
        parameter
            .value
            .all_mut()
            .fill_with(|| (2.0 * random.f32() - 1.0) * range);
        parameter
    }

    pub fn state(&mut self) -> [&mut [f32]; 3] {
        [&mut self.value, &mut self.mean, &mut self.square].map(Matrix::all_mut)
    }

    /// Follows the gradient by Muon, and clears it.
    pub fn update_by_muon(
        &mut self,
        multiplier: &mut Multiplier,
        orthogonaliser: &mut Orthogonaliser,
        update: Update,
    ) {
        vectorised!(multiplier.cpu, {
            for (gradient, mean) in self.gradient.all_mut().iter_mut().zip(self.mean.all_mut()) {
                *mean = MOMENTUM * *mean + *gradient + TINY;
                *gradient += MOMENTUM * *mean;
            }
        });
        orthogonaliser.apply(multiplier, &mut self.gradient);
        vectorised!(multiplier.cpu, {
            for (value, direction) in self.value.all_mut().iter_mut().zip(self.gradient.all_mut()) {
                *value = update.shrink * *value - update.rate * std::mem::take(direction);
            }
        });
    }

    /// Follows the gradient by Adam, and clears it.
    pub fn update_by_adam(&mut self, cpu: Instructions, update: Update) {
        let weights = self.value.all_mut().iter_mut().zip(self.gradient.all_mut());
        let moments = self.mean.all_mut().iter_mut().zip(self.square.all_mut());
        vectorised!(cpu, {
            let Update { rate, shrink } = update;
            for ((value, gradient), (mean, square)) in weights.zip(moments) {
                let gradient = std::mem::take(gradient) + TINY;
                *mean = MOMENTUM * *mean + (1.0 - MOMENTUM) * gradient;
                *square = MEMORY * *square + (1.0 - MEMORY) * gradient * gradient;
                *value = shrink * *value - rate * *mean / (square.sqrt() + 1e-5);
            }
        });
    }
}
