//! From sentences to parses: checks, batches, passes and fallbacks.

mod fallback;
mod guide_alone;
mod inspect;
mod lookup;
mod options;
mod presets;
mod stats;
#[cfg(test)]
mod tests;
mod worker;

pub use inspect::{GuideScore, GuideScores};
pub use options::{Options, Preset};
pub use stats::Stats;

use crate::{
    Error, Model, Parse, Result, Sentence, Tagger, Tree,
    ebl::Matcher,
    model::{PreparedSentence, Tuning},
    tagger::CollinsTagger,
};
use fallback::Boundaries;
use lexhead_preprocess::symbols::Tag;
use std::ops::Range;
use worker::{Outcome, Worker};

/// The most sentences that the guide reads at once.
const BATCH: usize = 32;

/// Parses sentences, one thread's worth. It owns its chart and caches, and shares its model.
///
/// ```
/// use lexhead::{Model, Options, Parser};
///
/// let mut parser = Parser::new(&Model::english(), Options::default())?;
/// let parse = parser.parse(&["The", "cat", "chased", "the", "dog", "."])?;
/// assert_eq!(
///     parse.to_string(),
///     "(TOP (S (NP (DT The) (NN cat)) (VP (VBD chased) (NP (DT the) (NN dog))) (. .)))"
/// );
/// assert_eq!(parse.tree().unwrap().head_leaf().word(), Some("chased"));
/// # Ok::<(), lexhead::Error>(())
/// ```
pub struct Parser {
    model: Model,
    options: Options,
    worker: Worker,
    batch: Vec<PreparedSentence>,
    matcher: Option<Box<Matcher>>,
}

impl Parser {
    pub fn new(model: &Model, options: Options) -> Result<Self> {
        let tuning = model.data().settings.tuning(options.preset.name());
        Self::with_tuning(model, options, tuning)
    }

    pub(crate) fn with_tuning(model: &Model, options: Options, tuning: Tuning) -> Result<Self> {
        if !(1..=Options::MAX_KBEST).contains(&options.kbest) {
            return Err(Error::invalid(format!(
                "kbest must be from 1 to {}",
                Options::MAX_KBEST
            )));
        }
        let matcher =
            |index| Matcher::new(model.data(), index, options.kbest, options.cache).map(Box::new);
        Ok(Self {
            model: model.clone(),
            matcher: options.ebl.as_ref().map(matcher).transpose()?,
            worker: Worker::new(model, &options, tuning),
            options,
            batch: (0..BATCH).map(|_| PreparedSentence::default()).collect(),
        })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The work done since the parser was made.
    pub fn stats(&self) -> Stats {
        let steps = &self.worker.steps;
        let stapled = self.matcher.as_deref().map_or(0, Matcher::combinations);
        let caches = std::iter::once(&steps.cache).chain(self.matcher.iter().map(|it| &it.cache));
        Stats {
            combinations: steps.combinations + stapled,
            cache_lookups: caches.clone().map(|cache| cache.lookups).sum(),
            cache_hits: caches.map(|cache| cache.lookups - cache.misses).sum(),
            ..self.worker.stats
        }
    }

    /// Parses one sentence of tokens. It fails only if a token is blank.
    pub fn parse(&mut self, words: &[impl AsRef<str>]) -> Result<Parse> {
        self.parse_batch([Sentence::from_words(words)]).remove(0)
    }

    /// Parses a sentence under its tags and brackets. It fails if those are unknown to the model
    /// or contradict each other.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Parse> {
        self.parse_batch(std::slice::from_ref(sentence)).remove(0)
    }

    /// The same as `parse_sentence` on each in turn, but faster. The tokens of a `Vec` move into
    /// the parses; those of a slice are copied.
    pub fn parse_batch(&mut self, sentences: impl Into<Vec<Sentence>>) -> Vec<Result<Parse>> {
        match self.matcher {
            Some(_) => self.look_up_or_parse(sentences.into()),
            None => self.parse_in_full(sentences.into()),
        }
    }

    fn parse_in_full(&mut self, sentences: Vec<Sentence>) -> Vec<Result<Parse>> {
        let mut parses = Vec::with_capacity(sentences.len());
        let mut waiting = sentences.into_iter();
        while let Some(batch) = waiting.as_slice().chunks(BATCH).next() {
            for (outcome, sentence) in self.attempt(batch).into_iter().zip(&mut waiting) {
                parses.push(outcome.and_then(|outcome| self.conclude(sentence, outcome)));
            }
        }
        parses
    }

