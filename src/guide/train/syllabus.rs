//! The order of training: rounds, each a fair sample of the gold and the silver trees.
//!
//! A round depends only on its number and the seed, so training can stop and go on between any two.

use super::{corpus::Corpus, example::Example, graft::Grafter};
use crate::{Result, guide::shape::Shape};
use fastrand::Rng;
use lexhead_preprocess::draw::scramble;

const ROUND_TOKENS: usize = 100_000;
const BATCH_TOKENS: usize = 600;
/// Gold is read at least this many times as often as silver.
const GOLD_WEIGHT: f32 = 1.5;
/// The chance of a graft in a silver sentence of at most so many words. Commands and questions are
/// short, and raw text shows few of the words that they can hold.
const SILVER_GRAFT: f32 = 0.4;
const SHORT: usize = 14;
/// The chance that a sentence loses its final mark.
const UNMARKED: f32 = 0.15;

pub struct Syllabus<'a> {
    corpus: &'a Corpus<'a>,
    grafter: Grafter<'a>,
    seed: u64,
    /// How many gold trees and silver blocks are read in all, counting each reading.
    gold_readings: usize,
    silver_readings: usize,
    batch_tokens: usize,
    pub rounds: usize,
    /// About how many tokens are read in all.
    pub tokens: usize,
}

impl<'a> Syllabus<'a> {
    pub fn new(corpus: &'a Corpus, shape: Shape, seed: u64) -> Self {
        let silver_passes = shape.silver_passes;
        let mut gold_passes = shape.passes * corpus.gold_share();
        if corpus.silver_tokens > 0 {
            gold_passes = gold_passes.max(GOLD_WEIGHT * silver_passes);
        }
        let times = |passes: f32, count: usize| (f64::from(passes) * count as f64).ceil() as usize;
        let tokens =
            times(gold_passes, corpus.gold_tokens) + times(silver_passes, corpus.silver_tokens);
        let all_tokens = corpus.gold_tokens + corpus.silver_tokens;
        Self {
            corpus,
            grafter: Grafter::new(&corpus.gold, corpus.vocabulary.places()),
            seed,
            gold_readings: times(gold_passes, corpus.gold.len()),
            silver_readings: times(silver_passes, corpus.silver.blocks),
            batch_tokens: (all_tokens / 100).clamp(16, BATCH_TOKENS),
            rounds: tokens.div_ceil(all_tokens.clamp(1, ROUND_TOKENS)),
            tokens,
        }
    }

    /// The random numbers of one round.
    pub fn random(&self, round: usize) -> Rng {
        Rng::with_seed(scramble(self.seed) ^ round as u64)
    }

    /// A round's sentences, some of them varied.
    fn examples(&self, round: usize, random: &mut Rng) -> Result<Vec<Example>> {
        let corpus = self.corpus;
        let places = corpus.vocabulary.places();
        let mut examples = Vec::new();
        for index in self.share(round, corpus.gold.len(), self.gold_readings) {
            examples.push(self.grafter.vary(&corpus.gold[index], random));
        }
        let mut silver = Vec::new();
        for block in self.share(round, corpus.silver.blocks, self.silver_readings) {
            silver.extend(
                (corpus.silver.read)(block)?
                    .iter()
                    .map(|it| corpus.example(it)),
            );
        }
        let grafter = Grafter::new(&silver, places);
        for example in &silver {
            let is_host = example.words.len() <= SHORT && random.f32() < SILVER_GRAFT;
            let grafted = is_host.then(|| grafter.graft(example, random)).flatten();
            examples.push(grafted.unwrap_or_else(|| example.clone()));
        }
        if let Some(tag) = corpus.final_mark {
            let chosen = examples.iter_mut().filter(|_| random.f32() < UNMARKED);
            chosen.for_each(|example| example.drop_final_mark(tag, places));
        }
        Ok(examples)
    }

    /// A round's sentences, in batches of similar lengths.
    pub fn batches(&self, round: usize, random: &mut Rng) -> Result<Vec<Vec<Example>>> {
        let mut examples = self.examples(round, random)?;
        examples.sort_by_cached_key(|example| (example.words.len() + 4) * random.usize(256..512));
        let (mut batches, mut tokens) = (Vec::new(), usize::MAX);
        for example in examples {
            if tokens >= self.batch_tokens {
                batches.push(Vec::new());
                tokens = 0;
            }
            tokens += example.words.len();
            batches.last_mut().expect("just pushed").push(example);
        }
        random.shuffle(&mut batches);
        Ok(batches)
    }

    /// A round's part of `readings` from `items`, which are shuffled anew for each pass.
    fn share(&self, round: usize, items: usize, readings: usize) -> Vec<usize> {
        let mut order = Vec::new();
        let read = |reading: usize| {
            if order.is_empty() || reading.is_multiple_of(items) {
                order = Vec::from_iter(0..items);
                self.random(!(reading / items)).shuffle(&mut order);
            }
            order[reading % items]
        };
        let start = |round: usize| readings * round / self.rounds;
        (start(round)..start(round + 1)).map(read).collect()
    }
}
