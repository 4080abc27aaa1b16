//! What the fuzz targets share.

use lexhead::{
    Sentence,
    input::{Encoding, Format, Lines, Reader, Trees},
};
use lexhead_preprocess::{
    Rules,
    events::{EventReader, EventWriter},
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

/// Annotates the trees of `treebank`, and checks that their event file reads back.
pub fn write_and_read_events(rules: &Rules, treebank: &[u8]) {
    let mut file = Vec::new();
    let mut writer = EventWriter::new(rules, &mut file).unwrap();
    for tree in Trees::new(lines(treebank)).flatten() {
        if let Some(annotated) = rules.annotate(&tree) {
            rules.restore(&annotated);
            writer.write(&annotated).unwrap();
        }
    }
    EventReader::read(lines(&file), |_| Ok(())).unwrap();
}
