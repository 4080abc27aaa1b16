//! The analyses that were taught. All else in an index is worked out from them.

use super::supertag::Slot;
use bytemuck::{Pod, Zeroable};
use lexhead_preprocess::{Pack, spelling::respell};
use std::ops::Range;
use xxhash_rust::xxh3::xxh3_64;

/// A word is kept only as this hash of its spelling in a treebank, where `(` is `-LRB-`.
#[inline]
pub(crate) fn word_key(word: &str) -> u64 {
    if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return xxh3_64(word.as_bytes());
    }
    let mut spelled = [word.into()];
    let quotes = &Pack::english().quotes;
    respell(quotes, &mut spelled);
    // A straight quotation mark may be either of the treebank's.
    let [opening, closing] = &quotes.double;
    let word = if spelled[0] == opening {
        closing.as_str()
    } else {
        &spelled[0]
    };
    xxh3_64(word.as_bytes())
}

pub(crate) fn sentence_key(words: &[u64]) -> u64 {
    xxh3_64(bytemuck::cast_slice(words))
}

pub(crate) fn shape_key(tags: &[u16]) -> u64 {
    !xxh3_64(bytemuck::cast_slice(tags))
}

/// One analysis of one sentence. The first three fields are places in `Examples`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Example {
    pub words: u32,
    pub slots: u32,
    /// The slots of the tree as it was given, if the model's form of it has lost anything.
    pub given: u32,
    pub length: u32,
    /// Its place in the parser's list, from 1, or `CORRECTED`.
    pub rank: u32,
}

impl Example {
    pub const CORRECTED: u32 = 0;

    /// How many observations it counts for.
    pub fn weight(&self) -> f32 {
        match self.rank {
            Self::CORRECTED => 2.0,
            rank => (rank as f32).powi(-2),
        }
    }

    /// Whether it is its sentence's best analysis.
    pub fn is_first(&self) -> bool {
        self.rank <= 1
    }

    pub fn range(&self, first: u32) -> Range<usize> {
        first as usize..first as usize + self.length as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Examples<'a> {
    pub list: &'a [Example],
    pub words: &'a [u64],
    pub slots: &'a [Slot],
}

impl<'a> Examples<'a> {
    pub fn words(&self, example: &Example) -> &'a [u64] {
        &self.words[example.range(example.words)]
    }

    pub fn slots(&self, example: &Example) -> &'a [Slot] {
        &self.slots[example.range(example.slots)]
    }

    pub fn are_sound(&self, supertags: usize) -> bool {
        let fits = |example: &Example| {
            example.range(example.words).end <= self.words.len()
                && example.range(example.slots.max(example.given)).end <= self.slots.len()
        };
        self.list.iter().all(fits)
            && self
                .slots
                .iter()
                .all(|slot| (slot.supertag as usize) < supertags)
    }
}
