//! Explanation-based learning: parsing sentences of a known shape by look-up.

/// Which index to try, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {}
