//! What the guide thinks of a sentence's trees.

use super::Encoded;
use crate::{Parse, Parser, Result, Sentence, Tree};
use serde::Serialize;

/// The guide is not asked about phrases that it finds less likely than this.
const SPAN_FLOOR: f32 = 1e-5;

/// The guide's scores for the parts of one tree.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GuideScores {
    /// A score for each of the tree's `constituents()`; `None` if the guide all but rules it out.
    pub phrases: Vec<Option<GuideScore>>,
    /// A score for each token's tag.
    pub tags: Vec<Option<GuideScore>>,
    /// A score for each token's dependency on its head.
    pub heads: Vec<GuideScore>,
}

/// The guide's score for one phrase, tag or dependency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GuideScore {
    /// The guide's probability, from 0 to 1.
    pub probability: f64,
    /// What it adds to the tree's [`score`](crate::Candidate::score).
    pub score: f64,
}

impl Parser {
    /// The guide's scores for each of a parse's candidates. There are none if the preset has no
    /// guide, or if the sentence is too long for one chart.
    pub fn guide_scores(&mut self, parse: &Parse) -> Result<Vec<GuideScores>> {
        let words = &mut self.batch[0];
        words.read(self.model.data(), &Sentence::new(parse.tokens.clone()))?;
        if !self.plan.is_guided() || !self.plan.fits(words) {
            return Ok(Vec::new());
        }
        self.setup.guides.encode([&*words]);
        self.setup.guides.score(Encoded::default(), SPAN_FLOOR);
        let trees = parse.candidates.iter().map(|candidate| &candidate.tree);
        let fitting = trees.take_while(|tree| tree.leaves().count() == parse.tokens.len());
        Ok(fitting.map(|tree| self.scores_of(tree)).collect())
    }

    fn scores_of(&self, tree: &Tree) -> GuideScores {
        let grammar = &self.model.data().grammar;
        let scores = &self.setup.guides.scores;
        let tuning = self.setup.guides.weights(&self.batch[0]);
        let weighed = |log_prob: f32, weight: f32| GuideScore {
            probability: log_prob.exp().into(),
            score: (weight * log_prob).into(),
        };
        let phrases = tree.constituents().into_iter().map(|phrase| {
            let wanted = (
                phrase.start,
                phrase.end,
                grammar
                    .category(self.model.data().language.rules.category(phrase.label))?
                    .into(),
            );
            let mut spans = scores.spans().iter();
            let span = spans.find(|span| (span.start, span.end, span.label) == wanted)?;
            Some(GuideScore {
                probability: 1.0 / (1.0 + f64::from(-span.log_odds).exp()),
                score: tuning.span_bonus(span.log_odds).into(),
            })
        });
        let tags = tree.leaves().enumerate().map(|(token, leaf)| {
            let tag = grammar.tag(leaf.label())?;
            Some(weighed(scores.tags(token)[tag.index()], tuning.tag_weight))
        });
        let heads = tree
            .dependencies()
            .into_iter()
            .enumerate()
            .map(|(token, head)| {
                weighed(
                    scores.heads(token)[head.unwrap_or(token)],
                    tuning.head_weight,
                )
            });
        GuideScores {
            phrases: phrases.collect(),
            tags: tags.collect(),
            heads: heads.collect(),
        }
    }
}
