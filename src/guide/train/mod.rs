//! Learns a guide from trees, by gradient descent.

mod choices;
mod corpus;
mod dropout;
mod embedding;
mod example;
mod graft;
mod layer;
mod linear;
mod lstm;
mod network;
mod packing;
mod parameter;
mod product;
mod spans;
mod syllabus;
mod teaching;
mod vocabulary;

pub use corpus::{Corpus, Symbols};
pub use teaching::{Silver, WordVector};

use super::{kernels::Instructions, shape::Shape};
use crate::Result;
use embedding::Embedding;
use network::Network;
use parameter::Update;
use syllabus::Syllabus;

const RATE: f32 = 0.006;
const EMBEDDING_RATE: f32 = 0.2;
const WEIGHT_DECAY: f32 = 0.02;

/// A guide in training. The result depends only on the arguments of [`Trainer::new`] and on the
/// machine's instruction set.
pub struct Trainer<'a> {
    corpus: &'a Corpus<'a>,
    syllabus: Syllabus<'a>,
    network: Network,
    round: usize,
    step: i32,
}

impl<'a> Trainer<'a> {
    pub fn new(corpus: &'a Corpus, shape: Shape, seed: u64) -> Self {
        let shape = shape.fitted(corpus.gold_tokens + corpus.silver_tokens);
        let sizes = shape.sizes(corpus.tags.len(), corpus.labels.len());
        let random = &mut fastrand::Rng::with_seed(seed);
        // Silver trees are read only a few times, so they need less noise to keep them fresh.
        let noise = corpus.gold_share();
        let embedding = Embedding::new(corpus, noise, random);
        let dropout = noise * shape.dropout;
        Self {
            corpus,
            syllabus: Syllabus::new(corpus, shape, seed),
            network: Network::new(Instructions::default(), sizes, embedding, dropout, random),
            round: 0,
            step: 0,
        }
    }

    /// The work done and the work in all, in units that compare between guides.
    pub fn work(&self) -> (f64, f64) {
        let all = (self.syllabus.tokens * self.network.sizes.cost()) as f64;
        let share = self.round as f64 / self.syllabus.rounds.max(1) as f64;
        (share * all, all)
    }

    pub fn is_done(&self) -> bool {
        self.round >= self.syllabus.rounds
    }

    /// Learns from the next round of sentences, which takes seconds.
    pub fn advance(&mut self) -> Result<()> {
        let random = &mut self.syllabus.random(self.round);
        let batches = self.syllabus.batches(self.round, random)?;
        for (index, batch) in batches.iter().enumerate() {
            let rounds_done = self.round as f32 + (index as f32 + 0.5) / batches.len() as f32;
            let pace = pace(rounds_done / self.syllabus.rounds as f32);
            self.step = self.step.saturating_add(1);
            self.network.learn(batch, random);
            let update = Update::new(self.step, pace * RATE, WEIGHT_DECAY);
            self.network.update(update, pace * EMBEDDING_RATE);
        }
        self.round += 1;
        Ok(())
    }

    /// All that has changed since [`Trainer::new`].
    pub fn state(&mut self) -> Vec<u8> {
        let mut state = bytemuck::bytes_of(&[self.round as u32, self.step as u32]).to_vec();
        for values in self.network.state() {
            state.extend_from_slice(bytemuck::cast_slice(values));
        }
        state
    }

    /// Takes up the state of a trainer with the same arguments. One of another size is ignored.
    pub fn restore(&mut self, state: &[u8]) {
        let size: usize = self.network.state().map(|it| size_of_val(it)).sum();
        let Some((counters, mut rest)) = state.split_at_checked(8).filter(|it| it.1.len() == size)
        else {
            return;
        };
        let [round, step]: [u32; 2] = bytemuck::pod_read_unaligned(counters);
        (self.round, self.step) = (round as usize, step as i32);
        for values in self.network.state() {
            let stored;
            (stored, rest) = rest.split_at(size_of_val(values));
            bytemuck::cast_slice_mut(values).copy_from_slice(stored);
        }
    }

    /// The bytes of the guide.
    pub fn store(&self) -> Vec<u8> {
        self.network.store(self.corpus)
    }
}

/// The share of the full learning rate, when this share of training is done. The long fall to zero
/// averages out the noise of the batches.
fn pace(done: f32) -> f32 {
    (done / 0.02).min((1.0 - done) / 0.8).clamp(0.0, 1.0)
}
