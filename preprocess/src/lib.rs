//! The offline half of lexhead: trees become events, and events become a table.
//!
//! This crate is an implementation detail of `lexhead`, which re-exports what callers need.
//! Only those re-exports are stable.

mod error;
pub mod text;
mod tree;
pub mod treebank;

pub use error::{Error, Result};
pub use tree::{Constituent, Tree, escape};
