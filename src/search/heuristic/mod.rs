//! Haugeneder and Gehrke's search: an agenda of tasks, in the order of a user's strategy.

mod agenda;
mod criteria;
mod expression;
mod file;
mod judge;
mod session;
mod stepper;
mod strategy;
mod view;

pub use agenda::Insertion;
pub use criteria::Criterion;
pub use expression::ExpressionError;
pub use stepper::Stepper;
pub use strategy::Strategy;
pub use view::{ChartEdge, Growth, Task, TaskKind};

use super::{Found, Options, Request, Search, best_trees};
use crate::chart::{Steps, chunks};
use session::Session;

pub(super) struct Heuristic {
    strategy: Strategy,
    all_paths: bool,
}

impl Heuristic {
    pub fn new(options: &Options) -> Self {
        Self {
            strategy: options.strategy.clone(),
            all_paths: options.all_paths,
        }
    }
}

impl Search for Heuristic {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Found {
        let mut session = Session::new(steps, self.strategy.clone(), request);
        while (self.all_paths || session.parses.len() < request.trees)
            && session.step(steps).is_some()
        {}
        let mut candidates = std::mem::take(&mut session.parses);
        let is_whole = session.agenda.len() == 0;
        let wants_more = self.all_paths || candidates.len() < request.trees;
        if wants_more {
            let (forest, roots) = session.table.settle();
            candidates = best_trees(&forest, &roots, steps, request);
        }
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        Found {
            edges: session.table.forest.len(),
            chunks: match candidates.is_empty() {
                true => chunks(&mut session.table.forest, steps, request.words),
                false => Vec::new(),
            },
            candidates,
            optimal: wants_more && is_whole,
            exhausted: wants_more && !is_whole,
            tasks: session.tasks_run,
        }
    }
}
