//! The tags that each word of a sentence may have.
//!
//! A word that the index knows well has the tags that it had there. A stray unfamiliar word adds
//! those of the model's lexicon, and the patterns choose. Where there are more, the tagger runs.

use crate::{
    Token,
    ebl::index::{
        examples::word_key,
        transducer::bit,
        vocabulary::{Choice, Vocabulary},
    },
    model::{Lexicon, ModelData, PreparedSentence},
    tagger::Perceptron,
};
use compact_str::CompactString;

/// An unfamiliar word is a stray if there are this many tokens for each.
const TOKENS_PER_STRAY: usize = 5;
/// A stray does not get a tag that the lexicon has seen less often than this.
const LEAST_SHARE: f32 = 0.05;
/// How far below its best the tagger's other tags may be, and their score.
const MARGIN: f32 = 15.0;
const RUNNER_UP: f32 = -2.0;

#[derive(Default)]
pub(crate) struct TagCandidates {
    pub keys: Vec<u64>,
    choices: Vec<Choice>,
    /// Where each word's choices end, and their tags as a set. The first is before the sentence.
    ends: Vec<(usize, u64)>,
    tagger: Perceptron,
    /// The tagger's tags, by place.
    guesses: Vec<(usize, u16)>,
}

impl TagCandidates {
    #[inline]
    pub fn choices(&self, place: usize) -> &[Choice] {
        &self.choices[self.ends[place].0..self.ends[place + 1].0]
    }

    /// The tags of a word as a set, if there is such a word.
    #[inline]
    pub fn set(&self, place: usize) -> Option<u64> {
        self.ends.get(place + 1).map(|&(_, set)| set)
    }

    pub fn begin(&mut self, tokens: &[Token]) {
        self.keys.clear();
        self.keys
            .extend(tokens.iter().map(|token| word_key(&token.text)));
    }

    /// Reads a sentence without the tagger, if it can.
    pub fn read(
        &mut self,
        vocabulary: &Vocabulary,
        model: &ModelData,
        tokens: &[Token],
    ) -> Option<()> {
        self.clear();
        for &key in self.keys.iter() {
            vocabulary.prefetch(key);
        }
        let mut strays = tokens.len() / TOKENS_PER_STRAY;
        for (place, token) in tokens.iter().enumerate() {
            if !vocabulary.recall(self.keys[place], &mut self.choices) {
                strays = strays.checked_sub(1)?;
                self.add_stray(model, &token.text)?;
            }
            self.end_word();
        }
        Some(())
    }

    /// Reads a sentence with the caller's tags, and the tagger's for unfamiliar words.
    pub fn read_tagged(
        &mut self,
        vocabulary: &Vocabulary,
        model: &ModelData,
        words: &PreparedSentence,
    ) {
        self.clear();
        let mut guesses = std::mem::take(&mut self.guesses);
        guesses.clear();
        self.tagger.tag(model, words, MARGIN, |place, tag| {
            guesses.push((place, tag.0))
        });
        for guesses in guesses.chunk_by(|a, b| a.0 == b.0) {
            let place = guesses[0].0;
            let first = self.choices.len();
            let is_frequent = vocabulary.recall(self.keys[place], &mut self.choices);
            let given = words.given_tags(place);
            if !given.is_empty() {
                let is_other = |choice: &mut Choice| given.iter().all(|tag| tag.0 != choice.tag);
                self.choices.extract_if(first.., is_other).for_each(drop);
            }
            if !is_frequent || !given.is_empty() {
                let scores = std::iter::once(0.0).chain(std::iter::repeat(RUNNER_UP));
                self.add_guesses(guesses.iter().map(|&(_, tag)| tag).zip(scores));
            }
            self.end_word();
        }
        self.guesses = guesses;
    }

    #[cold]
    fn add_stray(&mut self, model: &ModelData, text: &str) -> Option<()> {
        // Punctuation is spelled by its context.
        if !text.chars().all(char::is_alphanumeric) {
            return None;
        }
        let lexicon: &Lexicon = &model.lexicon;
        let mut word = [CompactString::from(text)];
        if !text.contains(char::is_uppercase) {
            lexicon.truecase(&mut word);
        }
        let entry = lexicon.entry(word.first().filter(|word| !word.is_empty())?);
        let tags = lexicon
            .tags_of(entry.word)
            .or_else(|| lexicon.tags_of(entry.generated))?;
        let most = tags.iter().map(|(_, count)| count).max()? as f32;
        let shares = tags
            .iter()
            .map(|(tag, count)| (tag as u16, count as f32 / most));
        let likely = shares.filter(|&(_, share)| share >= LEAST_SHARE);
        self.add_guesses(likely.map(|(tag, share)| (tag, share.ln())));
        Some(())
    }

    /// Adds tags that the present word does not have yet, with scores relative to those it has.
    fn add_guesses(&mut self, guesses: impl Iterator<Item = (u16, f32)>) {
        let first = self.ends[self.ends.len() - 1].0;
        let known = self.choices[first..].iter().map(|choice| choice.others);
        let base = known.reduce(f32::max).unwrap_or(0.0);
        for (tag, score) in guesses {
            if self.choices[first..].iter().all(|choice| choice.tag != tag) {
                let best = base + score;
                let others = base + score;
                self.choices.push(Choice { tag, best, others });
            }
        }
    }

    fn clear(&mut self) {
        self.choices.clear();
        self.ends.clear();
        self.ends.push((0, 0));
    }

    #[inline]
    fn end_word(&mut self) {
        let own = &self.choices[self.ends[self.ends.len() - 1].0..];
        let set = own.iter().fold(0, |set, choice| set | bit(choice.tag));
        self.ends.push((self.choices.len(), set));
    }
}
