//! Every tree that is read can be written and read again.
#![no_main]

use lexhead::{Tree, input::Trees};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for tree in Trees::new(lexhead_fuzz::lines(data)).flatten() {
        let again: Tree = tree.to_string().parse().unwrap();
        assert_eq!(again.nodes().count(), tree.nodes().count());
    }
});
