//! A pattern that reads can be run.
#![no_main]

use lexhead::query::{Pattern, Searcher};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(pattern) = String::from_utf8_lossy(data).parse::<Pattern>() {
        let tree = "(S (NP-1 (NN a)) (VP (VB b) (NP (-NONE- *-1))))"
            .parse()
            .unwrap();
        let mut searcher = Searcher::new([pattern]);
        (searcher.all_matches, searcher.budget) = (true, 100_000);
        let _ = searcher.search(&tree).matches(0);
    }
});
