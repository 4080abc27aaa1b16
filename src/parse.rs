//! What comes out of the parser.

use crate::{Origin, Token, Tree};
use lexhead_preprocess::Language;
use std::fmt;

/// One tree for a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Plain treebank labels, with heads, and without a `TOP` wrapper.
    pub tree: Tree,
    /// The tree as the model sees it, with labels such as `NPB` and `NP-A`.
    pub derivation: Tree,
    /// The natural logarithm of the Collins model's probability; `None` for a fallback.
    pub log_prob: Option<f64>,
    /// What the search maximised: `log_prob` plus the guide's scores.
    pub score: f64,
}

impl From<Tree> for Candidate {
    /// A tree that no search found: it is its own derivation, and has no probability.
    fn from(tree: Tree) -> Self {
        Self {
            derivation: tree.clone(),
            tree,
            log_prob: None,
            score: 0.0,
        }
    }
}

/// The analysis of one sentence.
///
/// `Display` gives the best tree under `TOP`, on one line.
///
/// ```
/// use lexhead::{Model, Options, Parser};
///
/// let mut options = Options::default();
/// options.kbest = 3;
/// let words = ["She", "saw", "the", "bird", "with", "a", "telescope"];
/// let parse = Parser::new(&Model::english(), options)?.parse(&words)?;
/// let [best, second, _] = &parse.candidates[..] else { panic!("three were asked for") };
/// assert_eq!(parse.tree(), Some(&best.tree));
/// assert!(best.score >= second.score && best.tree != second.tree);
/// # Ok::<(), lexhead::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parse {
    /// The input's tokens or, of a lattice, those of the path that was chosen.
    pub tokens: Vec<Token>,
    /// Distinct trees, best first. Only an empty sentence has none.
    pub candidates: Vec<Candidate>,
    /// No search found a whole tree, so this one was joined from fragments.
    pub fallback: bool,
    /// Whether the search proved that no tree scores higher; `None` for the beam search.
    pub optimal: Option<bool>,
    /// The search ran out of budget.
    pub exhausted: bool,
    /// Whether an EBL index gave the tree; `None` if no index was in use.
    pub ebl: Option<bool>,
    /// The sentence's own.
    pub origin: Origin,
}

impl Parse {
    /// The best tree, or `None` for an empty sentence.
    pub fn tree(&self) -> Option<&Tree> {
        self.candidates.first().map(|best| &best.tree)
    }

    /// The natural logarithm of the best tree's probability; `None` for a fallback.
    pub fn log_prob(&self) -> Option<f64> {
        self.candidates.first()?.log_prob
    }
}

impl fmt::Display for Parse {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = Language::english().labels.root;
        let Some(tree) = self.tree() else {
            return Ok(());
        };
        write!(out, "({root}")?;
        (tree.below_root().iter()).try_for_each(|node| write!(out, " {node}"))?;
        out.write_str(")")
    }
}
