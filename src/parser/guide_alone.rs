//! The guide's own answers, with no chart.

use super::{
    fallback,
    guides::{Encoded, GuideRunner},
};
use crate::{
    Bracket, Candidate, Sentence, Tree,
    model::{ModelData, PreparedSentence},
};
use lexhead_preprocess::symbols::Tag;

/// A span adds its probability less this to a tree's worth.
const THRESHOLD: f32 = 0.4;

impl GuideRunner {
    /// Each word's likeliest tag among those that it may take.
    pub fn guide_tags(
        &mut self,
        model: &ModelData,
        words: &PreparedSentence,
        place: Encoded,
    ) -> Vec<Tag> {
        self.score(place, THRESHOLD);
        let best = |token: usize| {
            let (scores, given) = (self.scores.tags(token), words.given_tags(token));
            let allowed = model
                .grammar
                .tags()
                .filter(|tag| given.is_empty() || given.contains(tag));
            allowed
                .max_by(|a, b| scores[a.index()].total_cmp(&scores[b.index()]))
                .unwrap_or_default()
        };
        (0..words.len()).map(best).collect()
    }

    pub fn guide_tree(
        &mut self,
        model: &ModelData,
        sentence: &Sentence,
        words: &PreparedSentence,
        place: Encoded,
    ) -> Candidate {
        let tags = self.guide_tags(model, words, place);
        let leaves = tags
            .iter()
            .zip(sentence.words())
            .map(|(tag, word)| Tree::leaf(model.grammar.name(tag.label()), word));
        let brackets = self
            .scores
            .brackets(THRESHOLD)
            .into_iter()
            .rev()
            .map(|span| {
                Bracket::new(
                    span.start,
                    span.end,
                    Some(&model.grammar.categories()[span.label]),
                )
            });
        let bracketed = Sentence {
            required: brackets.collect(),
            ..Sentence::default()
        };
        fallback::join(model, &bracketed, leaves.collect())
    }
}
