//! Cutting a multilingual vocabulary down to one language.
//!
//! The treebank's own words keep their pieces. Other text needs more, so the rest of the room goes
//! to the pieces that are spelt most like those words.

use hashbrown::{HashMap, HashSet};

/// A vocabulary with more pieces than this is for many languages.
pub const MULTILINGUAL: usize = 64_000;
/// As many as one language's vocabulary usually has.
pub const KEPT: usize = 36_000;
/// What a piece's score in all languages counts for, against its letters' mean log-likelihood.
const PRIOR_WEIGHT: f32 = 0.25;
/// Stands before a word.
const START: char = '▁';

/// The numbers of the pieces to keep, in order. `pieces` have their text, number and score.
pub fn choose<'a>(
    pieces: &[(&str, u32, f32)],
    needed: &HashSet<u32>,
    words: impl Iterator<Item = &'a str>,
    room: usize,
) -> Vec<u32> {
    let letters = Trigrams::new(words);
    let has_starts = pieces.iter().any(|(text, ..)| text.starts_with(START));
    let relevance = |&(text, piece, score): &(&str, u32, f32)| {
        // WordPiece marks the pieces that do not start a word.
        let spelling = match text.strip_prefix("##") {
            _ if has_starts => text.to_owned(),
            Some(rest) => rest.to_owned(),
            None => format!("{START}{text}"),
        };
        let is_letter = spelling.trim_start_matches(START).chars().count() == 1;
        if needed.contains(&piece) || is_letter && (text.is_ascii() || letters.knows(&spelling)) {
            f32::INFINITY
        } else {
            letters.mean_log_likelihood(&spelling) + PRIOR_WEIGHT * score
        }
    };
    let mut ranked = Vec::from_iter(
        pieces
            .iter()
            .map(|entry @ &(_, piece, _)| (relevance(entry), piece)),
    );
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let certain = ranked.partition_point(|&(relevance, _)| relevance == f32::INFINITY);
    let best = ranked
        .iter()
        .take(room.max(certain))
        .map(|&(_, piece)| piece);
    let mut kept = Vec::from_iter(best.chain(needed.iter().copied()));
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// How many of the distinct words have each run of up to three characters.
struct Trigrams(HashMap<Vec<char>, f32>);

impl Trigrams {
    fn new<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = HashMap::new();
        for word in words {
            let word = Vec::from_iter([START].into_iter().chain(word.chars()));
            for run in (1..=3).flat_map(|length| word.windows(length)) {
                *counts.entry_ref(run).or_default() += 1.0;
            }
            *counts.entry(Vec::new()).or_default() += word.len() as f32;
        }
        Self(counts)
    }

    fn count(&self, run: &[char]) -> f32 {
        self.0.get(run).copied().unwrap_or(0.0)
    }

    fn knows(&self, text: &str) -> bool {
        text.chars().all(|c| self.count(&[c]) > 0.0)
    }

    fn mean_log_likelihood(&self, text: &str) -> f32 {
        let text = Vec::from_iter(text.chars());
        let of_letter = |end: usize| {
            let smooth = |lower: f32, length: usize| {
                let run = &text[end - length..end];
                (self.count(run) + 5.0 * lower) / (self.count(&run[..length - 1]) + 5.0)
            };
            (1..=end.min(3)).fold(1e-9, smooth).ln()
        };
        (1..=text.len()).map(of_letter).sum::<f32>() / text.len().max(1) as f32
    }
}

#[test]
fn the_pieces_that_look_like_the_language_stay() {
    let pieces = [
        "<s>",
        "▁дом",
        "▁makan",
        "猫",
        "▁the",
        "akan",
        "z",
        "▁kanan",
        "qxw",
    ];
    let pieces = Vec::from_iter(
        pieces
            .into_iter()
            .zip(0..)
            .map(|(text, at)| (text, at, -9.0)),
    );
    let words = ["makanan", "akan", "kanak", "manakala"].into_iter();
    assert_eq!(choose(&pieces, &[0].into(), words, 5), [0, 2, 5, 6, 7]);
}
