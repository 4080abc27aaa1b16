//! Ways of searching the chart: the beam, provably best parses, and heuristics of your own.
//!
//! A search decides only the order of the chart's steps and what to drop, so a tree has the same
//! score in each. [`Options`] chooses one.
//!
//! ```
//! use lexhead::{Model, Options, Parser, search::Method};
//!
//! let mut options = Options::default();
//! options.search.method = Method::Astar;
//! let parse = Parser::new(&Model::english(), options)?.parse(&["Bees", "make", "honey", "."])?;
//! assert_eq!(parse.optimal, Some(true));
//! # Ok::<(), lexhead::Error>(())
//! ```
//!
//! A [`Strategy`] orders the tasks of the heuristic search, and a [`Stepper`] runs them one by one.

mod astar;
mod beam;
mod best_first;
mod exhaustive;
mod heuristic;
mod options;
mod outside;
mod queue;
mod ranked;
mod tree_climb;
mod trees;

pub(crate) use beam::{BeamSearch, Limits};
pub use heuristic::{
    ChartEdge, Criterion, ExpressionError, Growth, Insertion, Stepper, Strategy, Task, TaskKind,
};
pub use options::{Method, Options, Refinements};
pub(crate) use trees::{best_trees, distinct};

use crate::{Candidate, Tree, chart::Steps};

/// The most edges, tasks and rival ways that one search holds: a few hundred megabytes.
const MAX_ITEMS: usize = 5_000_000;

/// What every search offers. It keeps its memory from one input to the next.
pub(crate) trait Search: Send + Sync {
    /// Searches `steps.space`.
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Found;
}

pub(crate) struct Request<'a> {
    /// How many distinct trees are wanted.
    pub trees: usize,
    /// The search ends when `Steps::combinations` reaches this.
    pub deadline: u64,
    /// The input's words by their number.
    pub words: &'a [&'a str],
    pub is_lattice: bool,
}

#[derive(Default)]
pub(crate) struct Found {
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// If there are no candidates, derivations that cover the input.
    pub chunks: Vec<Tree>,
    pub optimal: bool,
    pub exhausted: bool,
    pub edges: usize,
    pub tasks: u64,
}

/// The search that the options name, or `None` for the beam, which the parser runs itself.
pub(crate) fn choose(options: &Options) -> Option<Box<dyn Search>> {
    Some(match options.method {
        Method::Beam => return None,
        Method::Exhaustive => Box::new(exhaustive::Exhaustive),
        Method::Ranked => Box::new(ranked::Ranked::new(options)),
        Method::Astar => Box::new(astar::Astar::new(options)),
        Method::TreeClimb => Box::new(tree_climb::TreeClimb::new(options)),
        Method::Heuristic => Box::new(heuristic::Heuristic::new(options)),
    })
}
