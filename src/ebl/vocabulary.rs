//! What the examples say of each word: its tags, and the elementary trees that it favours.
//!
//! Patterns hold no words. These figures tag the domain's words, and rank the patterns that match.

use super::{
    examples::Examples,
    supertag::Inventory,
    transducer::{bit, cost, score},
};
use crate::{model::Parts, parser::Words, tagger::Perceptron};
use hashbrown::HashMap;
use lexhead_preprocess::store::{Table, TableBuilder};
use std::collections::BTreeMap;

/// In a word's row, outcomes below this are tags, and those above it supertags. This one marks a
/// word that was seen too seldom to do without the tagger.
const RARE: u32 = 1 << 16;
/// How many sentences' worth of weight make a word familiar.
const FAMILIAR: f32 = 3.0;
/// The most supertags kept for a word.
const FAVOURITES: usize = 24;
/// A tag is not tried if the word had it less often than this.
const LEAST_SHARE: f32 = 0.01;
/// How far below its best the tagger's other tags may be, and their score.
const MARGIN: f32 = 15.0;
const RUNNER_UP: f32 = -2.0;

/// A table from each word to the costs of its tags and its favourite supertags.
pub(super) fn write(inventory: &Inventory, examples: Examples) -> Vec<u8> {
    let mut words = HashMap::<u64, BTreeMap<u32, f32>>::new();
    let mut of_supertag = vec![0.0; inventory.supertags.len()];
    let mut of_tag = vec![0.0; inventory.tags];
    let tag_of = |supertag| inventory.spine(supertag).tag;
    for example in examples.list {
        for (&word, slot) in examples.words(example).iter().zip(examples.slots(example)) {
            *words
                .entry(word)
                .or_default()
                .entry(slot.supertag)
                .or_default() += example.weight();
            of_supertag[slot.supertag as usize] += example.weight();
            of_tag[usize::from(tag_of(slot.supertag))] += example.weight();
        }
    }
    let mut table = TableBuilder::default();
    for (word, counts) in words {
        let total: f32 = counts.values().sum();
        let mut tags = BTreeMap::<u16, f32>::new();
        for (&supertag, count) in &counts {
            *tags.entry(tag_of(supertag)).or_default() += count / total;
        }
        let most = tags.values().copied().fold(0.0, f32::max);
        tags.retain(|_, share| *share >= LEAST_SHARE.min(most));
        // Each figure is in proportion to the probability of the word given the supertag.
        let reserve = counts.values().map(|count| count.min(1.0)).sum::<f32>();
        let unseen = |tag: u16| Some(reserve * tags.get(&tag)? / of_tag[usize::from(tag)]);
        let mut favourites = Vec::from_iter(counts);
        favourites.sort_by(|a, b| b.1.total_cmp(&a.1));
        let seen = favourites
            .iter()
            .take(FAVOURITES)
            .filter_map(|&(supertag, count)| {
                let own = count / of_supertag[supertag as usize];
                Some((RARE + 1 + supertag, own + unseen(tag_of(supertag))?))
            });
        let backed_off = (tags.keys()).filter_map(|&tag| Some((tag.into(), unseen(tag)?)));
        let row: Vec<(u32, f32)> = backed_off.chain(seen).collect();
        let best = row.iter().map(|&(_, figure)| figure).fold(0.0, f32::max);
        for (outcome, figure) in row {
            table.add(word, outcome, cost(figure / best).into());
        }
        if total < FAMILIAR {
            table.add(word, RARE, 0);
        }
    }
    table.finish()
}

/// One word, ready for the transducer.
#[derive(Clone, Copy, Default)]
struct Reading {
    /// Where its entries in `Readings` end.
    tags: usize,
    favourites: usize,
    set: u64,
}

/// The tags that each word of a sentence may have, and its favourite supertags, with their scores.
#[derive(Default)]
pub(super) struct Readings {
    /// The first stands before the sentence.
    words: Vec<Reading>,
    tags: Vec<(u16, f32)>,
    favourites: Vec<(u32, f32)>,
    /// The tagger's tags, by place.
    guesses: Vec<(usize, u16)>,
}

impl Readings {
    pub fn len(&self) -> usize {
        self.words.len() - 1
    }

    pub fn tags(&self, place: usize) -> &[(u16, f32)] {
        &self.tags[self.words[place].tags..self.words[place + 1].tags]
    }

    pub fn favourites(&self, place: usize) -> &[(u32, f32)] {
        &self.favourites[self.words[place].favourites..self.words[place + 1].favourites]
    }

    /// The tags of a word as a set, if there is such a word.
    pub fn set(&self, place: usize) -> Option<u64> {
        self.words.get(place + 1).map(|word| word.set)
    }

    /// Reads a sentence by the table alone. Returns false if a word needs the tagger.
    pub fn read(&mut self, table: &Table, keys: &[u64]) -> bool {
        self.clear();
        keys.iter().all(|&key| {
            let is_familiar = self.recall(table, key);
            self.end_word();
            is_familiar
        })
    }

    /// Reads a sentence with the caller's tags, and the tagger's for unfamiliar words.
    pub fn read_tagged(
        &mut self,
        table: &Table,
        keys: &[u64],
        model: &Parts,
        words: &Words,
        tagger: &mut Perceptron,
    ) {
        self.clear();
        let mut guesses = std::mem::take(&mut self.guesses);
        guesses.clear();
        tagger.tag(model, words, MARGIN, |place, tag| {
            guesses.push((place, tag.0))
        });
        for guesses in guesses.chunk_by(|a, b| a.0 == b.0) {
            let (place, first) = (guesses[0].0, self.tags.len());
            let (is_familiar, given) = (self.recall(table, keys[place]), words.given_tags(place));
            if !given.is_empty() {
                let recalled = self.tags.split_off(first).into_iter();
                (self.tags).extend(recalled.filter(|(tag, _)| given.iter().any(|it| it.0 == *tag)));
            }
            if !is_familiar || !given.is_empty() {
                let known = self.tags[first..].iter().map(|&(_, score)| score);
                let mut score = known.reduce(f32::max).unwrap_or(0.0);
                let others = score + RUNNER_UP;
                for &(_, guess) in guesses {
                    if self.tags[first..].iter().all(|&(tag, _)| tag != guess) {
                        self.tags.push((guess, score));
                    }
                    score = others;
                }
            }
            self.end_word();
        }
        self.guesses = guesses;
    }

    fn clear(&mut self) {
        self.tags.clear();
        self.favourites.clear();
        self.words.clear();
        self.words.push(Reading::default());
    }

    /// Adds a word's row. Returns whether the word is familiar.
    #[inline]
    fn recall(&mut self, table: &Table, key: u64) -> bool {
        let Some(row) = table.get(key) else {
            return false;
        };
        let mut is_familiar = true;
        row.iter().for_each(|(outcome, cost)| match outcome {
            ..RARE => self.tags.push((outcome as u16, score(cost as u16))),
            RARE => is_familiar = false,
            _ => (self.favourites).push((outcome - RARE - 1, score(cost as u16))),
        });
        is_familiar
    }

    fn end_word(&mut self) {
        let own = &self.tags[self.words[self.len()].tags..];
        self.words.push(Reading {
            tags: self.tags.len(),
            favourites: self.favourites.len(),
            set: own.iter().fold(0, |set, &(tag, _)| set | bit(tag)),
        });
    }
}
