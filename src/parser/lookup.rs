//! Trying an EBL index before the chart.

use super::{
    Parser,
    presets::Evidence,
    worker::{Worker, distinct},
};
use crate::{
    Candidate, Parse, Result, Sentence,
    chart::KBest,
    ebl::{Answer, Restrictions},
    model::PreparedSentence,
    search::Limits,
};

impl Parser {
    pub(super) fn look_up_or_parse(&mut self, sentences: Vec<Sentence>) -> Vec<Result<Parse>> {
        let (mut hits, mut misses) = (Vec::with_capacity(sentences.len()), Vec::new());
        for sentence in sentences {
            match self.look_up(&sentence) {
                Some(candidates) => hits.push(Some(Parse {
                    ebl: Some(true),
                    ..self.worker.parse_of(sentence.tokens, candidates)
                })),
                None => {
                    hits.push(None);
                    misses.push(sentence);
                }
            }
        }
        // The misses are parsed together, so that the guide still reads whole batches.
        let mut parses = self.parse_in_full(misses).into_iter();
        let ebl = Some(false);
        let mut parsed = || parses.next().map(|parse| Ok(Parse { ebl, ..parse? }));
        (hits
            .into_iter()
            .filter_map(|hit| hit.map(Ok).or_else(&mut parsed)))
        .collect()
    }

    fn look_up(&mut self, sentence: &Sentence) -> Option<Vec<Candidate>> {
        let matcher = self
            .matcher
            .as_deref_mut()
            .filter(|_| sentence.lattice.is_none())?;
        let worker = &mut self.worker;
        let candidates = match matcher.answer(self.model.data(), sentence) {
            Answer::Miss => return None,
            Answer::Trees(candidates) => candidates,
            Answer::Restricted(open) => worker.parse_restricted(sentence, &matcher.words, open)?,
        };
        worker.stats.sentences += 1;
        worker.stats.tokens += sentence.tokens.len() as u64;
        worker.stats.ebl_hits += 1;
        Some(candidates)
    }
}

impl Worker {
    /// The Collins model's first pass, with only the tags and projections that were retrieved.
    fn parse_restricted(
        &mut self,
        sentence: &Sentence,
        words: &PreparedSentence,
        open: Restrictions,
    ) -> Option<Vec<Candidate>> {
        let mut passes = self.plan.passes.iter().filter(|_| self.fits(words));
        let pass = *passes.find(|pass| matches!(pass.evidence, Evidence::Tagger(_)))?;
        let (steps, length) = (&mut self.steps, words.len());
        steps.space.reset(length, pass.filtered);
        (steps.space.constraints).set(length, &words.required, &words.forbidden);
        for (token, tag, projections) in open.tags {
            steps.add_leaf(token, token + 1, token, words.entries[token].with(tag), 0.0);
            steps.space.leaves.last_mut()?.projections = projections;
        }
        let limits = Limits {
            combinations: pass.limits.combinations.saturating_mul(length as u64),
            ..pass.limits
        };
        let is_whole = self.search.run(steps, &limits);
        self.stats.edges += self.search.forest.len() as u64;
        let forest = &self.search.forest;
        (self.search.roots).retain(|root| open.roots.contains(&forest[root.source].state.label));
        (is_whole && !self.search.roots.is_empty()).then_some(())?;
        let mut list = KBest::new(&self.search.forest, &self.search.roots);
        let word = |token: usize| sentence.tokens[token].text.as_str();
        let derivations = std::iter::from_fn(|| list.next(steps, &word));
        Some(distinct(&steps.model, derivations, self.kbest))
    }
}
