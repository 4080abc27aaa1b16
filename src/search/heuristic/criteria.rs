//! What a strategy can know of a task. Each criterion lies between 0 and 1, or is undefined.

use crate::{Error, Result, search::options::named};
use std::{fmt, str::FromStr};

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

impl Criterion {
    /// Every criterion.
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
            Self::Rule => ("rule", "How plausible the rules of the new edge are"),
            Self::Reading => ("reading", "How likely the inactive edge's head tag is"),
            Self::Complexity => ("complexity", "How simple the inactive edge's structure is"),
            Self::Hypothesis => ("hypothesis", "How well the words scored in a lattice"),
            Self::Active => ("active", "The weight of the edge that the task continues"),
            Self::InactiveSpan => ("inactive_span", "The inactive edge's share of the input"),
            Self::ActiveSpan => ("active_span", "The continued edge's share of the input"),
            Self::ItemsLeft => ("items_left", "How little is left, once past the threshold"),
            Self::Guide => ("guide", "How likely the guide finds the new edge"),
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
