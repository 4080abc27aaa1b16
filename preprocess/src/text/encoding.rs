//! Encodings by name, and the choice between UTF-8 and Windows-1252.

use crate::Error;
use std::{io, str::FromStr};

/// A character encoding of input files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Work it out from the bytes.
    #[default]
    Guess,
    /// UTF-8.
    Utf8,
    /// UTF-16 in whichever byte order the text shows.
    Utf16,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which includes the letters of Latin-1.
    Windows1252,
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().replace(['-', '_'], "").as_str() {
            "auto" | "guess" => Ok(Self::Guess),
            "utf8" | "utf8sig" | "ascii" => Ok(Self::Utf8),
            "utf16" => Ok(Self::Utf16),
            "utf16le" => Ok(Self::Utf16Le),
            "utf16be" => Ok(Self::Utf16Be),
            "windows1252" | "cp1252" | "latin1" | "iso88591" => Ok(Self::Windows1252),
            _ => Err(Error::invalid(format!(
                "unknown encoding `{name}`: use auto, utf-8, utf-16, utf-16le, utf-16be or windows-1252"
            ))),
        }
    }
}

/// Decodes lines. When guessing, the first line that is not ASCII settles the encoding.
pub(super) struct Decoder {
    asked: Encoding,
    settled: Encoding,
}

impl Decoder {
    pub fn new(asked: Encoding) -> Self {
        let settled = asked;
        Self { asked, settled }
    }

    pub fn encoding(&self) -> Encoding {
        self.asked
    }

    pub fn decode(&mut self, line: &[u8]) -> io::Result<String> {
        if self.asked == Encoding::Windows1252 {
            return Ok(windows_1252(line));
        }
        match str::from_utf8(line) {
            Ok(text) if text.is_ascii() => Ok(text.to_owned()),
            Ok(text) => self.settle(Encoding::Utf8).map(|()| text.to_owned()),
            Err(_) if line.iter().any(|&byte| is_control(byte)) => Err(binary_data()),
            Err(error) if self.asked == Encoding::Utf8 => Err(io::Error::other(format!(
                "byte {:#04x} is not valid UTF-8; if the text is Windows-1252, give --encoding windows-1252",
                line[error.valid_up_to()]
            ))),
            Err(_) if is_other_code_page(line) => Err(io::Error::other(
                "the encoding is not UTF-8 and does not look like Windows-1252; save the text as UTF-8, or give --encoding",
            )),
            Err(_) => {
                if line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
                    self.settle(Encoding::Utf8)?;
                }
                self.settle(Encoding::Windows1252)?;
                Ok(windows_1252(line))
            }
        }
    }

    fn settle(&mut self, found: Encoding) -> io::Result<()> {
        if self.settled != Encoding::Guess && self.settled != found {
            return Err(io::Error::other(
                "the text mixes encodings, UTF-8 and Windows-1252; save it all as UTF-8, or give --encoding",
            ));
        }
        self.settled = found;
        Ok(())
    }
}

pub(super) fn binary_data() -> io::Error {
    io::Error::other("this is binary data, not text")
}

fn windows_1252(line: &[u8]) -> String {
    let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(line);
    text.into_owned()
}

/// Tabs, page breaks and terminal colours occur in text; other control codes do not.
fn is_control(byte: u8) -> bool {
    matches!(byte, 0..=8 | 14..=26 | 28..=31)
}

/// Western languages are mostly ASCII, and never use the five bytes that Windows-1252 leaves out.
fn is_other_code_page(line: &[u8]) -> bool {
    let accented = line.iter().filter(|&&byte| byte >= 0xc0).count();
    let plain = line.iter().filter(|b| b.is_ascii_alphabetic()).count();
    let is_unused = |byte: &u8| matches!(byte, 0x81 | 0x8d | 0x8f | 0x90 | 0x9d);
    (accented >= 8 && accented > 2 * plain)
        || (line.utf8_chunks()).any(|chunk| chunk.invalid().iter().any(is_unused))
}
