//! Scoring parses against gold trees by their labelled brackets, as EVALB does.
//!
//! ```
//! use lexhead::{Tree, eval::{Params, Totals}};
//!
//! let (owls, hunt) = (Tree::leaf("NNS", "Owls"), Tree::leaf("VBP", "hunt"));
//! let subject = Tree::phrase("NP", vec![owls], 0);
//! let verb = Tree::phrase("VP", vec![hunt.clone()], 0);
//! let gold = Tree::phrase("S", vec![subject.clone(), verb], 1);
//! let parsed = Tree::phrase("S", vec![subject, hunt], 1);
//!
//! let comparison = Params::default().compare(&gold, Some(&parsed))?;
//! assert_eq!(comparison.missing[0].label, "VP");
//!
//! let mut totals = Totals::default();
//! totals.add(&comparison);
//! assert_eq!(totals.brackets.f1(), 80.0);
//! # Ok::<(), lexhead::Error>(())
//! ```

mod annotation;
mod compare;
mod dependencies;
mod entries;
mod files;

mod report;
mod spelling;
mod totals;

pub use crate::language::Params;
pub use annotation::Annotation;
pub use compare::{Comparison, Span, Status, WrongTag};
pub use dependencies::{DependencyScores, is_conllu};

pub use files::{Pair, Scoring, compare_files, compare_treebanks};
pub use report::Report;
pub use totals::{Counts, Totals};
