//! Turning a stream in UTF-16 or a code page into UTF-8.

use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, BufReader, Read};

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
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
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
                    let name = self.decoder.encoding().name();
                    return Err(io::Error::other(format!(
                        "this is not valid {name}: the text is cut short, damaged, or in another --encoding"
                    )));
                }
            }
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let (result, read, written) = self
                .decoder
                .decode_to_utf8_without_replacement(bytes, buffer, last);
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
