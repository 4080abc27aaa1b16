//! A greedy averaged perceptron that also names its close runners-up.

use super::features::{Properties, features};
use crate::{
    model::{ModelData, PreparedSentence},
    perceptron::{SCALE, add_scores},
};
use lexhead_preprocess::symbols::Tag;

#[derive(Default)]
pub(crate) struct Perceptron {
    properties: Vec<Properties>,
    scores: Vec<i32>,
}

impl Perceptron {
    /// Gives each word's best tag, then any within `margin` of it. Given tags are kept as they are.
    pub fn tag(
        &mut self,
        model: &ModelData,
        words: &PreparedSentence,
        margin: f32,
        mut emit: impl FnMut(usize, Tag),
    ) {
        self.properties.clear();
        let known = words.truecased.iter().zip(&words.entries);
        self.properties
            .extend(known.map(|(word, &entry)| Properties::new(&model.lexicon, word, entry)));
        let mut before = [Tag::NONE; 2];
        for place in 0..words.len() {
            let given = words.given_tags(place);
            let all = model.grammar.tags();
            let certain = self.properties[place]
                .certain
                .filter(|tag| tag.index() < model.grammar.tag_count());
            let best = match (given, certain) {
                (&[only], _) | ([], Some(only)) => {
                    emit(place, only);
                    only
                }
                _ => {
                    self.score(model, place, before);
                    let score = |tag: &Tag| self.scores[tag.index()];
                    let allowed = |tag: &Tag| given.is_empty() || given.contains(tag);
                    let best = all.filter(allowed).max_by_key(score).unwrap_or_default();
                    let least = score(&best).saturating_sub((margin * SCALE) as i32);
                    let is_close =
                        |tag: &Tag| *tag != best && (words.insists(place) || score(tag) > least);
                    emit(place, best);
                    for tag in model.grammar.tags().filter(allowed).filter(is_close) {
                        emit(place, tag);
                    }
                    best
                }
            };
            before = [before[1], best];
        }
    }

    fn score(&mut self, model: &ModelData, place: usize, before: [Tag; 2]) {
        self.scores.clear();
        self.scores.resize(model.grammar.tag_count(), 0);
        add_scores(
            &model.tagger,
            &features(&self.properties, place, before),
            &mut self.scores,
        );
    }
}
