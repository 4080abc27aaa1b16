//! What the start of a line says: whether it begins a heading or a list's item, or only goes on
//! from a line that was wrapped.

use super::chunk::Word;
use crate::language::lists::Lists;

/// A line this wide may have ended for lack of room.
const FULL_WIDTH: usize = 60;
/// The most tokens in a title that has no markup.
const TITLE_TOKENS: usize = 6;
const ROMAN: [&str; 12] = [
    "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii",
];

/// What a line's first field looks like.
#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Heading,
    Bullet,
    /// `-` and its like, which are also punctuation.
    Dash,
    /// Its value as a number, as a letter and as a Roman numeral; 0 where it has none.
    Ordinal([usize; 3]),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// The first field is a marker, and a sentence begins with it.
    Marker,
    Sentence,
    Unknown,
}

#[derive(Default)]
pub(super) struct Layout {
    /// What began the item or the heading that is being read.
    block: Option<Marker>,
    /// The last ordinal of each kind.
    ordinals: [usize; 3],
    /// Of the last line.
    width: usize,
    /// Of this paragraph.
    lines: usize,
}

impl Layout {
    pub fn end_paragraph(&mut self) {
        (self.block, self.lines) = (None, 0);
    }

    pub fn is_heading(&self) -> bool {
        self.block == Some(Marker::Heading)
    }

    /// Judges a line that is not blank. `sentence` is what is unfinished before it.
    pub fn start_line(&mut self, lists: &Lists, line: &str, sentence: &[Word]) -> Start {
        let start = self.classify(lists, line, sentence);
        if self.lines == 0 && start != Start::Marker && !line.starts_with(char::is_whitespace) {
            self.ordinals = [0; 3];
        }
        (self.width, self.lines) = (line.len(), self.lines + 1);
        start
    }

    fn classify(&mut self, lists: &Lists, line: &str, sentence: &[Word]) -> Start {
        let mut fields = line.split_whitespace();
        let (first, second) = (fields.next().unwrap_or(""), fields.next());
        let last = sentence.last().map_or("", Word::text);
        let has_ended = || {
            last == ":"
                || !last.contains(char::is_alphanumeric)
                    && sentence
                        .iter()
                        .rev()
                        .take(3)
                        .any(|word| word.text().ends_with(['.', '?', '!']))
        };
        let is_cut_short = || self.width < FULL_WIDTH && last != "," && !lists.links.has_text(last);
        let is_title = || self.lines == 1 && sentence.len() <= TITLE_TOKENS && is_cut_short();
        let in_item = self.block.is_some();

        let is_real = |&marker: &Marker| match (marker, second.unwrap_or("")) {
            (_, "") => false,
            (Marker::Heading, next) => {
                first.len() > 1 || sentence.is_empty() || !next.starts_with(char::is_numeric)
            }
            (Marker::Bullet, _) => true,
            _ if sentence.is_empty() => true,
            (Marker::Dash, next) => {
                let goes_on = lists.links.has_text(next) && next.starts_with(char::is_lowercase);
                has_ended()
                    || in_item
                    || !goes_on
                        && (is_title() || is_cut_short() && next.starts_with(char::is_uppercase))
            }
            (Marker::Ordinal(values), _) => {
                let is_next = values
                    .iter()
                    .zip(self.ordinals)
                    .any(|(&value, last)| last > 0 && value == last + 1);
                is_next || values.contains(&1) && (has_ended() || in_item || is_title())
            }
        };
        if let Some(marker) = marker(first).filter(is_real) {
            if let Marker::Ordinal(values) = marker {
                for (last, value) in self
                    .ordinals
                    .iter_mut()
                    .zip(values)
                    .filter(|&(_, value)| value > 0)
                {
                    *last = value;
                }
            }
            self.block = Some(marker);
            return Start::Marker;
        }

        let word = first.trim_end_matches([',', '.', ':']);
        let opens = || word != "I" && lists.openers.has_text(word);
        let is_title_case = || {
            sentence.iter().all(|word| {
                !word.text().starts_with(char::is_lowercase) || lists.links.has_text(word.text())
            })
        };
        let begins = line.starts_with(char::is_uppercase)
            && !sentence.is_empty()
            && (in_item && is_cut_short()
                || is_title() && (opens() || is_title_case() && 2 * self.width < line.len()));
        if begins
            || self.is_heading()
            || sentence.is_empty() && !line.starts_with(char::is_whitespace)
        {
            self.block = None;
        }
        if begins {
            Start::Sentence
        } else {
            Start::Unknown
        }
    }
}

fn marker(field: &str) -> Option<Marker> {
    if field.len() <= 6 && !field.is_empty() && field.bytes().all(|byte| byte == b'#') {
        return Some(Marker::Heading);
    }
    match field {
        "-" | "*" | "+" | "–" | "—" => return Some(Marker::Dash),
        "•" | "◦" | "‣" | "⁃" | "·" | "▪" | "■" | "□" | "●" | "○" | "►" | "➢" | "✓" | "✔"
        | "\u{f0b7}" => {
            return Some(Marker::Bullet);
        }
        _ => {}
    }
    let enclosed = |open, close| field.strip_prefix(open)?.strip_suffix(close);
    let stem = enclosed('(', ')')
        .or_else(|| enclosed('[', ']'))
        .or_else(|| field.strip_suffix(".)").or(field.strip_suffix(['.', ')'])))
        .filter(|stem| stem.len() <= 8)?;
    // The last level of `2.1.`
    let is_number = |part: &str| {
        (1..=3).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let number = stem
        .rsplit('.')
        .next()
        .filter(|_| stem.split('.').all(is_number));
    let letter = match stem.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => usize::from(letter & 31),
        _ => 0,
    };
    let roman = ROMAN
        .iter()
        .position(|numeral| numeral.eq_ignore_ascii_case(stem));
    let values = [
        number.and_then(|it| it.parse().ok()).unwrap_or(0),
        letter,
        roman.map_or(0, |it| it + 1),
    ];
    (values != [0; 3]).then_some(Marker::Ordinal(values))
}
