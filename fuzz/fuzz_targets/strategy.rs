//! A strategy that reads is written so that it reads back the same.
#![no_main]

use lexhead::search::Strategy;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(strategy) = String::from_utf8_lossy(data).parse::<Strategy>() {
        let written = strategy.to_string();
        assert_eq!(written.parse::<Strategy>().unwrap().to_string(), written);
    }
});
