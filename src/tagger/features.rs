//! What the perceptron sees of a word and its neighbours.

use crate::model::{Entry, Lexicon, word_classes::shape};
use compact_str::CompactString;
use lexhead_preprocess::{draw::scramble, language::UnknownWords, symbols::Tag};
use xxhash_rust::xxh3::xxh3_64;

pub(super) const FEATURES: usize = 24;

/// Seen this often, a word is taken to have shown its tags.
const MIN_KNOWN_COUNT: u32 = 5;
/// Seen this often with only one tag, a word gets it without more thought.
const MIN_UNAMBIGUOUS_COUNT: u32 = 20;

/// The hashed properties of one word.
#[derive(Clone, Copy, Default)]
pub(super) struct Properties {
    lowered: u64,
    shape: u64,
    suffixes: [u64; 4],
    prefixes: [u64; 2],
    /// The set of its usual tags, or of those of its lower-case form.
    usual_tags: u64,
    pub certain: Option<Tag>,
}

impl Properties {
    pub fn new(lexicon: &Lexicon, word: &str, entry: Entry) -> Self {
        let lowered = CompactString::from_str_to_lowercase(word);
        let hash = |text: &str| xxh3_64(text.as_bytes());
        let starts = || lowered.char_indices().map(|(start, _)| start);
        let truecased = |word| {
            lexicon
                .tags_of(word)
                .filter(|tags| tags.total() >= MIN_KNOWN_COUNT)
        };
        let own_tags = truecased(entry.word);
        let tags = own_tags.or_else(|| truecased(lexicon.find(&lowered)?));
        let usual = tags.iter().flat_map(|tags| {
            tags.iter()
                .filter(|&(_, count)| count >= tags.total().div_ceil(20))
        });
        let certain =
            own_tags.filter(|tags| tags.distinct() == 1 && tags.total() >= MIN_UNAMBIGUOUS_COUNT);
        let prefixes = match lexicon.unknown_words {
            UnknownWords::Endings => [1, 3],
            UnknownWords::Affixes => [2, 3],
        };
        Self {
            lowered: hash(&lowered),
            shape: hash(&shape(lexicon.unknown_words, word)),
            suffixes: [0, 1, 2, 3].map(|n| hash(&lowered[starts().nth_back(n).unwrap_or(0)..])),
            prefixes: prefixes.map(|n| hash(&lowered[..starts().nth(n).unwrap_or(lowered.len())])),
            usual_tags: usual.fold(own_tags.is_some().into(), |set, (tag, _)| {
                scramble(set + u64::from(tag) + 2) >> 1
            }),
            certain: certain
                .and_then(|tags| tags.iter().next())
                .map(|(tag, _)| Tag(tag as u16)),
        }
    }
}

/// The features of the word at `place`, after these two tags.
pub(super) fn features(words: &[Properties], place: usize, before: [Tag; 2]) -> [u64; FEATURES] {
    let outside = Properties::default();
    let at = |offset| {
        place
            .checked_add_signed(offset)
            .and_then(|place| words.get(place))
            .unwrap_or(&outside)
    };
    let word = at(0);
    let last = at(-1);
    let next = at(1);
    let [earlier_tag, last_tag] = before.map(|tag| u64::from(tag.0) + 1);
    let both = |a: u64, b: u64| scramble(a).wrapping_add(b);
    let mut features = [
        word.lowered,
        both(word.shape, (place == 0).into()),
        word.usual_tags,
        word.suffixes[0],
        word.suffixes[1],
        word.suffixes[2],
        word.suffixes[3],
        word.prefixes[0],
        word.prefixes[1],
        last_tag,
        both(earlier_tag, last_tag),
        both(last_tag, word.lowered),
        both(last_tag, next.usual_tags),
        last.lowered,
        last.suffixes[2],
        at(-2).lowered,
        next.lowered,
        next.usual_tags,
        next.suffixes[2],
        both(word.lowered, next.usual_tags),
        both(next.usual_tags, at(2).usual_tags),
        both(both(last.shape, word.shape), next.shape),
        both(word.lowered, next.lowered),
        both(last.lowered, word.lowered),
    ];
    for (feature, kind) in features.iter_mut().zip(1..) {
        *feature = scramble(*feature ^ scramble(kind));
    }
    features
}
