//! One file per strategy. A strategy decides only the order of the chart's steps, and what to drop.

mod beam;

pub(crate) use beam::{BeamSearch, Limits};

/// Which search to run, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {}
