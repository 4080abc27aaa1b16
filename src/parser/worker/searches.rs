//! Running the searches other than the beam, and opening a stepper.

use super::{PreparedSentence, Worker};
use crate::{
    Error, Parse, Parser, Result, Sentence,
    chart::Steps,
    search::{Found, Request, Stepper},
};

/// A stepper runs few tasks, and a server holds many steppers.
const STEPPER_CACHE: usize = 1 << 12;

impl Worker {
    pub(super) fn parse_otherwise(
        &mut self,
        sentence: &Sentence,
        words: &PreparedSentence,
        place: usize,
    ) -> Parse {
        let spellings = Vec::from_iter(sentence.words());
        let (request, mut found) = (self.request(&spellings, false), Found::default());
        for number in self.first_pass(words)..self.plan.passes.len() {
            let pass = self.plan.passes[number];
            self.lay_out(words, place, &pass);
            self.stats.retries += u64::from(number > self.first_pass(words));
            found = self.run_other(&request);
            if found.exhausted || !found.candidates.is_empty() {
                break;
            }
        }
        // A lattice comes here only as its best path.
        found.optimal &= sentence.lattice.is_none();
        self.report(sentence, found)
    }

    pub(super) fn request<'a>(&self, words: &'a [&'a str], is_lattice: bool) -> Request<'a> {
        Request {
            trees: self.kbest,
            deadline: self.steps.combinations.saturating_add(self.options.budget),
            words,
            is_lattice,
        }
    }

    /// Runs the chosen search over the space as it is laid out.
    pub(super) fn run_other(&mut self, request: &Request) -> Found {
        let search = self.other.as_mut();
        let found = search.map_or_else(Found::default, |it| it.run(&mut self.steps, request));
        self.stats.edges += found.edges as u64;
        self.stats.tasks += found.tasks;
        self.stats.exhausted += u64::from(found.exhausted);
        found
    }

    pub(super) fn report(&self, sentence: &Sentence, found: Found) -> Parse {
        let parse = match found.candidates.is_empty() {
            true => self.fallback(sentence, found.chunks),
            false => self.parse_of(sentence.tokens.clone(), found.candidates),
        };
        Parse {
            optimal: parse.optimal.map(|_| found.optimal && !parse.fallback),
            exhausted: found.exhausted,
            ..parse
        }
    }
}

impl Parser {
    /// Begins a heuristic search that the caller runs task by task, under the strategy and budget
    /// of this parser's options. It fails on a sentence that is empty or too long for one chart.
    /// Of a lattice, it takes the best path.
    pub fn stepper(&mut self, sentence: &Sentence) -> Result<Stepper> {
        let (worker, mut words) = (&mut self.worker, PreparedSentence::default());
        worker.read(&mut words, sentence)?;
        if !worker.fits(&words) {
            let (longest, length) = (worker.plan.longest, words.len());
            let cause = format!("the stepper takes from 1 to {longest} tokens, not {length}");
            return Err(Error::invalid(cause));
        }
        // The beam finds the tightest space that has a tree in it.
        worker.encode(std::iter::once(&words));
        worker.fill(&words, 0);
        let spellings = Vec::from_iter(sentence.words());
        let mut steps = Steps::new(&self.model, STEPPER_CACHE);
        std::mem::swap(&mut steps.space, &mut worker.steps.space);
        let request = Request {
            deadline: worker.options.budget,
            ..worker.request(&spellings, false)
        };
        Ok(Stepper::new(
            steps,
            worker.options.strategy.clone(),
            &request,
        ))
    }
}
