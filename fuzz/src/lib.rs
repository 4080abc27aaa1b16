//! What the fuzz targets share.

use lexhead::{
    Sentence,
    input::{Encoding, Format, Lines, Reader},
};
use std::io::Cursor;

pub fn lines(data: &[u8]) -> Lines {
    Lines::new("fuzz", Cursor::new(data.to_vec()), Encoding::Guess)
}

/// Reads `data` up to its first error, and checks what the parser relies on.
pub fn read_sentences(data: &[u8], format: Format) {
    let tags = [
        "DT", "NN", "NNS", "VBD", "VBN", "VBP", "MD", "RB", "CD", ",", ".",
    ];
    for record in Reader::new(lines(data), format).with_tags(tags).flatten() {
        let Sentence {
            tokens,
            required,
            forbidden,
            ..
        } = record.sentence;
        for token in &tokens {
            assert!(!token.text.trim().is_empty() && token.start < token.end);
            assert!(token.tags.iter().all(|tag| tags.contains(&tag.as_str())));
        }
        for span in required.iter().chain(&forbidden) {
            assert!(span.start < span.end && span.end <= tokens.len());
        }
    }
}
