//! What lexhead's training and parsing both stand on: text, trees, rules, language packs, treebank
//! files, events, and the layout of stored files. Each of those uses only the ones before it.
//!
//! This crate is an implementation detail of `lexhead`, which re-exports what callers need.
//! Only those re-exports are stable.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod binary;
pub mod coindex;
pub mod context;
mod derivation;
pub mod disguise;
pub mod draw;
mod error;
pub mod events;
pub mod language;
mod mend;
pub mod rules;
pub mod script;
pub mod spelling;
pub mod store;
pub mod symbols;
pub mod text;
pub mod tree;
pub mod treebank;

pub use error::{Capability, Error, Result, excerpt};
pub use language::Pack;
pub use mend::{Mends, SilverMends};
pub use rules::{Annotations, Rules};
pub use store::write_atomically;
pub use tree::{Constituent, Tree, escape};
