//! What a strategy can know of a task. Each criterion lies between 0 and 1, or is undefined.

use super::TaskKind;
use crate::{
    Error, Result,
    chart::{Edge, EdgeId, Forest, Phase, Steps},
    search::options::named,
};
use lexhead_preprocess::draw::Draw;
use std::{fmt, str::FromStr};

/// A step or a word that is this unlikely, in natural logarithms, has the value 0.
const RANGE: f32 = 12.0;

/// The eight criteria of Haugeneder and Gehrke, and the guide's score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    Rule,
    Reading,
    Complexity,
    Hypothesis,
    Active,
    InactiveSpan,
    ActiveSpan,
    ItemsLeft,
    Guide,
}

pub(super) const COUNT: usize = Criterion::ALL.len();

impl Criterion {
    pub const ALL: &[Self] = &[
        Self::Rule,
        Self::Reading,
        Self::Complexity,
        Self::Hypothesis,
        Self::Active,
        Self::InactiveSpan,
        Self::ActiveSpan,
        Self::ItemsLeft,
        Self::Guide,
    ];

    /// Its name in expressions and strategy files.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it measures, in a line.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Rule => ("rule", "How plausible the step is to the grammar"),
            Self::Reading => ("reading", "How likely the inactive edge's head tag is"),
            Self::Complexity => ("complexity", "How simple the inactive edge's structure is"),
            Self::Hypothesis => ("hypothesis", "How well the words scored in a lattice"),
            Self::Active => ("active", "The weight of the edge that the task continues"),
            Self::InactiveSpan => ("inactive_span", "The inactive edge's share of the input"),
            Self::ActiveSpan => ("active_span", "The continued edge's share of the input"),
            Self::ItemsLeft => ("items_left", "How little is left, once past the threshold"),
            Self::Guide => ("guide", "How likely the guide finds the step"),
        }
    }
}

impl FromStr for Criterion {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named("a criterion", Self::ALL, Self::name, name)
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// What is known of an edge in the chart.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// The value of the task that made it.
    weight: f32,
    words: f32,
    phrases: f32,
    depth: f32,
    /// The sum of its leaves' bonuses.
    bonus: f32,
}

/// Works out the criteria for one input.
pub(super) struct Judge {
    facts: Vec<Facts>,
    /// For each leaf, its share of its word's probability.
    readings: Vec<f32>,
    /// For each position, the share of all leaves that end by it, and that start at or after it.
    left: Vec<[f32; 2]>,
    is_lattice: bool,
}

impl Judge {
    pub fn new(steps: &Steps, is_lattice: bool) -> Self {
        let (leaves, mut readings) = (&steps.space.leaves, Vec::new());
        for word in leaves.chunk_by(|a, b| a.token == b.token) {
            let scores = (word.iter()).map(|leaf| leaf.bonus + leaf.tag_prior + leaf.word_prior);
            let best = scores.clone().fold(f32::MIN, f32::max);
            let total: f32 = scores.clone().map(|score| (score - best).exp()).sum();
            readings.extend(scores.map(|score| (score - best).exp() / total));
        }
        let share = |count: usize| count as f32 / leaves.len() as f32;
        let left = (0..=steps.space.length as u16).map(|position| {
            let after = leaves.iter().filter(|leaf| leaf.start >= position);
            [
                leaves.partition_point(|leaf| leaf.end <= position),
                after.count(),
            ]
            .map(share)
        });
        Self {
            facts: Vec::new(),
            readings,
            left: left.collect(),
            is_lattice,
        }
    }

    pub fn weight(&self, id: EdgeId) -> f32 {
        self.facts[id.index()].weight
    }

    /// Takes note of the next edge of the chart.
    pub fn enter(&mut self, edge: &Edge, weight: f32) {
        let facts = self.facts_of(edge);
        self.facts.push(Facts { weight, ..facts });
    }

    fn facts_of(&self, edge: &Edge) -> Facts {
        let Some(source) = self.facts.get(edge.source.index()) else {
            return Facts {
                words: 1.0,
                bonus: edge.score,
                ..Facts::default()
            };
        };
        let modifier = (self.facts.get(edge.modifier.index()).copied()).unwrap_or_default();
        let completed = f32::from(edge.state.phase == Phase::Complete);
        Facts {
            weight: 0.0,
            words: source.words + modifier.words,
            phrases: source.phrases + modifier.phrases + completed,
            depth: source.depth.max(modifier.depth) + completed,
            bonus: source.bonus + modifier.bonus,
        }
    }

    /// The criteria of the task that makes this edge.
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
        let continued = self.facts.get(made.source.index());
        let share = |edge: &Edge| f32::from(edge.end - edge.start) / steps.space.length as f32;
        let left = self.left[usize::from(made.start)][0] + self.left[usize::from(made.end)][1];
        let simplicity = |facts: Facts| facts.words / (facts.words + facts.phrases + facts.depth);
        let whole = self.facts_of(made);
        let (inactive_span, active_span) = (inactive.map(share), share(made));
        [
            continued.map(|_| scaled(plausibility(kind, made, forest, steps))),
            inactive.map(|edge| self.readings[usize::from(edge.state.head)]),
            inactive.map(|edge| simplicity(self.facts_of(edge))),
            (self.is_lattice).then(|| scaled(whole.bonus / whole.words)),
            continued.map(|facts| facts.weight),
            inactive_span,
            continued.map(|_| active_span),
            (left <= threshold).then_some(1.0 - left),
            guide(kind, made, forest, steps).map(scaled),
        ]
    }
}

fn scaled(log: f32) -> f32 {
    (1.0 + log / RANGE).clamp(0.0, 1.0)
}

/// The step's log probability, without what a word that it draws would cost anywhere.
fn plausibility(kind: TaskKind, made: &Edge, forest: &Forest, steps: &mut Steps) -> f32 {
    let (model, head) = (steps.model.parts(), steps.space.leaf(made.state.head));
    let own = made.log_prob - forest[made.source].log_prob;
    match kind {
        TaskKind::Project => {
            let parent = model.grammar.production(made.state.production).parent;
            own + (steps.cache).get(model, Draw::label_prior(parent, head.lexeme))
        }
        TaskKind::Join => {
            let modifier = &forest[made.modifier];
            own - modifier.log_prob - steps.space.leaf(modifier.state.head).word_prior
        }
        TaskKind::Finish => own - head.word_prior,
        TaskKind::Seed | TaskKind::Stop => own,
    }
}

/// What the step loses, in the guide's eyes, of the best that its edge could still become.
fn guide(kind: TaskKind, made: &Edge, forest: &Forest, steps: &Steps) -> Option<f32> {
    let earned = |edge: &Edge| edge.score - edge.log_prob;
    let outlook = |edge: &Edge| earned(edge) + edge.prior;
    steps.space.guidance.is_set().then(|| match kind {
        TaskKind::Seed => made.score,
        TaskKind::Finish => earned(made) - earned(&forest[made.source]),
        TaskKind::Project | TaskKind::Stop => outlook(made) - outlook(&forest[made.source]),
        TaskKind::Join => {
            outlook(made) - outlook(&forest[made.source]) - earned(&forest[made.modifier])
        }
    })
}
