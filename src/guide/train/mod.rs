//! Learns a guide from a treebank.

mod choices;
mod corpus;
mod dropout;
mod embedding;
mod graft;
mod layer;
mod linear;
mod lstm;
mod network;
mod packing;
mod parameter;
mod product;
mod spans;

use super::{kernels::Instructions, shape::Shape};
use crate::Tree;
use corpus::Corpus;
use graft::Grafter;
use network::Network;
use parameter::Update;

const RATE: f32 = 0.006;
const EMBEDDING_RATE: f32 = 0.2;
const WEIGHT_DECAY: f32 = 0.02;
const BATCH_TOKENS: usize = 600;

/// Returns the bytes of a guide, whose tags and labels are numbered as in the lists.
///
/// The trees must have heads. `progress` is given counts that add up to [`Shape::work`]. The result
/// depends only on the arguments and on the machine's instruction set.
pub fn train(
    trees: &[Tree],
    tags: &[String],
    labels: &[String],
    shape: Shape,
    seed: u64,
    progress: &(dyn Fn(u64) + Sync),
) -> Vec<u8> {
    let corpus = Corpus::new(trees, tags, labels);
    let shape = shape.fitted(corpus.tokens);
    let sizes = shape.sizes(tags.len(), labels.len());
    let mut random = fastrand::Rng::with_seed(seed);
    let (cpu, features) = (Instructions::default(), corpus.keys.len());
    let mut network = Network::new(cpu, sizes, features, shape.dropout, &mut random);

    let grafter = Grafter::new(&corpus.examples);
    let batch_size = (corpus.tokens / 100).clamp(16, BATCH_TOKENS);
    let (mut step, mut done) = (0, 0);
    for _ in 0..shape.passes {
        for batch in corpus.batches(batch_size, &mut random) {
            let tokens: usize = batch.iter().map(|example| example.words.len()).sum();
            let pace = pace((done + tokens / 2) as f32 / (shape.passes * corpus.tokens) as f32);
            (step, done) = (step + 1, done + tokens);
            let vary = |example| grafter.vary(example, &mut random);
            let batch: Vec<_> = batch.into_iter().map(vary).collect();
            network.learn(&batch, &mut random);
            let update = Update::new(step, pace * RATE, WEIGHT_DECAY);
            network.update(update, pace * EMBEDDING_RATE);
            progress(tokens as u64);
        }
    }
    network.store(&corpus)
}

/// The share of the full learning rate, when this share of training is done. The long fall to zero
/// averages out the noise of the batches.
fn pace(done: f32) -> f32 {
    (done / 0.02).min((1.0 - done) / 0.8).clamp(0.0, 1.0)
}
