//! One file per strategy. A strategy decides only the order of the chart's steps, and what to drop.

mod beam;

pub(crate) use beam::{BeamSearch, Limits};
