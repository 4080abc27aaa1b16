//! Parts of speech for untagged words.

mod collins;
mod features;
mod perceptron;
mod train;

pub(crate) use collins::CollinsTagger;
pub(crate) use perceptron::Perceptron;
pub(crate) use train::train;

/// Which tagger [`Parser::tag`](crate::Parser::tag) uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "command", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Tagger {
    /// The preset's own: the guide if there is one, otherwise an averaged perceptron.
    #[default]
    Default,
    /// A hidden Markov model on the parser's own counts and smoothing.
    Collins,
}
