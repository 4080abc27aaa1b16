//! Trying an EBL index before the chart.

use super::{Parser, setup};
use crate::{
    Candidate, Parse, Result, Sentence,
    ebl::{Answer, Matcher},
    search::BeamSearch,
};

pub(super) struct Lookup {
    pub matcher: Matcher,
    /// For the restricted mode, whichever search parses the misses.
    pub beam: BeamSearch,
}

impl Parser {
    pub(super) fn look_up_or_parse(&mut self, sentences: Vec<Sentence>) -> Vec<Result<Parse>> {
        let mut hits = Vec::with_capacity(sentences.len());
        let mut misses = Vec::new();
        for mut sentence in sentences {
            match self.look_up(&sentence) {
                Some(candidates) => hits.push(Some(Parse {
                    ebl: Some(true),
                    ..self.conclude(&mut sentence, candidates.into(), false)
                })),
                None => {
                    hits.push(None);
                    misses.push(sentence);
                }
            }
        }
        // The misses are parsed together, so that the guide still reads whole batches.
        let mut parses = self.parse_in_full(misses, Self::conclude).into_iter();
        let ebl = Some(false);
        let mut parsed = || parses.next().map(|parse| Ok(Parse { ebl, ..parse? }));
        hits.into_iter()
            .filter_map(|hit| hit.map(Ok).or_else(&mut parsed))
            .collect()
    }

    fn look_up(&mut self, sentence: &Sentence) -> Option<Vec<Candidate>> {
        if sentence.lattice.is_some() {
            return None;
        }
        let Lookup { matcher, beam } = self.lookup.as_deref_mut()?;
        let passes = &mut self.passes;
        let candidates = match matcher.answer(self.model.data(), sentence) {
            Answer::Miss => return None,
            Answer::Trees(candidates) => candidates,
            // The Collins model's first pass, with only the tags and projections retrieved.
            Answer::Restricted(allowed) => {
                let words = Some(&matcher.words).filter(|words| self.plan.fits(words))?;
                let spellings = sentence.tokens.iter().map(|token| token.text.as_str());
                let request = passes.request(spellings, &self.options, self.scratch.reset());
                let first = self.plan.unguided_passes().take(1);
                let report = passes.run(beam, first, &request, |steps, pass| {
                    setup::begin(steps, pass, words);
                    steps.space.roots = Some(allowed.roots.clone());
                    for &(token, tag, projections) in &allowed.tags {
                        setup::add_token(steps, words, token, tag, 0.0);
                        if let Some(leaf) = steps.space.leaves.last_mut() {
                            leaf.projections = projections;
                        }
                    }
                });
                if !report.has_tree {
                    return None;
                }
                passes
                    .outcome(beam, report, &request, request.trees)?
                    .candidates
            }
        };
        passes.stats.ebl_hits += 1;
        Some(candidates)
    }
}
