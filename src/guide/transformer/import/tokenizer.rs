//! Hugging Face's `tokenizer.json`.

use crate::guide::transformer::pieces::{Method, Vocabulary};
use serde_json::Value;

/// What an unknown character scores below the least likely piece.
const UNKNOWN_PENALTY: f32 = 10.0;

/// The method and the table, for an encoder that has vectors for `most` pieces. If only some
/// are `kept`, they are numbered by their places in that list.
pub fn read(file: &Value, most: usize, kept: Option<&[u32]>) -> Result<(Method, Vec<u8>), String> {
    let model = &file["model"];
    let pieces = pieces(&model["vocab"]).ok_or("its `vocab` is malformed")?;
    if let Some((_, piece, _)) = pieces.iter().find(|piece| piece.1 as usize >= most) {
        return Err(format!(
            "the tokeniser does not match the weights: it has a piece {piece}, and they have only {most}"
        ));
    }
    let mut vocabulary = Vocabulary::default();
    for &(text, piece, score) in &pieces {
        if let Ok(place) = kept.map_or(Ok(piece as usize), |kept| kept.binary_search(&piece)) {
            vocabulary.add_piece(text, place as u32, score);
        }
    }
    let (normaliser, splitter) = (&file["normalizer"], &file["pre_tokenizer"]);
    let method = match model["type"].as_str() {
        Some("WordPiece") => {
            let lower_case = normaliser["lowercase"] == true;
            let strip_accents = normaliser["strip_accents"].as_bool().unwrap_or(lower_case);
            Method::WordPiece {
                lower_case,
                strip_accents,
            }
        }
        Some("BPE") if splitter["type"] == "ByteLevel" => {
            add_merges(model, &mut vocabulary).ok_or("its `merges` are malformed")?;
            Method::BytePairs {
                always_blank: splitter["add_prefix_space"] == true,
            }
        }
        Some("Unigram") => {
            let least = pieces.iter().map(|piece| piece.2).fold(0.0, f32::min);
            Method::Unigram {
                unknown_score: least - UNKNOWN_PENALTY,
            }
        }
        _ => {
            let found = &model["type"];
            return Err(format!(
                "lexhead has WordPiece, byte-level BPE and Unigram, and this tokeniser is {found}"
            ));
        }
    };
    Ok((method, vocabulary.finish()))
}

/// Each piece's text, number and score.
pub fn pieces(vocabulary: &Value) -> Option<Vec<(&str, u32, f32)>> {
    match vocabulary {
        Value::Object(numbers) => numbers
            .iter()
            .map(|(text, piece)| Some((text.as_str(), number(piece)?, 0.0)))
            .collect(),
        Value::Array(scores) => scores
            .iter()
            .zip(0..)
            .map(|(pair, piece)| Some((pair[0].as_str()?, piece, pair[1].as_f64()? as f32)))
            .collect(),
        _ => None,
    }
}

fn add_merges(model: &Value, vocabulary: &mut Vocabulary) -> Option<()> {
    let piece = |text: &str| number(&model["vocab"][text]);
    for (merge, rank) in model["merges"].as_array()?.iter().zip(0..) {
        let (left, right) = match merge.as_str() {
            Some(both) => both.split_once(' ')?,
            None => (merge[0].as_str()?, merge[1].as_str()?),
        };
        vocabulary.add_merge(
            [piece(left)?, piece(right)?],
            piece(&format!("{left}{right}"))?,
            rank,
        );
    }
    Some(())
}

fn number(value: &Value) -> Option<u32> {
    value.as_u64()?.try_into().ok()
}
