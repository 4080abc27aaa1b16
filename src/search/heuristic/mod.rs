//! Haugeneder and Gehrke's search: an agenda of tasks, in the order of a user's strategy.

mod agenda;
mod criteria;
mod expression;
mod file;
mod scorer;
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

use super::{Ending, Options, Report, Request, Search, list_trees};
use crate::{
    Candidate,
    chart::{Forest, Steps},
};
use session::Session;

pub(super) struct Heuristic {
    strategy: Strategy,
    all_paths: bool,
    /// What the last run left.
    forest: Forest,
    /// The trees of the last run, if it stopped because it had enough.
    first_found: Vec<Candidate>,
}

impl Heuristic {
    pub fn new(options: &Options) -> Self {
        Self {
            strategy: options.strategy.clone(),
            all_paths: options.all_paths,
            forest: Forest::default(),
            first_found: Vec::new(),
        }
    }
}

impl Search for Heuristic {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Report {
        let mut session = Session::new(steps, self.strategy.clone(), request);
        let wants_more = |session: &Session| self.all_paths || session.parses.len() < request.trees;
        while wants_more(&session) && session.step(steps).is_some() {}
        let report = Report {
            has_tree: !session.parses.is_empty(),
            ending: match (wants_more(&session), session.agenda.len()) {
                (false, _) => Ending::Finished,
                (true, 0) => Ending::Optimal,
                (true, _) => Ending::Exhausted,
            },
            edges: session.chart.forest.len(),
            tasks: session.tasks_run,
        };
        if wants_more(&session) {
            session.parses.clear();
            session.chart.settle(request.scratch);
        }
        self.forest = std::mem::take(session.chart.result());
        self.first_found = session.parses;
        report
    }

    fn forest(&mut self) -> &mut Forest {
        &mut self.forest
    }

    fn trees(&mut self, steps: &Steps, request: &Request, list: &mut Vec<Candidate>) {
        if self.first_found.is_empty() {
            list_trees(&self.forest, steps, request, list);
        } else {
            list.append(&mut self.first_found);
        }
        list.sort_by(|a, b| b.score.total_cmp(&a.score));
    }
}
