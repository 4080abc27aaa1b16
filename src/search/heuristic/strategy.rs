//! A heuristic function, and the way that tasks enter the agenda.

use super::{
    Criterion, ExpressionError, Insertion, Task,
    criteria::COUNT,
    expression::{Expression, is_in_name},
};
use crate::{Error, Result, choices::named, input::Lines, search::options::within};
use std::{
    fmt,
    str::FromStr,
    sync::{Arc, LazyLock},
};

/// A criterion of the caller's.
#[derive(Clone)]
struct CustomCriterion {
    name: String,
    weight: f32,
    value: Arc<Closure>,
}

type Closure = dyn Fn(&Task) -> Option<f32> + Send + Sync;

impl fmt::Debug for CustomCriterion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} = {}", self.name, self.weight)
    }
}

/// The order of the heuristic search's tasks: the higher its value, the sooner a task runs.
///
/// The value is the weighted mean of the criteria that are defined, unless the expression has been
/// edited. `Display` gives a strategy file, and `FromStr` takes a built-in name or such a text.
///
/// ```
/// use lexhead::search::{Criterion, Insertion, Strategy};
///
/// let mut strategy = Strategy::new(Insertion::SortAll);
/// strategy.set_weight(Criterion::Rule, 5.0)?;
/// strategy.add_criterion("plural", 2.0, |task| Some(f32::from(task.edge.tag == "NNS")))?;
/// assert_eq!(strategy.expression(), "(5*rule + 2*plural) / (5*has(rule) + 2*has(plural))");
/// assert_eq!(strategy.set_expression("rule * * 2").unwrap_err().position, 7);
/// # Ok::<(), lexhead::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Strategy {
    /// Where new tasks go in the agenda.
    pub insertion: Insertion,
    threshold: f32,
    weights: [f32; COUNT],
    own: Vec<CustomCriterion>,
    edited: Option<(String, Expression)>,
}

impl Strategy {
    /// The most that a criterion can weigh.
    pub const MAX_WEIGHT: f32 = 5.0;
    /// The names of the built-in strategies.
    pub const NAMES: &[&str] = &[
        "default",
        "depth-first",
        "breadth-first",
        "strat1",
        "strat2",
        "strat3",
        "strat4",
    ];

    /// A strategy with no weights, so that all tasks are equal.
    pub fn new(insertion: Insertion) -> Self {
        Self {
            insertion,
            threshold: 0.5,
            weights: [0.0; COUNT],
            own: Vec::new(),
            edited: None,
        }
    }

    /// The built-in strategy of this name.
    pub fn named(name: &str) -> Option<Self> {
        use {Criterion::*, Insertion::*};
        let (insertion, weights): (_, &[(Criterion, u8)]) = match name {
            "default" => return Some(Self::default()),
            "depth-first" => (SortNewToFront, &[]),
            "breadth-first" => (SortAll, &[]),
            "strat1" => (
                SortNewToFront,
                &[
                    (Active, 5),
                    (InactiveSpan, 3),
                    (Rule, 2),
                    (ActiveSpan, 5),
                    (ItemsLeft, 1),
                ],
            ),
            "strat2" => (SortNewToFront, &[(Rule, 5), (Active, 5)]),
            "strat3" => (SortAll, &[(Rule, 5), (Active, 5)]),
            "strat4" => (SortAll, &[(Rule, 5), (ActiveSpan, 4), (ItemsLeft, 4)]),
            _ => return None,
        };
        let mut strategy = Self::new(insertion);
        for &(criterion, weight) in weights {
            strategy.weights[criterion as usize] = weight.into();
        }
        Some(strategy)
    }

    /// How much a criterion counts in a task's value.
    pub fn weight(&self, criterion: Criterion) -> f32 {
        self.weights[criterion as usize]
    }

    /// Sets a weight from 0 to 5. Any edit of the expression is undone.
    pub fn set_weight(&mut self, criterion: Criterion, weight: f32) -> Result<()> {
        self.weights[criterion as usize] = within("a weight", weight, Self::MAX_WEIGHT)?;
        self.edited = None;
        Ok(())
    }

    /// [`Criterion::ItemsLeft`] is defined once at most this share of the input is left.
    pub fn threshold(&self) -> f32 {
        self.threshold
    }

