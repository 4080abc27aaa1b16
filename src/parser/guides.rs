//! Running a preset's guides, and deciding how far to trust them.

use super::presets::Guides;
use crate::{
    chart::Floors,
    guide::{
        Scorer, Scores,
        transformer::{Reading, Transformer},
    },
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

/// A sentence's place among those that were last encoded. The default is the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Encoded(usize);

impl Encoded {
    /// Returns this place, and becomes the next.
    pub fn advance(&mut self) -> Self {
        self.0 += 1;
        Self(self.0 - 1)
    }
}

/// Which guides read a sentence.
enum Regime {
    Unguided,
    Lstms,
    Transformer(Transformer),
    /// Both kinds, whose scores are averaged.
    Ensemble(Transformer),
    /// The BiLSTM and then, if that expects too many errors, the transformer too.
    Cascade(Transformer),
}

pub(super) struct GuideRunner {
    regime: Regime,
    tuning: Tuning,
    /// Labels with the tags that they never cover. A guide may have learned from unmended trees.
    flattened: Vec<(usize, Vec<usize>)>,
    scorer: Scorer,
    reading: Reading,
    /// Beside a BiLSTM: each encoded sentence's place among those that the transformer read, if it did.
    pub(super) readings: Vec<Option<usize>>,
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
            regime: match guides.encoder {
                None if guides.small.is_empty() => Regime::Unguided,
                None => Regime::Lstms,
                Some(transformer) if guides.small.is_empty() => Regime::Transformer(transformer),
                Some(transformer) if tuning.least_doubt > 0.0 => Regime::Cascade(transformer),
                Some(transformer) => Regime::Ensemble(transformer),
            },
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
        match &self.regime {
            Regime::Unguided => {}
            Regime::Lstms => self.scorer.encode(spellings),
            Regime::Transformer(transformer) => self.reading.encode(transformer, spellings),
            Regime::Ensemble(transformer) | Regime::Cascade(transformer) => {
                let spellings: Vec<_> = spellings.collect();
                self.scorer.encode(spellings.iter().copied());
                let mut doubtful = Vec::new();
                self.readings.clear();
                for (place, words) in spellings.into_iter().enumerate() {
                    if let Regime::Cascade(_) = self.regime {
                        self.scorer
                            .scores(place, FLOOR_FOR_DOUBT, &mut self.second_opinion);
                        if self.second_opinion.doubt() < self.tuning.least_doubt {
                            self.readings.push(None);
                            continue;
                        }
                    }
                    self.readings.push(Some(doubtful.len()));
                    doubtful.push(words);
                }
                self.reading.encode(transformer, doubtful);
            }
        }
    }

    /// Scores an encoded sentence's tags, heads, and spans that are at least this likely.
    pub fn score(&mut self, Encoded(place): Encoded, span_floor: f32) {
        let out = &mut self.scores;
        match (&self.regime, self.readings.get(place)) {
            (Regime::Transformer(transformer), _) => {
                self.reading.scores(transformer, place, span_floor, out)
            }
            (Regime::Ensemble(transformer) | Regime::Cascade(transformer), Some(&Some(read))) => {
                let floor = span_floor.min(Scores::BLENDING_FLOOR);
                self.reading.scores(transformer, read, floor, out);
                self.scorer.scores(place, floor, &mut self.second_opinion);
                out.blend(&self.second_opinion, self.tuning.encoder_share, span_floor);
            }
            _ => self.scorer.scores(place, span_floor, out),
        }
        for (label, tags) in &self.flattened {
            out.forbid(*label, tags);
        }
    }

    /// Scores a sentence for a pass, and returns the floors that hold for it.
    pub fn score_for_pass(
        &mut self,
        words: &PreparedSentence,
        place: Encoded,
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
