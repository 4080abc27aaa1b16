//! What a strategy can know of a task. Each criterion lies between 0 and 1, or is undefined.

use crate::choices::choices;

/// The eight criteria of Haugeneder and Gehrke, and the guide's score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    /// How probable the new edge is, against its words alone.
    Rule,
    /// The share of its word's probability that the inactive edge's head tag has.
    Reading,
    /// How few phrases and levels the inactive edge has for its words.
    Complexity,
    /// A lattice's scores of the new edge's words.
    Hypothesis,
    /// The value of the task that made the edge being continued.
    Active,
    /// The inactive edge's share of the input.
    InactiveSpan,
    /// The share of the input that the edge covers once continued.
    ActiveSpan,
    /// How few word readings lie outside the new edge.
    ItemsLeft,
    /// How little of the guide's score the new edge has lost.
    Guide,
}

pub(super) const COUNT: usize = Criterion::ALL.len();

choices!(Criterion, "a criterion", {
    Rule = "rule",
    Reading = "reading",
    Complexity = "complexity",
    Hypothesis = "hypothesis",
    Active = "active",
    InactiveSpan = "inactive_span",
    ActiveSpan = "active_span",
    ItemsLeft = "items_left",
    Guide = "guide",
});

impl Criterion {
    /// What it measures, in a line.
    pub fn description(self) -> &'static str {
        match self {
            Self::Rule => "How plausible the rules of the new edge are",
            Self::Reading => "How likely the inactive edge's head tag is",
            Self::Complexity => "How simple the inactive edge's structure is",
            Self::Hypothesis => "How well the words scored in a lattice",
            Self::Active => "The weight of the edge that the task continues",
            Self::InactiveSpan => "The inactive edge's share of the input",
            Self::ActiveSpan => "The continued edge's share of the input",
            Self::ItemsLeft => "How little is left, once past the threshold",
            Self::Guide => "How likely the guide finds the new edge",
        }
    }
}
