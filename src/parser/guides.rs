//! Running a preset's guides, and deciding how far to trust them.

use super::presets::Guides;
use crate::{
    chart::Floors,
    guide::{Scorer, Scores, transformer::Reading},
    model::{ModelData, PreparedSentence, Tuning},
};
use lexhead_preprocess::symbols::Tag;

/// A given tag less likely than this contradicts the guide, whose weights are then multiplied by
/// `DOUBT` and whose floors are lowered.
const CONTRADICTION: f32 = 0.01;
const DOUBT: f32 = 0.25;
const DOUBTFUL_FLOOR: f32 = 1e-4;

pub(super) struct GuideRunner {
    guides: Guides,
    tuning: Tuning,
    /// Labels with the tags that they never cover. A guide may have learned from unmended trees.
    flattened: Vec<(usize, Vec<usize>)>,
    scorer: Scorer,
    reading: Reading,
    /// Of the sentence last scored.
    pub scores: Scores,
}

impl GuideRunner {
    pub fn new(model: &ModelData, guides: Guides, tuning: Tuning) -> Self {
        let in_numbers = |rule: &Vec<String>| {
            let (label, tags) = rule.split_first()?;
            let tags = tags.iter().map(|tag| Some(model.grammar.tag(tag)?.index()));
            Some((
                model.grammar.category(label)?.into(),
                tags.collect::<Option<_>>()?,
            ))
        };
        Self {
            flattened: model
                .settings
                .flattened
                .iter()
                .filter_map(in_numbers)
                .collect(),
            guides,
            tuning,
            scorer: Scorer::default(),
            reading: Reading::default(),
            scores: Scores::default(),
        }
    }

    /// Runs the guides over sentences, which are then known by their place in `batch`.
    pub fn encode<'a>(&mut self, batch: impl IntoIterator<Item = &'a PreparedSentence>) {
        let spellings = batch.into_iter().map(|words| words.spelled.as_slice());
        match &self.guides {
            Guides::None => {}
            Guides::Small(guides) => self.scorer.encode(guides, spellings),
            Guides::Encoder(encoder) => self.reading.encode(encoder, spellings),
        }
    }

    /// Scores an encoded sentence's tags, heads, and spans that are at least this likely.
    pub fn score(&mut self, place: usize, span_floor: f32) {
        let out = &mut self.scores;
        match &self.guides {
            Guides::None => unreachable!("only a guided pass asks for scores"),
            Guides::Small(guides) => self.scorer.scores(guides, place, span_floor, out),
            Guides::Encoder(encoder) => self.reading.scores(encoder, place, span_floor, out),
        }
        for (label, tags) in &self.flattened {
            out.forbid(*label, tags);
        }
    }

    /// Scores a sentence for a pass, and returns the floors that hold for it.
    pub fn score_for_pass(
        &mut self,
        words: &PreparedSentence,
        place: usize,
        mut floors: Floors,
    ) -> Floors {
        self.score(place, floors.span);
        if self.is_contradicted(words) {
            floors.span = floors.span.min(DOUBTFUL_FLOOR);
            floors.head = floors.head.min(DOUBTFUL_FLOOR);
            self.score(place, floors.span);
        }
        floors
    }

    /// The weights for the sentence last scored.
    pub fn weights(&self, words: &PreparedSentence) -> Tuning {
        let trust = if self.is_contradicted(words) {
            DOUBT
        } else {
            1.0
        };
        Tuning {
            span_weight: trust * self.tuning.span_weight,
            head_weight: trust * self.tuning.head_weight,
            ..self.tuning
        }
    }

    /// Whether the guide, as last scored, all but rules out a tag that the caller insists on. It
    /// has then misread the sentence, and the Collins model must lead.
    fn is_contradicted(&self, words: &PreparedSentence) -> bool {
        (0..words.len()).any(|token| {
            let row = self.scores.tags(token);
            let given = words.given_tags(token);
            let is_ruled_out = |tag: &Tag| row[tag.index()] < CONTRADICTION.ln();
            !given.is_empty() && words.insists(token) && given.iter().all(is_ruled_out)
        })
    }
}