    /// Sets the [`threshold`](Self::threshold), from 0 to 1.
    pub fn set_threshold(&mut self, share: f32) -> Result<()> {
        within("the threshold", share, 1.0).map(|share| self.threshold = share)
    }

    /// Adds a criterion of your own, such as a semantic one. It should give a value from 0 to 1,
    /// or `None` to drop out of the mean. Any edit of the expression is undone.
    pub fn add_criterion(
        &mut self,
        name: &str,
        weight: f32,
        value: impl Fn(&Task) -> Option<f32> + Send + Sync + 'static,
    ) -> Result<()> {
        let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
        if !is_name || self.terms().any(|(taken, _)| taken == name) {
            return Err(Error::invalid(format!(
                "`{name}` cannot name a criterion: give a new name of letters, digits and `_`"
            )));
        }
        self.own.push(CustomCriterion {
            name: name.to_owned(),
            weight: within("a weight", weight, Self::MAX_WEIGHT)?,
            value: Arc::new(value),
        });
        self.edited = None;
        Ok(())
    }

    /// The heuristic function: as it was edited, or else as the weights make it.
    pub fn expression(&self) -> String {
        if let Some((text, _)) = &self.edited {
            return text.clone();
        }
        let (values, weights): (Vec<_>, Vec<_>) = self
            .terms()
            .filter(|term| term.1 > 0.0)
            .map(|(name, weight)| (format!("{weight}*{name}"), format!("{weight}*has({name})")))
            .unzip();
        if values.is_empty() {
            "0".to_owned()
        } else {
            format!("({}) / ({})", values.join(" + "), weights.join(" + "))
        }
    }

    /// Replaces the weighted mean with any arithmetic over the criteria.
    pub fn set_expression(&mut self, text: &str) -> Result<(), ExpressionError> {
        let names: Vec<_> = self.terms().map(|(name, _)| name).collect();
        let expression = Expression::parse(text, &names)?;
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        self.edited = None;
        self.edited = (text != self.expression()).then_some((text, expression));
        Ok(())
    }

    /// Whether the expression is other than the weights make it.
    pub fn is_edited(&self) -> bool {
        self.edited.is_some()
    }

    fn terms(&self) -> impl Iterator<Item = (&str, f32)> {
        let own = self.own.iter().map(|own| (own.name.as_str(), own.weight));
        Criterion::ALL
            .iter()
            .map(|criterion| criterion.name())
            .zip(self.weights)
            .chain(own)
    }

    /// The value of a task, which is described only if a closure needs it.
    pub(super) fn value(&self, criteria: &[Option<f32>], task: impl FnOnce() -> Task) -> f32 {
        if self.own.is_empty() {
            return self.combine(criteria);
        }
        let task = task();
        let own = self.own.iter().map(|own| (own.value)(&task));
        self.combine(&criteria.iter().copied().chain(own).collect::<Vec<_>>())
    }

    fn combine(&self, criteria: &[Option<f32>]) -> f32 {
        let value = if let Some((_, expression)) = &self.edited {
            expression.value(criteria)
        } else {
            let weights = self
                .weights
                .iter()
                .chain(self.own.iter().map(|own| &own.weight));
            let terms = criteria
                .iter()
                .zip(weights)
                .filter_map(|(&v, &w)| Some((w * v?, w)));
            let (sum, total) = terms.fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
            sum / total
        };
        if value.is_nan() {
            0.0
        } else {
            value.clamp(f32::MIN, f32::MAX)
        }
    }
}

/// What `make default-strategy` writes.
impl Default for Strategy {
    fn default() -> Self {
        // The server makes options for every request.
        static READ: LazyLock<Strategy> = LazyLock::new(|| {
            let lines = Lines::from_text("default", include_str!("default.strategy"));
            Strategy::read(lines).expect("the default strategy is well formed")
        });
        READ.clone()
    }
}

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().contains(char::is_whitespace) {
            return Self::read(Lines::from_text("strategy", text));
        }
        let name = named("a strategy", Self::NAMES, |name| name, text)?;
        Ok(Self::named(name).unwrap_or_default())
    }
}
