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
/// Less likely spans add little to a guide's doubt.
const FLOOR_FOR_DOUBT: f32 = 0.01;

pub(super) struct GuideRunner {
    guides: Guides,
    tuning: Tuning,
    /// Labels with the tags that they never cover. A guide may have learned from unmended trees.
    flattened: Vec<(usize, Vec<usize>)>,
    scorer: Scorer,
    reading: Reading,
    /// Each encoded sentence's place among those that the encoder read, unless it was skipped.
    readings: Vec<Option<usize>>,
    second_opinion: Scores,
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
            scorer: Scorer::new(&guides.small),
            guides,
            tuning,
            reading: Reading::default(),
            readings: Vec::new(),
            second_opinion: Scores::default(),
            scores: Scores::default(),
        }
    }

    /// Runs the guides over sentences, which are then known by their place in `batch`.
    pub fn encode<'a>(&mut self, batch: impl IntoIterator<Item = &'a PreparedSentence>) {
        let spellings = batch.into_iter().map(|words| words.spelled.as_slice());
        let Guides { small, encoder } = &self.guides;
        let Some(encoder) = encoder else {
            if !small.is_empty() {
                self.scorer.encode(spellings);
            }
            return;
        };
        let spellings = Vec::from_iter(spellings);
        if !small.is_empty() {
            self.scorer.encode(spellings.iter().copied());
        }
        let is_cascade = !small.is_empty() && self.tuning.least_doubt > 0.0;
        let mut doubtful = Vec::new();
        self.readings.clear();
        for (place, words) in spellings.into_iter().enumerate() {
            let is_sure = is_cascade && {
                (self.scorer).scores(place, FLOOR_FOR_DOUBT, &mut self.second_opinion);
                self.second_opinion.doubt() < self.tuning.least_doubt
            };
            self.readings.push((!is_sure).then_some(doubtful.len()));
            doubtful.extend((!is_sure).then_some(words));
        }
        self.reading.encode(encoder, doubtful);
    }

    /// Scores an encoded sentence's tags, heads, and spans that are at least this likely.
    pub fn score(&mut self, place: usize, span_floor: f32) {
        let (Guides { small, encoder }, out) = (&self.guides, &mut self.scores);
        match encoder
            .as_ref()
            .and_then(|it| Some((it, self.readings[place]?)))
        {
            None => self.scorer.scores(place, span_floor, out),
            Some((encoder, read)) if small.is_empty() => {
                self.reading.scores(encoder, read, span_floor, out)
            }
            Some((encoder, read)) => {
                let floor = span_floor.min(Scores::BLENDING_FLOOR);
                self.reading.scores(encoder, read, floor, out);
                (self.scorer).scores(place, floor, &mut self.second_opinion);
                out.blend(&self.second_opinion, self.tuning.encoder_share, span_floor);
            }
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
