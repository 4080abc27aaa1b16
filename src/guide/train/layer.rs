//! A bidirectional layer. Its two LSTMs share nothing, so each can have a thread.

use super::lstm::Lstm;
use crate::guide::{
    kernels::Instructions,
    math::add_scaled,
    matrix::Matrix,
    schedule::{Direction, Schedule},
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
        schedule: &Schedule,
        inputs: &Matrix,
        outputs: &mut Matrix,
    ) {
        for lstm in &mut self.0 {
            lstm.draw_masks(random);
        }
        self.both_ways(schedule, |lstm| lstm.forward(schedule, inputs));
        let hidden = self.0[0].outputs.width();
        outputs.reshape(schedule.tokens(), 2 * hidden);
        for (lstm, way) in self.0.iter().zip(Direction::BOTH) {
            for token in 0..schedule.tokens() {
                outputs.row_mut(token)[way.columns(hidden)]
                    .copy_from_slice(lstm.outputs.row(token));
            }
        }
    }

    /// Replaces the gradients of the outputs with those of the inputs, and adds to the gradient.
    #[inline(always)]
    pub fn backward(&mut self, schedule: &Schedule, grads: &mut Matrix) {
        self.both_ways(schedule, |lstm| lstm.backward(schedule, grads));
        grads.reset(schedule.tokens(), self.0[0].input_grads.width(), 0.0);
        for lstm in &self.0 {
            add_scaled(grads.all_mut(), 1.0, lstm.input_grads.all());
        }
    }

    fn both_ways(&mut self, schedule: &Schedule, work: impl Fn(&mut Lstm) + Sync) {
        let [rightward, leftward] = &mut self.0;
        if schedule.tokens() < THREAD_TOKENS {
            work(rightward);
            return work(leftward);
        }
        thread::scope(|scope| {
            scope.spawn(|| work(leftward));
            work(rightward);
        });
    }
}
