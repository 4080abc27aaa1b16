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
        /// The guide is surer than it should be, so its log-odds are squashed to under this.
        const CAP: f32 = 4.0;
        /// The Collins model prefers trees with few brackets.
        const BIAS: f32 = 0.2;
        let log_odds = log_odds + BIAS;
        self.span_weight * log_odds / (1.0 + log_odds.abs() / CAP)
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            span_weight: 2.5,
            head_weight: 1.2,
            tag_weight: 1.5,
            span_floor: 0.025,
            head_floor: 0.025,
        }
    }
}
