//! Encodings by name, and the choice between UTF-8 and Windows-1252.

use super::code_page::CodePageDetector;
use crate::{Error, excerpt};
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
    /// Any other of the WHATWG Encoding Standard, such as `"gbk".parse()`.
    CodePage(CodePage),
}

/// An encoding that is read only when it is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodePage(pub(super) &'static encoding_rs::Encoding);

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
            // Windows and Python have names that the standard lacks.
            "cp932" | "shiftjis" => Self::labelled("shift_jis"),
            "cp936" => Self::labelled("gbk"),
            "cp949" => Self::labelled("euc-kr"),
            "cp950" => Self::labelled("big5"),
            "macroman" => Self::labelled("macintosh"),
            _ => Self::labelled(name)
                .or_else(|error| Self::labelled(&name.replace('_', "-")).or(Err(error))),
        }
    }
}

impl Encoding {
    fn labelled(label: &str) -> Result<Self, Error> {
        let found = encoding_rs::Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            Error::invalid(format!(
                "unknown encoding `{}`: use auto, or a name such as utf-8, utf-16, windows-1252, windows-1251, gbk or shift_jis",
                excerpt(label)
            ))
        })?;
        Ok(match found.name() {
            "UTF-8" => Self::Utf8,
            "UTF-16LE" => Self::Utf16Le,
            "UTF-16BE" => Self::Utf16Be,
            "windows-1252" => Self::Windows1252,
            _ => Self::CodePage(CodePage(found)),
        })
    }
}

/// Decodes lines. When guessing, the first line that is not ASCII settles the encoding.
pub(super) struct Decoder {
    asked: Encoding,
    settled: Encoding,
    /// Large, and seldom needed.
    detector: Option<Box<CodePageDetector>>,
}

impl Decoder {
    pub fn new(asked: Encoding) -> Self {
        Self {
            asked,
            settled: asked,
            detector: None,
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.asked
    }

    pub fn decode(&mut self, line: &[u8]) -> io::Result<String> {
        if self.asked == Encoding::Windows1252 {
            return Ok(windows_1252(line));
        }
        match str::from_utf8(line) {
            Ok(text) if self.asked == Encoding::Guess && text.contains("\x1b$B") => {
                Err(other_code_page(encoding_rs::ISO_2022_JP))
            }
            Ok(text) if text.is_ascii() => Ok(text.to_owned()),
            Ok(text) => self.settle(Encoding::Utf8).map(|()| text.to_owned()),
            Err(_) if line.iter().any(|&byte| is_control(byte)) => Err(binary_data()),
            Err(error) if self.asked == Encoding::Utf8 => Err(io::Error::other(format!(
                "byte {:#04x} is not valid UTF-8; give the text's --encoding, such as windows-1252",
                line[error.valid_up_to()]
            ))),
            Err(_) => {
                // Some pairs of bytes in any double-byte code page happen to be UTF-8.
                let chunks = || line.utf8_chunks();
                let valid = chunks()
                    .flat_map(|it| it.valid().chars())
                    .filter(|c| !c.is_ascii())
                    .count();
                let invalid: usize = chunks().map(|it| it.invalid().len()).sum();
                if valid < invalid
                    && let Some(likely) = self.detector.get_or_insert_default().objects_to(line)
                {
                    return Err(other_code_page(likely));
                }
                if valid > 0 {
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

fn other_code_page(likely: &'static encoding_rs::Encoding) -> io::Error {
    let advice = if likely == encoding_rs::WINDOWS_1252 {
        String::new()
    } else {
        format!("; it may be {}", likely.name().to_lowercase())
    };
    io::Error::other(format!(
        "the encoding is not UTF-8 and does not look like Windows-1252; save the text as UTF-8, or give --encoding{advice}"
    ))
}
