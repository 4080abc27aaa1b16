//! Splitting what stands between two blanks into tokens.

use super::{
    lists::{Abbreviation, LISTS},
    patterns, word,
};
use crate::Token;

/// What a token means for the end of its sentence.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Word,
    Abbreviation(Abbreviation),
    /// Full stops, question marks and exclamation marks.
    Stop,
    Emoticon,
    /// A web or e-mail address.
    Address,
    Mark,
}

pub(super) struct Word {
    pub token: Token,
    pub kind: Kind,
    /// Whether no blank stands before it.
    pub is_attached: bool,
}

/// The tokens of `chunk`, which begins at code point `start`.
pub(super) fn split(
    chunk: &[char],
    start: usize,
    splits_hyphens: bool,
) -> impl Iterator<Item = Word> {
    let mut at = 0;
    // The ends of the remaining tokens of the last word, the last first.
    let mut ends = Vec::new();
    std::iter::from_fn(move || {
        let (end, kind) = match ends.pop() {
            Some(end) => (end, Kind::Word),
            None if at == chunk.len() => return None,
            None => match next(&chunk[at..], chunk[..at].last().copied(), splits_hyphens) {
                (length, Kind::Word) => {
                    let mut end = at + length;
                    while let Some(cut) = word::last_cut(&chunk[at..end]) {
                        ends.push(end);
                        end = at + cut;
                    }
                    (end, Kind::Word)
                }
                (length, kind) => (at + length, kind),
            },
        };
        debug_assert!(at < end);
        let word = Word {
            token: Token::new(String::from_iter(&chunk[at..end]), start + at),
            kind,
            is_attached: at > 0,
        };
        at = end;
        Some(word)
    })
}

/// The length and kind of the token that begins `rest`.
fn next(rest: &[char], before: Option<char>, splits_hyphens: bool) -> (usize, Kind) {
    if rest.iter().all(char::is_ascii_alphabetic) && patterns::emoticon(rest, before).is_none() {
        return (rest.len(), Kind::Word);
    }
    if let Some(length) = patterns::emoticon(rest, before).or_else(|| patterns::emoji(rest)) {
        return (length, Kind::Emoticon);
    }
    if let Some(length) = patterns::address(rest) {
        return (length, Kind::Address);
    }
    let whole = (patterns::numeric(rest).or_else(|| patterns::short_form(rest, before)))
        .or_else(|| patterns::escaped_bracket(rest));
    if let Some(length) = whole {
        return (length, Kind::Word);
    }
    let lead = patterns::lead(rest, before);
    if !rest[lead].is_alphanumeric() {
        return patterns::marks(rest);
    }
    let length = lead + word::length(&rest[lead..], splits_hyphens);
    match (&rest[length..], LISTS.abbreviation(&rest[..length])) {
        (['.', '.', '.', ..], _) => (length, Kind::Word),
        // A unit or a symbol, as in `4 °C.`, is no initial.
        (_, Some(_)) if length == 1 && matches!(before, Some('°' | '/')) => (1, Kind::Word),
        (['.', ..], Some(kind)) => (length + 1, Kind::Abbreviation(kind)),
        (['+', '+', ..], _) if length == 1 && rest[0] == 'C' => (3, Kind::Word),
        (['#', ..], _) if length == 1 && rest[0].is_ascii_uppercase() => (2, Kind::Word),
        // Currencies such as `US$`.
        (['$', ..], _) if length <= 2 && rest[..length].iter().all(char::is_ascii_uppercase) => {
            (length + 1, Kind::Word)
        }
        _ => (length, Kind::Word),
    }
}
