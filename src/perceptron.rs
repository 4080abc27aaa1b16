//! An averaged perceptron over hashed features, whose weights are kept in a table.

use hashbrown::HashMap;
use lexhead_preprocess::store::{Table, TableBuilder};

/// Weights are stored as whole numbers, in this many parts of one update.
pub(crate) const SCALE: f32 = 16.0;

struct Weight {
    class: u32,
    now: i32,
    changes: u32,
    /// Each change times the step at which it was made, from which the average follows.
    timed: i64,
}

#[derive(Default)]
pub(crate) struct Learner {
    weights: HashMap<u64, Vec<Weight>>,
    /// The decisions made so far.
    pub steps: i64,
    is_closed: bool,
}

impl Learner {
    pub fn add_scores(&self, features: &[u64], scores: &mut [i32]) {
        for weight in features
            .iter()
            .filter_map(|it| self.weights.get(it))
            .flatten()
        {
            scores[weight.class as usize] += weight.now;
        }
    }

    pub fn adjust(&mut self, features: &[u64], class: u32, change: i32) {
        for &feature in features {
            if self.is_closed && !self.weights.contains_key(&feature) {
                continue;
            }
            let row = self.weights.entry(feature).or_default();
            let place = row
                .iter()
                .position(|it| it.class == class)
                .unwrap_or_else(|| {
                    row.push(Weight {
                        class,
                        now: 0,
                        changes: 0,
                        timed: 0,
                    });
                    row.len() - 1
                });
            row[place].now += change;
            row[place].changes += 1;
            row[place].timed += i64::from(change) * (self.steps + 1);
        }
    }

    /// Keeps at most so many features, those that changed most often, and takes no new one.
    /// Learning on with these loses less than pruning at the end would.
    pub fn close(&mut self, most: usize) {
        // Ties go by the low bits, since the high ones must stay even for the table's sake.
        let rank = |key: u64, row: &[Weight]| {
            (
                row.iter().map(|it| it.changes).sum::<u32>(),
                key.reverse_bits(),
            )
        };
        let mut ranks = Vec::from_iter(self.weights.iter().map(|(&key, row)| rank(key, row)));
        if let Some(cut) = ranks.len().checked_sub(most).filter(|&it| it > 0) {
            let least = *ranks.select_nth_unstable(cut).1;
            self.weights.retain(|&key, row| rank(key, row) >= least);
            self.is_closed = true;
        }
    }

    /// The averages that are at least `least`. The table's counts are the bits of signed numbers.
    pub fn finish(self, least: f64) -> TableBuilder {
        let mut table = TableBuilder::default();
        for (feature, row) in self.weights {
            for weight in row {
                let average = f64::from(weight.now) - weight.timed as f64 / (self.steps + 1) as f64;
                if average.abs() >= least {
                    let stored = (average * f64::from(SCALE)).round() as i32;
                    table.add(feature, weight.class, stored as u32);
                }
            }
        }
        table
    }
}

/// Adds each feature's stored weights to the scores of their classes.
#[inline]
pub(crate) fn add_scores(table: &Table, features: &[u64], scores: &mut [i32]) {
    for &feature in features.iter() {
        table.prefetch(feature);
    }
    for row in features.iter().filter_map(|&feature| table.get(feature)) {
        for (class, weight) in row.iter() {
            if let Some(score) = scores.get_mut(class as usize) {
                *score = score.wrapping_add(weight as i32);
            }
        }
    }
}
