//! What stands between two blanks, as plain characters that remember how they were typed.

use crate::language::lists::Lists;

use crate::Token;
use lexhead_preprocess::disguise::first_plain;
use std::ops::Range;

/// No word that was broken over two lines has a longer first part.
const LONGEST_PART: usize = 64;

#[derive(Default)]
pub(super) struct Field {
    /// With entities and look-alikes resolved.
    pub plain: Vec<char>,
    typed: String,
    /// For each plain character, its first byte in `typed` and its code points in the text.
    places: Vec<(usize, Range<usize>)>,
    pub line: usize,
}

impl Field {
    pub fn clear(&mut self) {
        self.plain.clear();
        self.typed.clear();
        self.places.clear();
    }

    /// Appends text that begins at code point `start`, and returns where it ends.
    pub fn extend(&mut self, text: &str, mut start: usize) -> usize {
        let mut byte = self.typed.len();
        self.typed += text;
        if text.bytes().all(|byte| byte.is_ascii() && byte != b'&') {
            self.plain.extend(text.bytes().map(char::from));
            let place = |at| (byte + at, start + at..start + at + 1);
            self.places.extend((0..text.len()).map(place));
            return start + text.len();
        }
        while let Some(&first) = self.typed.as_bytes().get(byte) {
            let rest = &self.typed[byte..];
            let (plain, bytes) = match first {
                b'&' | 0x80.. => first_plain(rest).expect("there is more"),
                _ => (first.into(), 1),
            };
            let end = start + if first == b'&' { bytes } else { 1 };
            self.plain.push(plain);
            self.places.push((byte, start..end));
            (byte, start) = (byte + bytes, end);
        }
        start
    }

    /// The token of these plain characters and, if it was typed otherwise, how.
    pub fn token(&self, range: Range<usize>) -> (Token, Option<String>) {
        let byte = |index: usize| {
            self.places
                .get(index)
                .map_or(self.typed.len(), |place| place.0)
        };
        let typed = &self.typed[byte(range.start)..byte(range.end)];
        let plain = &self.plain[range.clone()];
        let is_plain = typed.len() == plain.len() || typed.chars().eq(plain.iter().copied());
        let token = Token {
            text: if is_plain {
                typed.to_owned()
            } else {
                plain.iter().collect()
            },
            start: self.places[range.start].1.start,
            end: self.places[range.end - 1].1.end,
            tags: Vec::new(),
        };
        (token, (!is_plain).then(|| typed.to_owned()))
    }

    /// Whether it ends in letters and a hyphen, which at the end of a line may be a broken word.
    pub fn is_broken(&self) -> bool {
        let is_letter = |c: char| c.is_alphabetic();
        matches!(self.plain[..], [.., letter, '-' | '‐' | '\u{ad}'] if is_letter(letter))
            && self.plain.len() <= LONGEST_PART
    }

    /// Makes a broken field ready to go on with `next`. Returns false if that is another word.
    pub fn mend(&mut self, lists: &Lists, next: &str) -> bool {
        let (&hyphen, before) = self.plain.split_last().expect("the field is broken");
        let left = before
            .rsplit(|c| !c.is_alphabetic())
            .next()
            .unwrap_or(before);
        let right = Vec::from_iter(next.chars().take_while(|c| c.is_alphabetic()));
        let joined = [left, &right].concat();
        let is_common = !right.is_empty() && lists.is_common(&joined);
        // As in `pre- and post-war`.
        if right.is_empty()
            || !is_common && matches!(&*String::from_iter(&right), "and" | "or" | "to")
        {
            return false;
        }
        let is_one_case =
            joined[1..].iter().all(|c| c.is_lowercase()) || joined.iter().all(|c| c.is_uppercase());
        let is_compound = || right.len() > 2 && lists.is_common(&right);
        // As in `state-of-the-art`.
        let is_chain = before.contains(&'-') && (lists.links.has(left) || lists.is_common(left));
        let is_common = is_common && !is_chain;
        if hyphen == '\u{ad}' || is_one_case && left.len() > 1 && (is_common || !is_compound()) {
            self.plain.pop();
            let (byte, _) = self.places.pop().expect("each character has a place");
            self.typed.truncate(byte);
        }
        true
    }
}
