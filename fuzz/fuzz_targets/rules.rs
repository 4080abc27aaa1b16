//! Any rules that are accepted can annotate trees.
#![no_main]

use lexhead_fuzz::{lines, write_and_read_events};
use lexhead_preprocess::Rules;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for (heads, complements) in [(Some(lines(data)), None), (None, Some(lines(data)))] {
        if let Ok(rules) = Rules::with_files(heads, complements) {
            write_and_read_events(&rules, include_bytes!("../../testdata/input/trees.mrg"));
        }
    }
});
