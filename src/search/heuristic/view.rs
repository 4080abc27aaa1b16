//! Tasks and edges as a caller sees them.

use super::{Criterion, criteria::COUNT};
use crate::chart::{Edge, EdgeId, Phase, Steps};
use serde::Serialize;

/// The step that a task takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TaskKind {
    /// Enters one reading of a word.
    Seed,
    /// Opens a phrase over its head child.
    Project,
    /// Adds an inactive edge to the active one beside it.
    Join,
    /// Ends the open side of an active edge.
    Stop,
    /// Takes an inactive edge over the whole input as a parse.
    Finish,
}

/// Where an edge can still grow. A phrase grows from its head, first to the right and then to the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Growth {
    /// It takes modifiers on the right.
    Right,
    /// It has stopped on the right, and takes modifiers on the left.
    Left,
    /// The edge is inactive.
    Complete,
}

/// An edge in the chart, or one that a task would add.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChartEdge {
    /// The position at which it begins.
    pub start: usize,
    /// Exclusive.
    pub end: usize,
    /// The model's label for the phrase, such as `NPB` or `NP-A`, or a word's tag.
    pub label: String,
    /// Where it can still grow.
    pub growth: Growth,
    /// Where the head word begins.
    pub head: usize,
    /// The head word.
    pub word: String,
    /// The head word's tag.
    pub tag: String,
    /// The kinds of complement that the open side still needs.
    pub needs: Vec<String>,
    /// The place in the chart of the edge that this one continues; `None` for a word.
    pub source: Option<usize>,
    /// The place in the chart of the edge that was joined to it.
    pub modifier: Option<usize>,
    /// The Collins model's inside log probability.
    pub log_prob: f32,
    /// `log_prob` plus the scores of the guide or the lattice.
    pub score: f32,
    /// The value of the task that makes it.
    pub weight: f32,
}

/// One step that the search can take.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Task {
    /// Tasks are numbered as they arise.
    pub id: usize,
    /// Which of the chart's steps it takes.
    pub kind: TaskKind,
    /// What it makes. Its `weight` is the task's value, which is 0 while a closure is judging it.
    pub edge: ChartEdge,
    /// The inactive edge of a join.
    pub modifier: Option<ChartEdge>,
    pub(super) criteria: [Option<f32>; COUNT],
}

impl Task {
    /// A criterion's value for this task; `None` where it is undefined.
    pub fn criterion(&self, criterion: Criterion) -> Option<f32> {
        self.criteria[criterion as usize]
    }
}

impl ChartEdge {
    pub(super) fn new(edge: &Edge, weight: f32, steps: &Steps, words: &[String]) -> Self {
        let model = steps.model.data();
        let state = &edge.state;
        let parent = || model.grammar.production(state.production).parent;
        let (growth, label) = match state.phase {
            Phase::Right => (Growth::Right, parent()),
            Phase::Left => (Growth::Left, parent()),
            Phase::Complete => (Growth::Complete, state.label),
        };
        let needs = model
            .language
            .rules
            .slot_names()
            .zip(0..)
            .flat_map(|(name, slot)| std::iter::repeat_n(name.into(), state.subcat.count(slot)));
        let place = |id: EdgeId| (id != EdgeId::NONE).then(|| id.index());
        let head = steps.space.leaf(state.head);
        Self {
            start: edge.start.into(),
            end: edge.end.into(),
            label: model.grammar.name(label).to_owned(),
            growth,
            head: head.start.into(),
            word: words[head.token as usize].clone(),
            tag: model.grammar.name(head.lexeme.tag.label()).to_owned(),
            needs: needs.collect(),
            source: place(edge.source),
            modifier: place(edge.modifier),
            log_prob: edge.log_prob,
            score: edge.score,
            weight,
        }
    }
}
