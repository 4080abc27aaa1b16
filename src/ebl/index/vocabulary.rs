//! What the examples say of each word: its tags, and the elementary trees that it favours.
//!
//! Patterns hold no words. These figures tag the domain's words, and rank the patterns that match.
//! Each is in proportion to the probability of the word given a supertag.

use super::{
    examples::Examples,
    supertag::Inventory,
    transducer::{cost, score},
};
use hashbrown::HashMap;
use lexhead_preprocess::store::{Table, TableBuilder};
use std::collections::BTreeMap;

/// How many sentences' worth of weight make a word familiar.
const MIN_FREQUENT_WEIGHT: f32 = 3.0;
/// The most supertags kept for a word.
const MAX_SUPERTAGS: usize = 16;
/// A tag is not tried if the word had it less often than this.
const LEAST_SHARE: f32 = 0.01;
/// Among a word's tags, marks it as not familiar.
const RARE: u32 = u32::MAX;

/// A tag that a word may have.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub tag: u16,
    /// The score of its best supertag, and that of any which is not a favourite.
    pub best: f32,
    pub others: f32,
}

/// A table with two rows for each word. Under its key lie its tags, the likeliest first, each with
/// two costs; under the key's complement, its favourite supertags with theirs.
pub(crate) struct Vocabulary(pub Table);

impl Vocabulary {
    /// Starts to fetch what is known of a word.
    #[inline]
    pub fn prefetch(&self, word: u64) {
        self.0.prefetch(word);
        self.0.prefetch(!word);
    }

    /// Adds a word's tags to `choices`. Returns whether the word is familiar.
    #[inline]
    pub fn recall(&self, word: u64, choices: &mut Vec<Choice>) -> bool {
        let Some(row) = self.0.get(word) else {
            return false;
        };
        let mut is_frequent = true;
        for (outcome, costs) in row.iter() {
            match outcome {
                RARE => is_frequent = false,
                _ => choices.push(Choice {
                    tag: outcome as u16,
                    best: score((costs >> 16) as u16),
                    others: score(costs as u16),
                }),
            };
        }
        is_frequent
    }

    /// Gives each of a word's favourite supertags with its score.
    #[inline]
    pub fn top_supertags(&self, word: u64, mut emit: impl FnMut(u32, f32)) {
        if let Some(row) = self.0.get(!word) {
            for (supertag, cost) in row.iter() {
                emit(supertag, score(cost as u16));
            }
        }
    }

    pub fn write(inventory: &Inventory, examples: Examples) -> Vec<u8> {
        let mut words = HashMap::<u64, BTreeMap<u32, f32>>::new();
        let mut totals = Totals {
            inventory,
            supertags: vec![0.0; inventory.supertags.len()],
            tags: vec![0.0; inventory.tags],
        };
        for example in examples.list {
            let weight = example.weight();
            for (&word, slot) in examples.words(example).iter().zip(examples.slots(example)) {
                *words
                    .entry(word)
                    .or_default()
                    .entry(slot.supertag)
                    .or_default() += weight;
                totals.supertags[slot.supertag as usize] += weight;
                totals.tags[usize::from(inventory.spine(slot.supertag).tag)] += weight;
            }
        }
        let mut table = TableBuilder::default();
        for (word, counts) in words {
            totals.add_word(&mut table, word, counts);
        }
        table.finish()
    }
}

/// How often each supertag and each tag was seen with any word.
struct Totals<'a> {
    inventory: &'a Inventory,
    supertags: Vec<f32>,
    tags: Vec<f32>,
}

impl Totals<'_> {
    fn add_word(&self, table: &mut TableBuilder, word: u64, counts: BTreeMap<u32, f32>) {
        let tag_of = |supertag| self.inventory.spine(supertag).tag;
        let total: f32 = counts.values().sum();
        let mut shares = BTreeMap::<u16, f32>::new();
        for (&supertag, count) in &counts {
            *shares.entry(tag_of(supertag)).or_default() += count / total;
        }
        let least = shares
            .values()
            .copied()
            .fold(0.0, f32::max)
            .min(LEAST_SHARE);
        shares.retain(|_, share| *share >= least);

        // As in Witten-Bell smoothing, a word that has shown many supertags is ready for more.
        let reserve: f32 = counts.values().map(|count| count.min(1.0)).sum();
        let unseen = |tag: u16| Some(reserve * shares.get(&tag)? / self.tags[usize::from(tag)]);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by(|a, b| b.1.total_cmp(&a.1));
        let figure = |&(supertag, count): &(u32, f32)| {
            let own = count / self.supertags[supertag as usize];
            Some((supertag, own + unseen(tag_of(supertag))?))
        };
        let top_supertags = Vec::from_iter(counts.iter().filter_map(figure).take(MAX_SUPERTAGS));
        let with_figures = |&tag: &u16| {
            let (own, others) = (
                top_supertags
                    .iter()
                    .filter(|&&(supertag, _)| tag_of(supertag) == tag),
                unseen(tag)?,
            );
            Some((
                tag,
                own.map(|&(_, figure)| figure).fold(others, f32::max),
                others,
            ))
        };
        let mut tags = Vec::from_iter(shares.keys().filter_map(with_figures));
        tags.sort_by(|a, b| shares[&b.0].total_cmp(&shares[&a.0]));
        let most = tags.iter().map(|&(_, best, _)| best).fold(0.0, f32::max);
        let cost = |figure: f32| u32::from(cost(figure / most));
        for (&(tag, best, others), rank) in tags.iter().zip(0..) {
            table.add(
                word,
                rank << 16 | u32::from(tag),
                cost(best) << 16 | cost(others),
            );
        }
        for &(supertag, figure) in &top_supertags {
            table.add(!word, supertag, cost(figure));
        }
        if total < MIN_FREQUENT_WEIGHT {
            table.add(word, RARE, 0);
        }
    }
}
