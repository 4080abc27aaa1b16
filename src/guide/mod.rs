//! A small network that scores tags, heads and spans before the chart is filled.
//!
//! [`train()`] learns it in floating point and stores it with integer weights. A [`Guide`] is a view
//! of those bytes, and a [`Scorer`] runs it. The files at this level that both halves use define
//! the network once. See `docs/guide.md`.

mod encoder;
mod features;
mod format;
#[allow(unsafe_code)]
mod kernels;
mod math;
mod matrix;
mod scorer;
mod scores;
mod shape;
mod steps;
#[cfg(test)]
mod tests;
mod train;

pub(crate) use format::Guide;
pub(crate) use scorer::Scorer;
pub(crate) use scores::Scores;
pub(crate) use shape::Shape;
pub(crate) use train::train;
