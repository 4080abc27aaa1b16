//! Telling UTF-16 without a byte-order mark.

use super::Encoding;

/// The byte order, if `sample` is UTF-16 and not 8-bit text with a stray zero or binary data.
pub(super) fn detect(sample: &[u8]) -> Option<Encoding> {
    memchr::memchr(0, sample)?;
    let (pairs, _) = sample.as_chunks::<2>();
    let line_feeds = memchr::memchr_iter(b'\n', pairs.as_flattened()).count();
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let count = |test: fn(u16) -> bool| pairs.iter().filter(|&&pair| test(unit(pair))).count();
        let ascii = count(|unit| matches!(unit, 9..=13 | 32..=126));
        let controls = count(|unit| matches!(unit, 1..=8));
        let lines_agree = line_feeds == 0 || 2 * count(|unit| unit == 10) > line_feeds;
        let is_text = lines_agree && 20 * ascii >= pairs.len() && 20 * controls <= ascii;
        if is_text { ascii } else { 0 }
    };
    match (evidence(u16::from_le_bytes), evidence(u16::from_be_bytes)) {
        (0, 0) => None,
        (little, big) if little >= big => Some(Encoding::Utf16Le),
        _ => Some(Encoding::Utf16Be),
    }
}
