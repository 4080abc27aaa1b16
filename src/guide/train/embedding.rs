//! The vectors of the features. A batch touches few, so each row has its own Adagrad rate.

use super::corpus::Example;
use crate::guide::{
    features::{EMBEDDING, EMBEDDING_STEP, FEATURES, PATTERN, WORD, half},
    format::Writer,
    math::{add_scaled, dot, tanh},
    matrix::Matrix,
};
use fastrand::Rng;

/// The largest value that can be stored.
const LIMIT: f32 = i8::MAX as f32 * EMBEDDING_STEP;

const FIRST_SPREAD: f32 = 0.2;

/// The chances of hiding a sentence's case, any word, and any feature.
const HIDE_CASE: f32 = 0.1;
const HIDE_WORD: f32 = 0.2;
const HIDE_FEATURE: f32 = 0.15;

/// Rare words are hidden more: one seen this often, half the time more.
const RARITY: f32 = 2.0;

pub struct Embedding {
    pub value: Matrix,
    pub gradient: Matrix,
    squares: Vec<f32>,
    /// For each token of the batch, the rows that were not hidden.
    shown: Vec<[Option<u32>; FEATURES]>,
}

impl Embedding {
    pub fn new(features: usize, random: &mut Rng) -> Self {
        let mut value = Matrix::zeros(features, EMBEDDING);
        value
            .all_mut()
            .fill_with(|| FIRST_SPREAD * (random.f32() - 0.5));
        Self {
            value,
            gradient: Matrix::zeros(features, EMBEDDING),
            squares: vec![1e-4; features],
            shown: Vec::new(),
        }
    }

    /// Hides rare words often, so that the network learns what to do with new ones, and sometimes
    /// the case of a whole sentence.
    fn choose(&mut self, batch: &[Example], random: &mut Rng) {
        self.shown.clear();
        for example in batch {
            let is_lower_case = random.f32() < HIDE_CASE;
            for word in &example.words {
                let mut rows = word.rows;
                if is_lower_case {
                    rows[PATTERN] = word.lower_case_pattern;
                }
                if random.f32() < HIDE_WORD + RARITY / (RARITY + word.count as f32) {
                    rows[WORD] = None;
                }
                self.shown
                    .push(rows.map(|row| row.filter(|_| random.f32() >= HIDE_FEATURE)));
            }
        }
    }

    #[inline(always)]
    pub fn forward(&mut self, batch: &[Example], random: &mut Rng, outputs: &mut Matrix) {
        self.choose(batch, random);
        outputs.reset(self.shown.len(), 2 * EMBEDDING, 0.0);
        for (token, rows) in self.shown.iter().enumerate() {
            for (feature, row) in rows.iter().enumerate() {
                let Some(row) = *row else { continue };
                let sums = &mut outputs.row_mut(token)[half(feature)];
                add_scaled(sums, 1.0, self.value.row(row as usize));
            }
        }
        for output in outputs.all_mut() {
            *output = tanh(*output);
        }
    }

    #[inline(always)]
    pub fn backward(&mut self, outputs: &Matrix, slopes: &mut Matrix) {
        for (slope, output) in slopes.all_mut().iter_mut().zip(outputs.all()) {
            *slope *= 1.0 - output * output;
        }
        for (token, rows) in self.shown.iter().enumerate() {
            for (feature, row) in rows.iter().enumerate() {
                let Some(row) = *row else { continue };
                let slopes = &slopes.row(token)[half(feature)];
                add_scaled(self.gradient.row_mut(row as usize), 1.0, slopes);
            }
        }
    }

    /// Follows the gradient, and clears it.
    #[inline(always)]
    pub fn update(&mut self, rate: f32) {
        for &row in self.shown.iter().flatten().flatten() {
            let row = row as usize;
            let gradient = self.gradient.row_mut(row);
            let square = dot(gradient, gradient);
            if square == 0.0 {
                continue;
            }
            self.squares[row] += square / EMBEDDING as f32;
            let rate = rate / self.squares[row].sqrt();
            for (value, gradient) in self.value.row_mut(row).iter_mut().zip(gradient) {
                *value = (*value - rate * std::mem::take(gradient)).clamp(-LIMIT, LIMIT);
            }
        }
    }

    pub fn write(&self, writer: &mut Writer) {
        let round = |value: &f32| (value / EMBEDDING_STEP).round() as i8;
        writer.array(&self.value.all().iter().map(round).collect::<Vec<_>>());
    }
}
