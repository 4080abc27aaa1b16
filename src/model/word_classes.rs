//! The classes that stand in for rare and unknown words. Each begins with a blank, as no word can.

use compact_str::{CompactString, format_compact};
use lexhead_preprocess::{language::UnknownWords, script};

/// The class of any word.
pub(crate) const ANY: &str = " ";
const LONGEST_AFFIX: usize = 4;

/// A word's kinds of character, with runs cut short: `Xx`, `d.d`.
pub(crate) fn shape(kind: UnknownWords, word: &str) -> CompactString {
    let mut shape = CompactString::default();
    for c in word.chars() {
        let class = match c {
            _ if kind == UnknownWords::Affixes => script::class(c),
            _ if c.is_uppercase() => 'X',
            _ if c.is_alphabetic() => 'x',
            _ if c.is_numeric() => 'd',
            _ => c,
        };
        if !shape.ends_with(class) && shape.len() < 5 {
            shape.push(class);
        }
    }
    shape
}

/// A word's classes by its last letters, narrowest first.
pub(crate) fn by_endings(word: &str) -> [CompactString; 4] {
    let shape = shape(UnknownWords::Endings, word);
    let ending = |letters: usize| {
        let start = word.char_indices().rev().nth(letters);
        let ending = start.map_or("", |(index, c)| &word[index + c.len_utf8()..]);
        [" ", &shape, " ", ending].into_iter().collect()
    };
    [
        ending(3),
        ending(2),
        [" ", &shape].into_iter().collect(),
        ANY.into(),
    ]
}

/// A word's classes by each prefix and each suffix, then those by its shape alone, and `ANY`.
pub(crate) fn by_affixes(word: &str) -> impl Iterator<Item = CompactString> {
    let shape = shape(UnknownWords::Affixes, word);
    let widest = [format_compact!(" {shape}"), ANY.into()];
    let cuts = || word.char_indices().skip(1).map(|(at, _)| at);
    let prefixes = cuts().take(LONGEST_AFFIX).map(|cut| [&word[..cut], "-"]);
    let last_cuts = word.char_indices().rev().take(LONGEST_AFFIX);
    let suffixes = last_cuts
        .filter(|&(cut, _)| cut > 0)
        .map(|(cut, _)| ["-", &word[cut..]]);
    let affixes = prefixes.chain(suffixes);
    affixes
        .map(move |[start, end]| format_compact!(" {shape} {start}{end}"))
        .chain(widest)
}

/// The number of the class that stands in for a word. Classes by affixes are numbered from the
/// most telling.
pub(crate) fn class_of(
    kind: UnknownWords,
    word: &str,
    number: impl Fn(&str) -> Option<u32>,
) -> Option<u32> {
    match kind {
        UnknownWords::Endings => by_endings(word).iter().find_map(|class| number(class)),
        UnknownWords::Affixes => by_affixes(word).filter_map(|class| number(&class)).min(),
    }
}
