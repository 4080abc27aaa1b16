//! Telling Windows-1252 from the code pages of other languages, whose bytes it would accept.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// With fewer letters beyond ASCII, statistics alone cannot tell one Latin code page from another.
const ENOUGH_LETTERS: usize = 16;
/// The detector is slow, and by then sure.
const MOST_BYTES: usize = 1 << 16;

/// Gathers evidence from the lines of one text that are not UTF-8.
pub(super) struct CodePageDetector {
    detector: EncodingDetector,
    bytes: usize,
    letters: usize,
}

impl Default for CodePageDetector {
    fn default() -> Self {
        Self {
            detector: EncodingDetector::new(Iso2022JpDetection::Deny),
            bytes: 0,
            letters: 0,
        }
    }
}

impl CodePageDetector {
    /// If this line should not be read as Windows-1252, the best guess at the text's encoding.
    pub fn objects_to(&mut self, line: &[u8]) -> Option<&'static Encoding> {
        let implausibility = implausibility(line);
        if self.bytes < MOST_BYTES {
            self.detector.feed(line, false);
            self.detector.feed(b"\n", false);
            self.bytes += line.len();
            self.letters += line.iter().filter(|&&byte| byte >= 0xc0).count();
        }
        let likely = self.detector.guess(None, Utf8Detection::Deny);
        let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(line).0;
        let is_in_doubt = implausibility == Implausibility::Some || self.letters >= ENOUGH_LETTERS;
        (implausibility == Implausibility::Plain
            || is_in_doubt && read(likely) != read(WINDOWS_1252))
        .then_some(likely)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Implausibility {
    None,
    /// Few Western words look so, but Icelandic has `þú` and `þýðing`.
    Some,
    /// No Western word does.
    Plain,
}

/// Western words are mostly ASCII, and never use the five bytes that Windows-1252 leaves out.
fn implausibility(line: &[u8]) -> Implausibility {
    let is_typography = |byte| matches!(byte, 0x80 | 0x85 | 0x91..=0x97 | 0xa0 | 0xab | 0xbb);
    let is_high = |byte: u8| !byte.is_ascii() && !is_typography(byte);
    let has_ascii_letters = line.iter().any(u8::is_ascii_alphabetic);
    let of_word = |word: &[u8]| {
        let runs = word.split(|&byte| !is_high(byte)).map(<[u8]>::len);
        let is_varied = word.windows(2).any(|pair| pair[0] != pair[1]);
        match runs.max().unwrap_or(0) {
            4.. if is_varied && word.iter().any(|&byte| byte >= 0xc0) => Implausibility::Plain,
            2.. if !has_ascii_letters && word.iter().all(|&byte| byte >= 0xc0) && is_varied => {
                Implausibility::Plain
            }
            3.. => Implausibility::Some,
            2 if word.len() == 2 || word.iter().any(|&byte| matches!(byte, 0x80..0xc0)) => {
                Implausibility::Some
            }
            _ => Implausibility::None,
        }
    };
    let is_unused = |byte: &u8| matches!(byte, 0x81 | 0x8d | 0x8f | 0x90 | 0x9d);
    if line
        .utf8_chunks()
        .any(|chunk| chunk.invalid().iter().any(is_unused))
    {
        return Implausibility::Plain;
    }
    let words = line.split(|&byte| !is_high(byte) && !byte.is_ascii_alphabetic());
    words.map(of_word).max().unwrap_or(Implausibility::None)
}
