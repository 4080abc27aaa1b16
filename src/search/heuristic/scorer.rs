//! Works out the criteria of each task.

use super::{TaskKind, criteria::COUNT};
use crate::{
    chart::{Edge, EdgeId, Forest, Leaf, Phase, Steps},
    search::outside::Rewards,
};
use allocator_api2::alloc::Global;
use lexhead_preprocess::draw::Draw;

/// The natural logarithm that takes a value half way to its limit.
const SCALE: f32 = 24.0;
/// How much likelier a word usually is in a plausible phrase than alone, as a natural logarithm.
const CONTEXT: f32 = 2.0;

/// What is known of an edge.
#[derive(Clone, Copy, Default)]
struct EdgeFeatures {
    /// The value of the task that made it.
    weight: f32,
    words: f32,
    phrases: f32,
    depth: f32,
    /// The sum of its leaves' bonuses.
    bonus: f32,
    /// The log probability that a plausible phrase of its words would have.
    par: f32,
}

pub(super) struct CriteriaScorer {
    /// For each edge of the chart.
    facts: Vec<EdgeFeatures>,
    /// For each leaf: its share of its word's probability, and its word's part of `par`.
    readings: Vec<(f32, f32)>,
    /// For each position, the share of all leaves that end by it, and that start at or after it.
    left: Vec<[f32; 2]>,
    rewards: Rewards<Global>,
    is_lattice: bool,
}

impl CriteriaScorer {
    pub fn new(steps: &Steps, is_lattice: bool) -> Self {
        let leaves = &steps.space.leaves;
        let mut readings = Vec::new();
        let prior = |leaf: &Leaf| leaf.tag_prior + leaf.word_prior;
        for word in leaves.chunk_by(|a, b| a.token == b.token) {
            let par = word.iter().map(prior).fold(f32::MIN, f32::max) + CONTEXT;
            let scores = word.iter().map(|leaf| leaf.bonus + prior(leaf));
            let best = scores.clone().fold(f32::MIN, f32::max);
            let total: f32 = scores.clone().map(|score| (score - best).exp()).sum();
            readings.extend(scores.map(|score| ((score - best).exp() / total, par)));
        }
        let left = (0..=steps.space.length as u16).map(|position| {
            let before = leaves.partition_point(|leaf| leaf.end <= position);
            let after = leaves.iter().filter(|leaf| leaf.start >= position).count();
            [before, after].map(|count| count as f32 / leaves.len() as f32)
        });
        Self {
            facts: Vec::new(),
            readings,
            left: left.collect(),
            rewards: Rewards::new(steps, Global),
            is_lattice,
        }
    }

    pub fn weight(&self, id: EdgeId) -> f32 {
        self.facts[id.index()].weight
    }

    /// Takes note of the next edge of the chart.
    pub fn enter(&mut self, edge: &Edge, weight: f32) {
        let facts = self.features_of(edge);
        self.facts.push(EdgeFeatures { weight, ..facts });
    }

    fn features_of(&self, edge: &Edge) -> EdgeFeatures {
        let Some(source) = self.facts.get(edge.source.index()) else {
            return EdgeFeatures {
                words: 1.0,
                bonus: edge.score,
                par: self.readings[usize::from(edge.state.head)].1,
                ..EdgeFeatures::default()
            };
        };
        let modifier = self
            .facts
            .get(edge.modifier.index())
            .copied()
            .unwrap_or_default();
        let completed = f32::from(edge.state.phase == Phase::Complete);
        EdgeFeatures {
            weight: 0.0,
            words: source.words + modifier.words,
            phrases: source.phrases + modifier.phrases + completed,
            depth: source.depth.max(modifier.depth) + completed,
            bonus: source.bonus + modifier.bonus,
            par: source.par + modifier.par,
        }
    }

    /// The criteria of the task that makes this edge, in the order of `Criterion::ALL`.
    pub fn criteria(
        &self,
        kind: TaskKind,
        made: &Edge,
        forest: &Forest,
        steps: &mut Steps,
        threshold: f32,
    ) -> [Option<f32>; COUNT] {
        let inactive = match kind {
            TaskKind::Seed => Some(made),
            TaskKind::Project | TaskKind::Finish => Some(&forest[made.source]),
            TaskKind::Join => Some(&forest[made.modifier]),
            TaskKind::Stop => None,
        };
        let facts = self.features_of(made);
        let is_whole = kind == TaskKind::Finish;
        let log_prob = made.log_prob + if is_whole { 0.0 } else { prior(made, steps) };
        let share = |edge: &Edge| f32::from(edge.end - edge.start) / steps.space.length as f32;
        let left = self.left[usize::from(made.start)][0] + self.left[usize::from(made.end)][1];
        let simplicity =
            |facts: EdgeFeatures| facts.words / (facts.words + facts.phrases + facts.depth);
        let regret = || {
            let to_come = self.rewards.to_come(made, &steps.model.data().grammar);
            made.score - made.log_prob + if is_whole { 0.0 } else { to_come } - self.rewards.total
        };
        [
            Some(0.5 + 0.5 * squashed(log_prob - facts.par)),
            inactive.map(|edge| self.readings[usize::from(edge.state.head)].0),
            inactive.map(|edge| simplicity(self.features_of(edge))),
            self.is_lattice.then(|| 1.0 + squashed(facts.bonus)),
            self.facts
                .get(made.source.index())
                .map(|source| source.weight),
            inactive.map(share),
            Some(share(made)),
            (left <= threshold).then_some(1.0 - left),
            steps
                .space
                .guidance
                .is_set()
                .then(|| 1.0 + squashed(regret().min(0.0))),
        ]
    }
}

/// Brings a logarithm between -1 and 1.
fn squashed(log: f32) -> f32 {
    log / (log.abs() + SCALE)
}

/// The log probability of an edge's head word and label, with no context.
fn prior(edge: &Edge, steps: &mut Steps) -> f32 {
    let model = steps.model.data();
    let state = &edge.state;
    let head = steps.space.leaf(edge.state.head);
    let label = match state.phase {
        _ if state.is_leaf() => return head.tag_prior + head.word_prior,
        Phase::Complete => model.grammar.traits(state.label).unmarked,
        _ => model.grammar.production(state.production).parent,
    };
    head.tag_prior
        + head.word_prior
        + steps
            .cache
            .get(model, Draw::label_prior(label, head.lexeme))
}
