#![no_main]

use lexhead::input::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| lexhead_fuzz::read_sentences(data, Format::Collins));
