//! What the fuzz targets share.

use lexhead::{
    Sentence,
    input::{Encoding, Format, Lines, Reader, Trees},
};
use lexhead_preprocess::store::{self, SectionFile, SectionWriter};
use lexhead_preprocess::{
    Pack,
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
pub fn write_and_read_events(pack: &Pack, treebank: &[u8]) {
    let rules = &pack.rules;
    let mut file = Vec::new();
    let mut writer = EventWriter::new(pack, &[], &mut file).unwrap();
    for tree in Trees::new(lines(treebank)).flatten() {
        if let Some(annotated) = rules.to_derivation(&tree) {
            rules.restore(&annotated);
            writer.write(&annotated).unwrap();
        }
    }
    EventReader::read(lines(&file), |_| Ok(())).unwrap();
}

/// More changes than this hardly ever leave a file that opens.
const MOST_CHANGES: usize = 4;

/// A stored file with a change for every five bytes of `changes`, and its checksums repaired.
pub fn damaged(whole: &SectionFile, format: store::Format, changes: &[u8]) -> Vec<u8> {
    let names = whole.sizes().map(|(name, _)| name);
    let mut sections = Vec::from_iter(names.map(|name| (name, whole.get(name).unwrap().to_vec())));
    let count = sections.len();
    for &[section, low, middle, high, value] in changes.as_chunks().0.iter().take(MOST_CHANGES) {
        let bytes = &mut sections[usize::from(section) % count].1;
        let at = u32::from_le_bytes([low, middle, high, 0]) as usize % bytes.len().max(1);
        match (section, bytes.get_mut(at)) {
            (..=223, Some(byte)) => *byte = value,
            (224..=239, _) => bytes.insert(at, value),
            _ => bytes.truncate(at),
        }
    }
    let mut writer = SectionWriter::default();
    for (name, bytes) in &sections {
        writer.add(name, bytes);
    }
    writer.finish(format)
}
