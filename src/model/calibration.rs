//! From a tree's features to probabilities, by two logistic regressions.

use crate::Confidence;
use serde::{Deserialize, Serialize};

const PHRASE_FEATURES: usize = 12;
const NEWTON_STEPS: usize = 10;
/// Pulls the weights toward 0, as for a label that the held-out trees hardly have.
const PRIOR: f64 = 1.0;

/// What a tree's confidence is predicted from.
#[derive(Default)]
pub(crate) struct ConfidenceFeatures {
    /// For each constituent: its label's number, and its features.
    pub phrases: Vec<(usize, PhraseFeatures)>,
    /// The probability that the guide gave to phrases which the tree lacks.
    pub missing_mass: f32,
    pub words: usize,
}

/// What a constituent's confidence is predicted from.
#[derive(Clone, Copy)]
pub(crate) struct PhraseFeatures {
    /// The guide's, for this label over this span.
    pub log_odds: f32,
    pub length: usize,
    pub sentence_length: usize,
    pub is_unary: bool,
    /// Whether all its children are words.
    pub is_flat: bool,
    /// The guide's log probabilities of its first tag, its head's and its last, summed.
    pub tag_scores: f32,
    /// The wrong spans that the guide expects for each word of the sentence.
    pub expected_errors: f32,
}

impl PhraseFeatures {
    /// The inputs of the regression. Their order is part of the model's format.
    fn values(&self) -> [f32; PHRASE_FEATURES] {
        let bias = 1.0;
        let hinge = |knot: f32| (self.log_odds - knot).max(0.0);
        [
            bias,
            self.log_odds,
            hinge(0.0),
            hinge(2.0),
            hinge(5.0),
            (self.length as f32).ln(),
            (self.sentence_length as f32).ln(),
            f32::from(self.length == self.sentence_length),
            f32::from(self.is_unary),
            f32::from(self.is_flat),
            self.tag_scores,
            10.0 * self.expected_errors,
        ]
    }
}

/// A held-out tree's features, whether each constituent was right, and whether all of it was.
pub(crate) type Observation = (ConfidenceFeatures, Vec<bool>, bool);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Calibration {
    /// A weight for each feature, and then one for each label.
    phrase: Vec<f32>,
    sentence: Vec<f32>,
}

impl Calibration {
    pub fn fit(observations: &[Observation], labels: usize) -> Self {
        let phrases = observations
            .iter()
            .flat_map(|(features, right, _)| features.phrases.iter().zip(right));
        let row = |(&(label, features), &right): (&(usize, PhraseFeatures), &bool)| {
            let one_hot = (0..labels).map(|it| f32::from(it == label));
            (
                Vec::from_iter(features.values().into_iter().chain(one_hot)),
                right,
            )
        };
        let phrase = regress(&Vec::from_iter(phrases.map(row)));
        let mut own = Self {
            phrase,
            sentence: Vec::new(),
        };
        let row = |(features, _, right): &Observation| {
            (
                sentence_features(features, &own.of_phrases(features)).to_vec(),
                *right,
            )
        };
        own.sentence = regress(&Vec::from_iter(observations.iter().map(row)));
        own
    }

    pub fn apply(&self, features: &ConfidenceFeatures) -> Confidence {
        let constituents = self.of_phrases(features);
        let sentence = logistic(dot(
            &self.sentence,
            &sentence_features(features, &constituents),
        ));
        // A tree is right only if all its parts are.
        let sentence = constituents.iter().copied().fold(sentence, f32::min);
        Confidence {
            sentence,
            constituents,
        }
    }

    fn of_phrases(&self, features: &ConfidenceFeatures) -> Vec<f32> {
        let bias = |label: usize| {
            self.phrase
                .get(PHRASE_FEATURES + label)
                .copied()
                .unwrap_or(0.0)
        };
        let each = features.phrases.iter();
        each.map(|(label, features)| logistic(dot(&self.phrase, &features.values()) + bias(*label)))
            .collect()
    }
}

fn sentence_features(features: &ConfidenceFeatures, phrases: &[f32]) -> [f32; 6] {
    let log_all = phrases.iter().map(|it| it.max(1e-3).ln()).sum::<f32>();
    let least = phrases.iter().copied().fold(1.0, f32::min);
    let length = (features.words as f32).ln();
    [
        1.0,
        log_all.max(-8.0),
        (0.01 - log_all).ln(),
        least,
        features.missing_mass.min(3.0),
        length,
    ]
}

fn dot(weights: &[f32], features: &[f32]) -> f32 {
    weights
        .iter()
        .zip(features)
        .map(|(weight, feature)| weight * feature)
        .sum()
}

pub(crate) fn logistic(x: f32) -> f32 {
    1.0 / (1.0 + (-x).exp())
}

/// The weights under which the outcomes are likeliest, by Newton's method.
fn regress(rows: &[(Vec<f32>, bool)]) -> Vec<f32> {
    let width = rows.first().map_or(0, |row| row.0.len());
    let mut weights = vec![0.0f32; width];
    for _ in 0..NEWTON_STEPS {
        // The second derivatives, with the gradient as a last column.
        let mut system = vec![vec![0.0f64; width + 1]; width];
        for (at, equation) in system.iter_mut().enumerate() {
            (equation[at], equation[width]) = (PRIOR, -PRIOR * f64::from(weights[at]));
        }
        for (features, right) in rows {
            let share = logistic(dot(&weights, features));
            for (equation, feature) in system
                .iter_mut()
                .zip(features)
                .filter(|&(_, &feature)| feature != 0.0)
            {
                equation[width] += f64::from(feature * (f32::from(*right) - share));
                for (cell, other) in equation.iter_mut().zip(features) {
                    *cell += f64::from(feature * other * (share * (1.0 - share)).max(1e-3));
                }
            }
        }
        for pivot in 0..width {
            let own = system[pivot].clone();
            for (_, equation) in system
                .iter_mut()
                .enumerate()
                .filter(|&(row, _)| row != pivot)
            {
                let factor = equation[pivot] / own[pivot];
                for (cell, other) in equation.iter_mut().zip(&own) {
                    *cell -= factor * other;
                }
            }
        }
        for (at, (weight, equation)) in weights.iter_mut().zip(&system).enumerate() {
            *weight += (equation[width] / equation[at]) as f32;
        }
    }
    weights
}

#[test]
fn regression_finds_the_weights_that_made_the_data() {
    let mut random = fastrand::Rng::with_seed(1);
    let row = |_| {
        let feature = 6.0 * random.f32() - 3.0;
        (
            vec![1.0, feature],
            random.f32() < logistic(2.0 * feature - 1.0),
        )
    };
    let weights = regress(&Vec::from_iter((0..20_000).map(row)));
    assert!(
        (weights[0] + 1.0).abs() < 0.1 && (weights[1] - 2.0).abs() < 0.1,
        "{weights:?}"
    );
}
