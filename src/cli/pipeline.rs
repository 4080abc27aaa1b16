//! The ordered, bounded pipeline of reader, workers and writer.

mod stdio;

pub use stdio::{note, stdout};