    /// Each token's part of speech, without parsing.
    pub fn tag(&mut self, sentence: &Sentence) -> Result<Vec<String>> {
        let (model, words, worker) = (self.model.data(), &mut self.batch[0], &mut self.worker);
        worker.read(words, sentence)?;
        let tags = if self.options.tagger == Tagger::Collins {
            CollinsTagger::default().tag(model, &mut worker.steps.cache, words)
        } else if worker.plan.is_guided() && worker.fits(words) {
            worker.encode(std::iter::once(&*words));
            worker.guide_tags(words, 0)
        } else {
            let mut tags: Vec<Tag> = Vec::new();
            worker.tagger.tag(model, words, 0.0, |token, tag| {
                tags.extend((token == tags.len()).then_some(tag));
            });
            tags
        };
        Ok((tags
            .iter()
            .map(|tag| model.grammar.name(tag.label()).to_owned()))
        .collect())
    }

    /// Tries each of at most `BATCH` sentences in one chart.
    fn attempt(&mut self, sentences: &[Sentence]) -> Vec<Result<Outcome>> {
        let worker = &mut self.worker;
        let read = |(sentence, words): (&Sentence, &mut PreparedSentence)| {
            worker.read(words, sentence).map(|()| worker.fits(words))
        };
        let fitting: Vec<Result<bool>> = sentences.iter().zip(&mut self.batch).map(read).collect();
        let charted = self
            .batch
            .iter()
            .zip(&fitting)
            .filter(|(_, fits)| matches!(fits, Ok(true)));
        worker.encode(charted.map(|(words, _)| words));
        let guide_alone = self.options.preset == Preset::Guide && worker.plan.is_guided();
        let mut encoded = 0;
        let parse = |((sentence, words), fits): ((&Sentence, &PreparedSentence), Result<bool>)| {
            if !fits? {
                return Ok(if words.len() == 0 {
                    Outcome::Trees(Vec::new())
                } else {
                    Outcome::TooHard
                });
            }
            encoded += 1;
            Ok(match guide_alone && !words.is_steered() {
                true => Outcome::Trees(vec![worker.guide_tree(sentence, words, encoded - 1)]),
                false => worker.parse(sentence, words, encoded - 1),
            })
        };
        sentences
            .iter()
            .zip(&self.batch)
            .zip(fitting)
            .map(parse)
            .collect()
    }

    fn conclude(&mut self, sentence: Sentence, outcome: Outcome) -> Result<Parse> {
        let parse = match outcome {
            Outcome::Searched(parse) => parse,
            Outcome::Trees(candidates) => self.worker.parse_of(sentence.tokens, candidates),
            Outcome::Fragments(fragments) => self.worker.fallback(&sentence, fragments),
            Outcome::TooHard => {
                let fragments = self.parse_in_pieces(&sentence)?;
                self.worker.fallback(&sentence, fragments)
            }
        };
        let stats = &mut self.worker.stats;
        stats.sentences += 1;
        stats.tokens += parse.tokens.len() as u64;
        stats.fallbacks += u64::from(parse.fallback);
        Ok(parse)
    }

    /// Derivations that cover the sentence from left to right.
    fn parse_in_pieces(&mut self, sentence: &Sentence) -> Result<Vec<Tree>> {
        let mut words = PreparedSentence::default();
        words.read(self.model.data(), sentence)?;
        let boundaries = Boundaries::new(self.model.data(), sentence, &words);
        let (whole, mut fragments) = (0..words.len(), Vec::new());
        let mut pending: Vec<Range<usize>> = vec![whole.clone()];
        while let Some(span) = pending.pop() {
            let piece = (span != whole && span.len() <= self.worker.plan.piece)
                .then(|| fallback::piece(sentence, span.clone()));
            // A piece fails its checks only if it is forbidden as a whole.
            match piece.and_then(|piece| self.attempt(&[piece]).remove(0).ok()) {
                Some(
                    Outcome::Trees(best)
                    | Outcome::Searched(Parse {
                        candidates: best, ..
                    }),
                ) => fragments.extend(best.into_iter().take(1).map(|best| best.derivation)),
                Some(Outcome::Fragments(trees)) => fragments.extend(trees),
                _ if span.len() == 1 => {
                    let word = fallback::piece(sentence, span);
                    fragments.push(Tree::leaf(&self.tag(&word)?[0], &word.tokens[0].text));
                }
                _ => {
                    let cut = boundaries.cut(span.clone());
                    pending.extend([cut..span.end, span.start..cut]);
                }
            }
        }
        Ok(fragments)
    }
}
