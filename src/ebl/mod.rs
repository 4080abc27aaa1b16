//! Explanation-based learning: parsing sentences of a known shape by look-up, after Srinivas and
//! Joshi (1995).
//!
//! A [`Learner`] generalises parses or corrected trees into an [`Index`]. A parser that has it in
//! its options tries it first, and falls back on the chart.
//!
//! ```
//! use lexhead::{Model, Options, Parser, ebl};
//!
//! let model = Model::english();
//! let mut teacher = Parser::new(&model, Options::default())?;
//! let mut learner = ebl::Learner::new(&model);
//! learner.add_parse(&teacher.parse(&["We", "sell", "tickets", "to", "Rome"])?)?;
//!
//! let mut options = Options::default();
//! options.ebl = Some(ebl::Options::new(learner.finish()?));
//! let mut parser = Parser::new(&model, options)?;
//! assert_eq!(parser.parse(&["They", "sell", "houses"])?.ebl, Some(true));
//! assert_eq!(parser.parse(&["Why", "not", "?"])?.ebl, Some(false));
//! # Ok::<(), lexhead::Error>(())
//! ```

// `learn` writes an `index`. For each sentence, the `matcher` has `lookup` retrieve elementary
// trees from it, and the `stapler` joins them.
mod index;
mod learn;
mod lookup;
mod matcher;
mod stapler;
mod task;

pub use index::{Index, Info, Pattern};
pub use learn::Learner;
pub(crate) use matcher::{Answer, Matcher};

use crate::choices::choices;

/// A tree as a derivation in a lexicalised tree-adjoining grammar.
///
/// ```
/// use lexhead::{Model, Options, Parser, ebl::ltag::Derivation};
///
/// let mut parser = Parser::new(&Model::english(), Options::default())?;
/// let parse = parser.parse(&["Bees", "make", "honey"])?;
/// let derivation = Derivation::of(&parse.candidates[0]);
/// assert_eq!(derivation.steps()[1].tree.to_string(), "(S NP↓ (VP VBP◇ NP↓))");
/// assert_eq!(Some(&derivation.compose()), parse.tree());
/// # Ok::<(), lexhead::Error>(())
/// ```
pub mod ltag {
    pub use crate::ltag::*;
}

/// The most tokens in a sentence that is learnt or looked up.
const MAX_TOKENS: usize = 10_000;

/// What becomes of a sentence that the index knows. `FromStr` and `Display` use lower-case names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "command", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Mode {
    /// Unify features, and let the Collins model choose where modifiers attach
    #[default]
    Stapler,
    /// Take the likeliest pattern as it is: the fastest, with no probability
    Lookup,
    /// Run the chart on the retrieved elementary trees only
    Restricted,
}

choices!(Mode, "an EBL mode", {
    Stapler = "stapler",
    Lookup = "lookup",
    Restricted = "restricted",
});

/// Which index to try, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What was learnt.
    pub index: Index,
    /// What to do with a sentence that it knows.
    pub mode: Mode,
    /// How unlikely the best pattern may be, in natural logarithms for each token. More answers
    /// more sentences, and agrees less with the full parser.
    pub max_cost: f32,
}

impl Options {
    /// The `max_cost` of [`Options::new`].
    pub const DEFAULT_MAX_COST: f32 = 2.6;

    /// Tries this index with the stapler.
    pub fn new(index: Index) -> Self {
        Self {
            index,
            mode: Mode::default(),
            max_cost: Self::DEFAULT_MAX_COST,
        }
    }
}
