#![no_main]

use lexhead_preprocess::events::EventReader;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = EventReader::read(lexhead_fuzz::lines(data), |_| Ok(()));
});
