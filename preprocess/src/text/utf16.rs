//! UTF-16: telling it without a byte-order mark, and turning it into UTF-8.

use super::Encoding;
use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, BufReader, Read};

/// The byte order, if `sample` is UTF-16 and not 8-bit text with a stray zero or binary data.
pub(super) fn detect(sample: &[u8]) -> Option<Encoding> {
    memchr::memchr(0, sample)?;
    let (pairs, _) = sample.as_chunks::<2>();
    let line_feeds = memchr::memchr_iter(b'\n', pairs.as_flattened()).count();
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let count = |test: fn(u16) -> bool| pairs.iter().filter(|&&pair| test(unit(pair))).count();
        let ascii = count(|unit| matches!(unit, 9..=13 | 32..=126));
        let controls = count(|unit| matches!(unit, 1..=8));
        let lines_agree = line_feeds == 0 || 2 * count(|unit| unit == 10) > line_feeds;
        let is_text = lines_agree && 20 * ascii >= pairs.len() && 20 * controls <= ascii;
        if is_text { ascii } else { 0 }
    };
    match (evidence(u16::from_le_bytes), evidence(u16::from_be_bytes)) {
        (0, 0) => None,
        (little, big) if little >= big => Some(Encoding::Utf16Le),
        _ => Some(Encoding::Utf16Be),
    }
}

/// Gives all the text before a fault, and then the fault.
pub(super) struct Transcoder<R> {
    source: BufReader<R>,
    decoder: Decoder,
    state: State,
}

enum State {
    Reading,
    Finished,
    Malformed,
}

impl<R: Read> Transcoder<R> {
    pub fn new(source: R, encoding: Encoding) -> Self {
        let encoding = match encoding {
            Encoding::Utf16Be => UTF_16BE,
            _ => UTF_16LE,
        };
        Self {
            source: BufReader::new(source),
            decoder: encoding.new_decoder_without_bom_handling(),
            state: State::Reading,
        }
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        debug_assert!(buffer.len() >= 4, "there must be room for any character");
        loop {
            match self.state {
                State::Reading => {}
                State::Finished => return Ok(0),
                State::Malformed => {
                    return Err(io::Error::other(
                        "this is not valid UTF-16: the text is cut short, damaged or binary data",
                    ));
                }
            }
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let (result, read, written) =
                (self.decoder).decode_to_utf8_without_replacement(bytes, buffer, last);
            self.source.consume(read);
            match result {
                DecoderResult::Malformed(..) => self.state = State::Malformed,
                _ if last => self.state = State::Finished,
                _ => {}
            }
            if written > 0 {
                return Ok(written);
            }
        }
    }
}
