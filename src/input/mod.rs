//! Reading sentences: prose, tokens, tagged words, CoNLL-U, JSON and lattices, in any encoding.
//!
//! ```
//! use lexhead::input::{Format, Lines, Reader};
//!
//! let lines = Lines::from_text("example", "Owls/NNS hunt/VBP|NN .\n");
//! let record = Reader::new(lines, Format::Tagged).next().unwrap()?;
//! assert_eq!(record.sentence.tokens[1].tags, ["VBP", "NN"]);
//! assert_eq!(record.line, 1);
//! # Ok::<(), lexhead::Error>(())
//! ```

mod collins;
mod conllu;
mod json;
mod lattice;
mod reader;
mod tagged;
mod tags;
mod text;
mod tokens;

pub use crate::{model::WordNet, sentence::Lattice};
pub use lattice::LatticeScales;
pub use lexhead_preprocess::{
    text::{BytesRead, CodePage, Encoding, Lines},
    treebank::{TreeFiles, Trees, all_files, begins_with_tree, tree_files},
};
pub use reader::{Reader, Record};
pub use text::Tokenizer;

/// How sentences are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "command", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A sentence a line, with blanks between its tokens
    #[default]
    Tokens,
    /// Raw prose, to be split into sentences and tokens
    Text,
    /// A sentence a line, each token as word/TAG, word_TAG, word/TAG|TAG or word
    Tagged,
    /// A sentence a line: the number of tokens, then each word and its tag
    Collins,
    /// CoNLL-U, with tags in the XPOS column
    Conllu,
    /// An object a line, with tokens, tags and required or forbidden spans
    Json,
    /// Word lattices in HTK's Standard Lattice Format
    Lattice,
}

/// A result whose error does not yet know its file and line.
type Unplaced<T> = Result<T, String>;
