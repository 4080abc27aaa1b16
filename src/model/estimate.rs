//! Witten-Bell smoothing over the back-off levels.

use super::ModelData;
use lexhead_preprocess::{
    draw::{Class, Draw},
    store::Row,
};

/// What the table holds for a draw at one level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub outcome: u32,
    pub context: u32,
    pub distinct: u32,
}

impl Counts {
    #[inline(always)]
    pub fn of(row: Row, outcome: u32) -> Self {
        Self {
            outcome: row.count(outcome),
            context: row.total(),
            distinct: row.distinct(),
        }
    }

    /// How many observations' worth of trust goes to the levels below.
    pub fn reserve(self, class: Class) -> f32 {
        match class {
            Class::Subcat => 5.0,
            Class::WordPrior => 1.0,
            _ => 5.0 * self.distinct.max(1) as f32,
        }
    }

    #[inline]
    pub fn smooth(self, class: Class, below: f32) -> f32 {
        let reserve = self.reserve(class);
        (self.outcome as f32 + reserve * below) / (self.context as f32 + reserve)
    }

    /// The logarithm of the share that goes to the levels below.
    #[inline]
    pub fn log_weight_below(self, class: Class) -> f32 {
        let reserve = self.reserve(class);
        (reserve / (self.context as f32 + reserve)).ln()
    }

    /// `smooth` on logarithms.
    #[inline]
    pub fn log_smooth(self, class: Class, below: f32) -> f32 {
        match self.outcome {
            0 => below + self.log_weight_below(class),
            _ => log(self.smooth(class, below.exp())),
        }
    }
}

/// The clamp keeps the searches' invariants even if the table is damaged.
#[inline]
pub(super) fn log(probability: f32) -> f32 {
    probability.clamp(f32::MIN_POSITIVE, 1.0).ln()
}

impl ModelData {
    /// The counts at one level, unless its context was never seen.
    #[inline]
    pub fn counts(&self, draw: &Draw, level: usize) -> Option<Counts> {
        self.counts_under(draw.key(level)?, draw.outcome)
    }

    /// The counts of a back-off level whose key is at hand.
    #[inline(always)]
    pub fn counts_under(&self, key: u64, outcome: u32) -> Option<Counts> {
        Some(Counts::of(self.events.get(key)?, outcome))
    }

    #[inline(always)]
    pub fn prefetch(&self, draw: &Draw, level: usize) {
        if let Some(key) = draw.key(level) {
            self.events.prefetch(key);
        }
    }

    /// Below the last level lies an even spread over all that the class could draw, so nothing
    /// is impossible and no distribution sums to more than 1.
    pub fn floor(&self, class: Class) -> f32 {
        let labels = self.grammar.label_count() as f32;
        let tags = self.grammar.tag_count() as f32;
        1.0 / match class {
            Class::TopLabel | Class::ModifierLabel => labels * tags + 1.0,
            Class::Head | Class::LabelPrior => labels,
            Class::NextTag | Class::WordPrior => tags + 1.0,
            Class::Subcat => 1e4,
            _ => self.lexicon.outcomes() as f32 + 1.0,
        }
    }

    #[inline]
    pub fn probability(&self, draw: &Draw) -> f32 {
        // All levels are asked for first, so that their waits for memory overlap.
        let keys = [draw.key(0), draw.key(1), draw.key(2)];
        for &key in keys.iter().flatten() {
            self.events.prefetch(key);
        }
        let mut probability = self.floor(draw.class);
        for &key in keys.iter().rev().flatten() {
            if let Some(counts) = self.counts_under(key, draw.outcome) {
                probability = counts.smooth(draw.class, probability);
            }
        }
        probability
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_are_mixed_as_collins_mixes_them() {
        let mut estimate = 0.0;
        for ((outcome, context, distinct), expected) in [
            ((100, 1000, 10), 0.095238),
            ((5, 20, 4), 0.172619),
            ((1, 2, 2), 0.227183),
        ] {
            let counts = Counts {
                outcome,
                context,
                distinct,
            };
            estimate = counts.smooth(Class::Head, estimate);
            assert!((estimate - expected).abs() < 1e-6);
        }
    }
}
