//! RoBERTa's pieces: bytes, merged in pairs in the order in which the merges were learned.

use super::Pieces;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

const CLITICS: [&str; 7] = ["'s", "'t", "'re", "'ve", "'m", "'ll", "'d"];

pub fn cut(pieces: &Pieces, word: &str, has_blank: bool) -> Vec<u32> {
    let text = format!("{}{word}", if has_blank { " " } else { "" });
    let (mut rest, mut found) = (text.as_str(), Vec::new());
    while !rest.is_empty() {
        let run;
        (run, rest) = rest.split_at(run_length(rest));
        found.extend(merged(pieces, run));
    }
    found
}

/// No merge reaches beyond a clitic, or a run of letters, of digits or of other marks.
fn run_length(text: &str) -> usize {
    if let Some(clitic) = CLITICS.iter().find(|&clitic| text.starts_with(clitic)) {
        return clitic.len();
    }
    let kind = |c: char| match c.general_category_group() {
        group @ (GeneralCategoryGroup::Letter | GeneralCategoryGroup::Number) => Some(group),
        _ => None,
    };
    let body = text.strip_prefix(' ').unwrap_or(text);
    let first = body.chars().next().map(kind);
    text.len() - body.trim_start_matches(|c| Some(kind(c)) == first).len()
}

fn merged(pieces: &Pieces, run: &str) -> Vec<u32> {
    let piece = |byte| {
        pieces
            .find(visible(byte).encode_utf8(&mut [0; 4]))
            .map_or(pieces.unknown(), |(piece, _)| piece)
    };
    let mut found = Vec::from_iter(run.bytes().map(piece));
    loop {
        let merges = found.windows(2).enumerate().filter_map(|(place, pair)| {
            let (rank, merged) = pieces.merge([pair[0], pair[1]])?;
            Some((rank, place, merged))
        });
        let Some((_, place, merged)) = merges.min() else {
            return found;
        };
        found.splice(place..place + 2, [merged]);
    }
}

/// The vocabulary spells the bytes that do not print with the letters from U+0100 on.
fn visible(byte: u8) -> char {
    let code = match u32::from(byte) {
        code @ 0..=32 => 256 + code,
        code @ 127..=160 => 256 + 33 + (code - 127),
        173 => 256 + 67,
        code => code,
    };
    char::from_u32(code).expect("all these are characters")
}
