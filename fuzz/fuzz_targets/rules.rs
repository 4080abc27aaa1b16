//! Any rules that are accepted can annotate trees.
#![no_main]

use lexhead_fuzz::{lines, write_and_read_events};
use lexhead_preprocess::{Pack, language::files};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for file in [files::HEADS, files::COMPLEMENTS] {
        let mut files = Pack::english().files.clone();
        if let Ok(pack) = files
            .replace(file, lines(data))
            .and_then(|()| Pack::read(files))
        {
            write_and_read_events(&pack, include_bytes!("../../testdata/input/trees.mrg"));
        }
    }
});
