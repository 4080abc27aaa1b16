//! Why a tree has its probability.

use super::{Model, draws};
use crate::Tree;
use lexhead_preprocess::{
    draw::{Class, Draw},
    events::{self, Event},
    rules::unmarked,
    spelling::respell,
    symbols::Side,
};
use serde::Serialize;
use std::fmt;

/// Every event of a tree, from the top down.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The root's event first.
    pub events: Vec<ExplainedEvent>,
    /// The sum of the events' logarithms.
    pub log_prob: f64,
}

/// One decision that generates a tree, with its probability.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExplainedEvent {
    /// The event's line in an event file.
    pub event: String,
    /// The phrase that it belongs to, as a place in the derivation's `constituents()`.
    pub phrase: usize,
    /// The factors of its probability.
    pub draws: Vec<ExplainedDraw>,
    /// The natural logarithm of their product.
    pub log_prob: f64,
}

/// One factor of an event.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExplainedDraw {
    /// The parameter class, such as `modifier word`.
    pub class: &'static str,
    /// What was drawn.
    pub outcome: String,
    /// The most specific first. A draw with only one possible outcome has none.
    pub levels: Vec<Level>,
    /// The smoothed estimate.
    pub probability: f64,
}

/// One back-off level of a draw.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// What it is conditioned on, besides the structure: `word`, `tag` or `rest`.
    pub name: &'static str,
    /// How often this outcome was seen in this context.
    pub count: u32,
    /// How often the context was seen.
    pub context: u32,
    /// How many different outcomes it had.
    pub distinct: u32,
    /// The share that this level's own counts have in its estimate.
    pub weight: f64,
    /// The estimate from this level and those below it.
    pub probability: f64,
}

impl Model {
    /// Explains a [`Candidate::derivation`](crate::Candidate::derivation).
    ///
    /// ```
    /// use lexhead::{Model, Options, Parser};
    ///
    /// let model = Model::english();
    /// let parse = Parser::new(&model, Options::default())?.parse(&["Dogs", "bark", "."])?;
    /// let explanation = model.explain(&parse.candidates[0].derivation);
    /// assert!((explanation.log_prob - parse.log_prob().unwrap()).abs() < 1e-3);
    /// # Ok::<(), lexhead::Error>(())
    /// ```
    pub fn explain(&self, derivation: &Tree) -> Explanation {
        let parts = self.data();
        let mut tree = derivation.clone();
        tree.rewrite_words(|words| {
            respell(&parts.language.quotes, words);
            parts.lexicon.truecase(words);
        });
        let mut events = Vec::new();
        let mut phrases = 0usize;
        events::extract(&parts.language.rules, &tree, &mut |event| {
            phrases += usize::from(matches!(event, Event::Head { .. }));
            let draws = self.explain_event(event);
            events.push(ExplainedEvent {
                event: event.describe(&parts.language.rules),
                phrase: phrases.saturating_sub(1),
                log_prob: draws.iter().map(|draw| draw.probability.ln()).sum(),
                draws,
            });
        });
        let log_prob = events.iter().map(|event| event.log_prob).sum();
        Explanation { events, log_prob }
    }

    fn explain_event(&self, event: Event<&str>) -> Vec<ExplainedDraw> {
        let parts = self.data();
        let mut explained = Vec::new();
        let mut names = self.name_draws(event).into_iter();
        draws(
            &parts.grammar,
            &|word| parts.lexicon.entry(word),
            event,
            &mut |draw| {
                let (class, outcome) = names.next().unwrap_or_default();
                let is_certain =
                    draw.class == Class::Subcat && self.has_only_subcat(event, explained.len() - 1);
                let levels = if is_certain {
                    Vec::new()
                } else {
                    self.levels(&draw)
                };
                explained.push(ExplainedDraw {
                    class,
                    outcome,
                    probability: levels.first().map_or(1.0, |level| level.probability),
                    levels,
                });
            },
        );
        explained
    }

    fn has_only_subcat(&self, event: Event<&str>, side: usize) -> bool {
        let (
            Event::Head {
                parent,
                child,
                subcats,
                ..
            },
            grammar,
        ) = (event, &self.data().grammar)
        else {
            return false;
        };
        grammar
            .label(unmarked(parent))
            .zip(grammar.label(child))
            .is_some_and(|(parent, child)| {
                grammar.is_only_subcat(parent, child, Side::BOTH[side], subcats[side])
            })
    }

    fn name_draws(&self, event: Event<&str>) -> Vec<(&'static str, String)> {
        let parts = self.data();
        let word = |word: &str| match parts.lexicon.entry(word) {
            entry if entry.is_frequent() => word.to_owned(),
            entry => {
                let class = parts.lexicon.spelling(entry.generated).unwrap_or("");
                match class.split_whitespace().collect::<Vec<_>>()[..] {
                    [shape, ending] => {
                        format!("{word} (as a rare word of shape {shape} ending in -{ending})")
                    }
                    [shape] => format!("{word} (as a rare word of shape {shape})"),
                    _ => format!("{word} (as a rare word)"),
                }
            }
        };
        match event {
            Event::Top { label, head } => vec![
                ("top label", format!("{label} {}", head.tag)),
                ("top word", word(head.word)),
            ],
            Event::Head { child, subcats, .. } => vec![
                ("head", child.to_owned()),
                ("left subcat", parts.language.rules.name_subcat(subcats[0])),
                ("right subcat", parts.language.rules.name_subcat(subcats[1])),
            ],
            Event::Modifier {
                modifier: Some((label, head)),
                ..
            } => vec![
                ("modifier label", format!("{label} {}", head.tag)),
                ("modifier word", word(head.word)),
            ],
            Event::Modifier { .. } => vec![("modifier label", "STOP".to_owned())],
            Event::Token { .. } => Vec::new(),
        }
    }

    fn levels(&self, draw: &Draw) -> Vec<Level> {
        let parts = self.data();
        let first = match draw.class {
            Class::TopLabel => 2,
            Class::TopWord => 1,
            _ => 0,
        };
        let mut estimate = parts.floor(draw.class);
        let explain = |level: usize| {
            let counts = parts.counts(draw, level).unwrap_or_default();
            estimate = counts.smooth(draw.class, estimate);
            let context = f64::from(counts.context);
            Level {
                name: ["word", "tag", "rest"][level],
                count: counts.outcome,
                context: counts.context,
                distinct: counts.distinct,
                weight: context / (context + f64::from(counts.reserve(draw.class))),
                probability: estimate.into(),
            }
        };
        let mut levels: Vec<Level> = (first..Draw::LEVELS).rev().map(explain).collect();
        levels.reverse();
        levels
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for event in &self.events {
            writeln!(out, "{}   [{:.4}]", event.event, event.log_prob)?;
            for draw in &event.draws {
                writeln!(
                    out,
                    "  {} = {}   p = {:.3e}",
                    draw.class, draw.outcome, draw.probability
                )?;
                for level in &draw.levels {
                    writeln!(
                        out,
                        "    {:<4}  count {:>6} of {:<7} outcomes {:<5} weight {:.3}  p {:.3e}",
                        level.name,
                        level.count,
                        level.context,
                        level.distinct,
                        level.weight,
                        level.probability
                    )?;
                }
            }
        }
        writeln!(out, "log probability {:.4}", self.log_prob)
    }
}
