//! The bytes of lexhead's English model. See `models/README.md` for its sources and their credit.

/// A model's sections begin on cache lines.
#[repr(C, align(64))]
struct Aligned<T: ?Sized>(T);

static MODEL: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/model")));

pub fn model() -> &'static [u8] {
    &MODEL.0
}
