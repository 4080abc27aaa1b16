//! A bidirectional layer. Its two LSTMs share nothing, so each can have a thread.

use super::lstm::Lstm;
use crate::guide::{
    kernels::Instructions,
    math::add_scaled,
    matrix::Matrix,
    steps::{Direction, Steps},
};
use fastrand::Rng;
use std::thread;

/// A smaller batch is not worth starting a thread.
const THREAD_TOKENS: usize = 200;

pub struct Layer(pub [Lstm; 2]);

impl Layer {
    pub fn new(
        cpu: Instructions,
        input: usize,
        hidden: usize,
        dropout: f32,
        random: &mut Rng,
    ) -> Self {
        Self(Direction::BOTH.map(|way| Lstm::new(cpu, input, hidden, way, dropout, random)))
    }

    pub fn forward(
        &mut self,
        random: &mut Rng,
        steps: &Steps,
        inputs: &Matrix,
        outputs: &mut Matrix,
    ) {
        self.0.iter_mut().for_each(|lstm| lstm.draw_masks(random));
        self.both_ways(steps, |lstm| lstm.forward(steps, inputs));
        let hidden = self.0[0].outputs.width();
        outputs.reshape(steps.tokens(), 2 * hidden);
        for (lstm, way) in self.0.iter().zip(Direction::BOTH) {
            for token in 0..steps.tokens() {
                outputs.row_mut(token)[way.columns(hidden)]
                    .copy_from_slice(lstm.outputs.row(token));
            }
        }
    }

    /// Replaces the slopes of the outputs with those of the inputs, and adds to the gradient.
    #[inline(always)]
    pub fn backward(&mut self, steps: &Steps, slopes: &mut Matrix) {
        self.both_ways(steps, |lstm| lstm.backward(steps, slopes));
        slopes.reset(steps.tokens(), self.0[0].input_slopes.width(), 0.0);
        for lstm in &self.0 {
            add_scaled(slopes.all_mut(), 1.0, lstm.input_slopes.all());
        }
    }

    fn both_ways(&mut self, steps: &Steps, work: impl Fn(&mut Lstm) + Sync) {
        if steps.tokens() < THREAD_TOKENS {
            return self.0.iter_mut().for_each(work);
        }
        let [rightward, leftward] = &mut self.0;
        thread::scope(|scope| {
            scope.spawn(|| work(leftward));
            work(rightward);
        });
    }
}
