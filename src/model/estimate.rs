//! Witten-Bell smoothing over the back-off levels.

use super::ModelData;
use lexhead_preprocess::draw::{Class, Draw};

/// What the table holds for a draw at one level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub outcome: u32,
    pub context: u32,
    pub distinct: u32,
}

impl Counts {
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
}

impl ModelData {
    /// The counts at one level, unless its context was never seen.
    #[inline]
    pub fn counts(&self, draw: &Draw, level: usize) -> Option<Counts> {
        let row = self.events.get(draw.key(level)?)?;
        Some(Counts {
            outcome: row.count(draw.outcome),
            context: row.total(),
            distinct: row.distinct(),
        })
    }

    #[inline]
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
        // The rarest context comes first, so that its wait for memory overlaps the other two.
        let levels = [0, 1, 2].map(|level| self.counts(draw, level));
        (levels.iter().rev().flatten()).fold(self.floor(draw.class), |below, counts| {
            counts.smooth(draw.class, below)
        })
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
