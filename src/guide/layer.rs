//! A stored linear layer, made ready to run.

use super::{
    arrays::Array,
    format::Dense,
    kernels::{Instructions, LANES, Runs},
    matrix::Matrix,
};
use std::ops::Range;

pub struct Layer {
    weights: Array<i8>,
    runs: Runs,
    pub depth: usize,
    pub scales: Vec<f32>,
    pub biases: Array<f32>,
}

impl Layer {
    pub fn new(stored: &Dense) -> Self {
        Self::with_weights(stored, stored.weights.clone())
    }

    /// The share of some of the inputs. The sums of all shares add up to the whole layer's.
    pub fn share(stored: &Dense, inputs: Range<usize>) -> Self {
        let depth = stored.weights.len() / stored.scales.len();
        let panels = stored.weights.chunks_exact(depth * LANES);
        let parts = Vec::from_iter(panels.map(|it| &it[inputs.start * LANES..inputs.end * LANES]));
        Self::with_weights(stored, Array::copied(&parts.concat()))
    }

    fn with_weights(stored: &Dense, weights: Array<i8>) -> Self {
        let depth = weights.len() / stored.scales.len();
        Self {
            runs: Runs::new(&weights, depth),
            weights,
            depth,
            scales: stored.scales.iter().map(|scale| 2.0 * scale).collect(),
            biases: stored.biases.clone(),
        }
    }

    pub fn width(&self) -> usize {
        self.scales.len()
    }

    /// The exact sums for some rows of inputs, before scales and biases.
    pub fn multiply(&self, cpu: Instructions, inputs: &[u8], sums: &mut [i32]) {
        cpu.multiply_in_runs(inputs, self.depth, &self.weights, &self.runs, sums);
    }

    #[inline(always)]
    pub fn apply(&self, cpu: Instructions, inputs: &[u8], outputs: &mut Matrix) {
        outputs.reshape(inputs.len() / self.depth, self.width());
        self.multiply(cpu, inputs, bytemuck::cast_slice_mut(outputs.all_mut()));
        for row in outputs.all_mut().chunks_exact_mut(self.width()) {
            let columns = self.scales.iter().zip(self.biases.iter());
            for (output, (scale, bias)) in row.iter_mut().zip(columns) {
                *output = output.to_bits() as i32 as f32 * scale + bias;
            }
        }
    }
}
