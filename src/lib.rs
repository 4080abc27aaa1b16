//! A lexicalised statistical parser: sentences in, Penn Treebank trees out.

pub mod eval;
mod guide;
pub mod input;
pub mod output;
mod parse;
mod sentence;

pub use lexhead_preprocess::{Constituent, Error, Result, Tree};
pub use parse::{Candidate, Parse};
pub use sentence::{Bracket, Sentence, Token};
