//! The small values that events are made of.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// A phrase label or a tag, by its place in the model's list. Tags come first.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Label(pub u16);

impl Label {
    /// Stands for STOP, and for what lies before the sentence.
    pub const NONE: Self = Self(u16::MAX);

    /// Its number, for indexing.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A label that stands directly over a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(pub u16);

impl Tag {
    /// No tag: that of STOP, or of what lies before the sentence.
    pub const NONE: Self = Self(u16::MAX);

    /// Its number, for indexing.
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// This tag as a label.
    pub fn label(self) -> Label {
        Label(self.0)
    }
}

/// A word or a class of rare words, by its place in the model's vocabulary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub u32);

impl Word {
    /// A word that training never saw.
    pub const UNSEEN: Self = Self(u32::MAX);
}

/// A word with its tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lexeme {
    /// The word as other draws are conditioned on it.
    pub word: Word,
    /// The word as it is generated: itself, or its spelling class if it is rare.
    pub generated: Word,
    /// Its part of speech.
    pub tag: Tag,
}

/// A side of a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Before the head.
    Left,
    /// After the head.
    Right,
}

impl Side {
    /// Both sides, in the order of their numbers.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// Its name in rule files and event files.
    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}

impl FromStr for Side {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::BOTH
            .into_iter()
            .find(|side| side.name() == name)
            .ok_or_else(|| format!("`{name}` is neither left nor right"))
    }
}

/// The kind of the modifier before this one, on the same side of the head.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Previous {
    /// There is none.
    #[default]
    Start,
    /// A coordinating conjunction.
    Conjunction,
    /// A punctuation mark.
    Punctuation,
    /// A hyphen that is a token of its own.
    Hyphen,
    /// Any other word or phrase.
    Other,
}

impl Previous {
    /// Its name in event files.
    pub fn name(self) -> &'static str {
        ["start", "conj", "punct", "hyphen", "other"][self as usize]
    }
}

impl FromStr for Previous {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        use Previous::*;
        let all = [Start, Conjunction, Punctuation, Hyphen, Other];
        all.into_iter()
            .find(|kind| kind.name() == name)
            .ok_or_else(|| format!("`{name}` is not a kind of previous modifier"))
    }
}

/// A subcategorisation frame: how many complements of each kind are still to come.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Subcat(pub u32);

impl Subcat {
    /// No complement is due.
    pub const EMPTY: Self = Self(0);
    /// How many kinds of complement it can count apart.
    pub const SLOTS: usize = 8;
    /// The most of one kind.
    pub const MAX_COUNT: usize = 7;

    /// How many complements of one kind are due.
    #[inline]
    pub fn count(self, slot: u8) -> usize {
        (self.0 >> (3 * slot)) as usize & Self::MAX_COUNT
    }

    /// The first kind of which any is due.
    #[inline]
    pub fn first(self) -> Option<u8> {
        let slot = self.0.trailing_zeros() / 3;
        (slot < Self::SLOTS as u32).then_some(slot as u8)
    }

    /// Whether this frame has at least as many of each kind.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        // A slot that is short borrows from the lowest bit of the next.
        let borrows = self.0.wrapping_sub(other.0) ^ self.0 ^ other.0;
        borrows & 0o111_111_110 == 0
    }

    /// Whether a modifier may come next: an adjunct always, a complement only if one is due.
    #[inline]
    pub fn admits(self, slot: Option<u8>) -> bool {
        slot.is_none_or(|slot| self.count(slot) > 0)
    }

    /// This frame with one more of a kind, unless that is too many.
    pub fn with(self, slot: u8) -> Option<Self> {
        (self.count(slot) < Self::MAX_COUNT).then(|| Self(self.0 + (1 << (3 * slot))))
    }

    /// This frame with one fewer of a kind, unless none is due.
    #[inline]
    pub fn without(self, slot: u8) -> Option<Self> {
        (self.count(slot) > 0).then(|| Self(self.0 - (1 << (3 * slot))))
    }
}
