//! A worker's memory of the probabilities that it has worked out.

use super::ModelData;
use lexhead_preprocess::draw::{Class, Draw};

/// A fixed array in which a new probability overwrites the older of two.
pub(crate) struct Probabilities {
    buckets: Vec<Bucket>,
    pub lookups: u64,
    pub misses: u64,
}

/// Whole 64-bit keys are kept, so the result does not depend on what the worker parsed before.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Bucket {
    keys: [u64; 2],
    values: [Estimate; 2],
}

/// What is remembered of a draw.
#[derive(Clone, Copy, Default)]
pub(crate) struct Estimate {
    pub log_prob: f32,
    /// Whether the outcome was seen with the very word that the draw is conditioned on.
    is_attested: bool,
}

impl Probabilities {
    /// A cache of about `size` probabilities; with 0, each is worked out afresh.
    pub fn new(size: usize) -> Self {
        Self {
            buckets: vec![Bucket::default(); size / 2],
            lookups: 0,
            misses: 0,
        }
    }

    /// The natural logarithm of a draw's probability.
    #[inline(always)]
    pub fn get(&mut self, model: &ModelData, draw: Draw) -> f32 {
        self.estimate(model, draw).log_prob
    }

    /// `get` for a modifier's word. Unless its `label` was attested, the context with the head
    /// word cannot be in the table, and the wait for memory is saved.
    #[inline(always)]
    pub fn get_after(&mut self, model: &ModelData, label: Estimate, word: Draw) -> f32 {
        debug_assert_eq!(word.class, Class::ModifierWord);
        let general = word.without_word().filter(|_| !label.is_attested);
        self.get(model, general.unwrap_or(word))
    }

    #[inline(always)]
    pub fn estimate(&mut self, model: &ModelData, draw: Draw) -> Estimate {
        self.lookups += 1;
        let key = draw.identity();
        let index = (((key >> 32) * self.buckets.len() as u64) >> 32) as usize;
        match self.buckets.get(index) {
            Some(bucket) if bucket.keys[0] == key => bucket.values[0],
            Some(bucket) if bucket.keys[1] == key => bucket.values[1],
            _ => self.work_out(model, &draw, key, index),
        }
    }

    /// The same as if the draw's word had never been seen: a guess that is nearly always at hand.
    #[inline(always)]
    pub fn guess(&mut self, model: &ModelData, draw: Draw) -> f32 {
        self.get(model, draw.without_word().unwrap_or(draw))
    }

    #[inline(never)]
    fn work_out(&mut self, model: &ModelData, draw: &Draw, key: u64, index: usize) -> Estimate {
        self.misses += 1;
        // The clamp keeps the searches' invariants even if the table is damaged.
        let log = |probability: f32| probability.clamp(f32::MIN_POSITIVE, 1.0).ln();
        // Many words share the lower levels, and most have no counts of their own to add.
        let lower = (draw.without_word().map(|general| (0, general)))
            .or_else(|| Some((1, draw.shared_level()?)));
        let mut is_attested = false;
        let log_prob = match lower {
            None => log(model.probability(draw)),
            Some((level, general)) => {
                model.prefetch(draw, level);
                let below = self.get(model, general);
                let counts = model.counts(draw, level);
                is_attested = level == 0 && counts.is_some_and(|counts| counts.outcome > 0);
                counts.map_or(below, |counts| log(counts.smooth(draw.class, below.exp())))
            }
        };
        let value = Estimate {
            log_prob,
            is_attested,
        };
        if let Some(bucket) = self.buckets.get_mut(index) {
            bucket.keys = [key, bucket.keys[0]];
            bucket.values = [value, bucket.values[0]];
        }
        value
    }
}
