//! What the guide sees of a word: hashed keys, each with a learned vector.
//!
//! A word's input has two halves: the vector of the word itself, and the sum of the vectors of its
//! form. Only the pattern of its letters depends on case.

use lexhead_preprocess::{language::UnknownWords, script};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The width of a feature's vector.
pub const EMBEDDING: usize = 64;

/// A stored vector holds multiples of this.
pub const EMBEDDING_STEP: f32 = 1.0 / 80.0;

/// The places of the keys. The rest are affixes.
pub const WORD: usize = 0;
pub const PATTERN: usize = 1;
pub const PLACE: usize = 2;
pub const FEATURES: usize = 9;

/// The half of the input that a feature is added to.
pub fn half(feature: usize) -> std::ops::Range<usize> {
    let start = if feature == WORD { 0 } else { EMBEDDING };
    start..start + EMBEDDING
}

/// A longer word is known by this many characters at each end.
const END: usize = 16;

/// The keys of the word at `index` in a sentence of `length` words.
pub fn keys(kind: UnknownWords, word: &str, index: usize, length: usize) -> [u32; FEATURES] {
    let place = [u8::from(index == 0), u8::from(index + 1 == length)];
    match kind {
        UnknownWords::Endings => keys_of(word, place, classify, [3, 5]),
        UnknownWords::Affixes => keys_of(word, place, classify_any_script, [2, 4]),
    }
}

#[inline(always)]
fn keys_of<Letter: bytemuck::Pod>(
    word: &str,
    place: [u8; 2],
    classify: impl Fn(char) -> (Letter, u8),
    prefixes: [usize; 2],
) -> [u32; FEATURES] {
    let (mut letters, mut count) = ([Letter::zeroed(); 2 * END], 0);
    let (mut pattern, mut runs) = ([0; 6], 0);
    for character in word.chars() {
        let (letter, class) = classify(character);
        if count == letters.len() {
            letters.copy_within(END + 1.., END);
            count -= 1;
        }
        letters[count] = letter;
        count += 1;
        // Runs collapse, but for a second capital, which tells "I" from "IBM".
        let repeats = runs > 0 && pattern[runs - 1] == class && (count, class) != (2, b'X');
        if !repeats {
            runs = pattern.len().min(runs + 1);
            pattern[runs - 1] = class;
        }
    }
    let letters = &letters[..count];
    let suffix = |size: usize| bytemuck::cast_slice(&letters[count.saturating_sub(size)..]);
    let prefix = |size: usize| bytemuck::cast_slice(&letters[..count.min(size)]);
    let texts: [&[u8]; FEATURES] = [
        suffix(count),
        &pattern,
        &place,
        suffix(1),
        suffix(2),
        suffix(3),
        suffix(4),
        prefix(prefixes[0]),
        prefix(prefixes[1]),
    ];
    std::array::from_fn(|feature| xxh3_64_with_seed(texts[feature], feature as u64) as u32)
}

/// A byte for the character without its case, and one for its class. Beyond ASCII, characters
/// share the upper 128 bytes.
fn classify(character: char) -> (u8, u8) {
    let byte = |c: char| {
        if c.is_ascii() {
            c as u8
        } else {
            0x80 | (c as u32 ^ c as u32 >> 7) as u8
        }
    };
    match character {
        'a'..='z' => (character as u8, b'x'),
        _ if character.is_numeric() => (b'0', b'0'),
        _ if character.is_uppercase() => (character.to_lowercase().next().map_or(0, byte), b'X'),
        _ if character.is_alphabetic() => (byte(character), b'x'),
        _ => (byte(character), byte(character)),
    }
}

/// The character without its case, and a byte for its class.
fn classify_any_script(character: char) -> (u32, u8) {
    let class = script::class(character);
    let letter = match class {
        script::DIGIT => '0',
        _ => character.to_lowercase().next().unwrap_or(character),
    };
    (
        letter.into(),
        if class.is_ascii() {
            class as u8
        } else {
            classify(class).0
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn differing(one: &str, other: &str) -> Vec<usize> {
        let [one, other] = [one, other].map(|it| keys(UnknownWords::Endings, it, 1, 3));
        (0..FEATURES).filter(|&at| one[at] != other[at]).collect()
    }

    #[test]
    fn only_the_pattern_sees_case() {
        assert_eq!(differing("Émile", "émile"), [PATTERN]);
        assert_eq!(differing("NATO", "Nato"), [PATTERN]);
        assert_eq!(differing("1984", "2001"), [0; 0]);
    }

    #[test]
    fn no_two_characters_of_a_large_script_share_a_key() {
        let key = |it: char| keys(UnknownWords::Affixes, &it.to_string(), 1, 3)[WORD];
        let all = hashbrown::HashSet::<u32>::from_iter(('一'..).take(2000).map(key));
        assert_eq!(all.len(), 2000);
    }

    #[test]
    fn a_long_word_keeps_both_ends() {
        let word = |middle: usize| format!("un{}ing", "o".repeat(middle));
        assert_eq!(differing(&word(5), &word(5000)), [WORD]);
    }
}
