//! A lattice that reads also parses, to a tree over the words chosen.
#![no_main]

use lexhead::{
    Model, Options, Parser,
    input::{Format, Reader},
};
use std::cell::RefCell;

thread_local! {
    static PARSER: RefCell<Parser> = Parser::new(&Model::english(), Options::default()).unwrap().into();
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for record in Reader::new(lexhead_fuzz::lines(data), Format::Lattice).flatten() {
        let parse = PARSER.with_borrow_mut(|parser| parser.parse_sentence(&record.sentence));
        let parse = parse.unwrap();
        let words = parse.tree().into_iter().flat_map(|tree| tree.words());
        assert!(words.eq(parse.tokens.iter().map(|token| token.text.as_str())));
    }
});
