//! Tokens come in order, and their offsets slice the text, unless a line break splits one.
#![no_main]

use lexhead::input::Tokenizer;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    let chars = Vec::from_iter(text.chars());
    let tokenizer = Tokenizer::new(data.len() & 1 == 0).one_per_line(data.len() & 2 == 0);
    let mut end = 0;
    for token in (tokenizer.sentences(&text).iter()).flat_map(|sentence| &sentence.tokens) {
        assert!(end <= token.start && token.start < token.end);
        let typed = String::from_iter(&chars[token.start..token.end]);
        assert!(typed == token.text || typed.contains(['\n', '\r']));
        end = token.end;
    }
});
