use serde::{Deserialize, Serialize};

/// What a model records of how it was built.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub rules: Vec<String>,
    pub trees: usize,
    pub tokens: usize,
    pub splits_hyphens: bool,
    pub seed: u64,
    /// Whom the training data is owed to.
    pub credit: String,
    pub tuning: Tuning,
}

/// How the guide's scores enter the chart, as found on held-out trees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    /// Weights against the Collins model's logarithms.
    pub span_weight: f32,
    pub head_weight: f32,
    pub tag_weight: f32,
    /// The least probabilities that the default preset admits.
    pub span_floor: f32,
    pub head_floor: f32,
}

impl Tuning {
    pub fn span_bonus(&self, log_odds: f32) -> f32 {
        let cap = crate::knob!("CAP2", 4.0f32);
        let x = log_odds + crate::knob!("BIAS", 0.5f32);
        self.span_weight * x / (1.0 + x.abs() / cap)
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            span_weight: 2.5,
            head_weight: 0.7,
            tag_weight: 1.5,
            span_floor: 0.01,
            head_floor: 0.01,
        }
    }
}
