//! Choosing a lattice's path and its tree in one chart.

use super::{Parser, passes::Outcome};
use crate::{
    Sentence, Tree,
    model::{Entry, ModelData, PreparedSentence},
    search::{Method, Request},
    sentence::{Hypotheses, Lattice},
};
use lexhead_preprocess::{
    draw::Draw,
    symbols::{Tag, Word},
};

/// The most word hypotheses for the beam and for the other searches, and the most positions.
const BEAM_HYPOTHESES: usize = 2000;
const OTHER_HYPOTHESES: usize = 300;
const POSITIONS: usize = 300;
/// The model draws a rare word's spelling class. These pay for the choice of the word within it.
const RARE_WORD_PENALTY: f32 = -5.0;
const UNSEEN: f32 = -8.0;
/// A word has at most this many tags, each seen at least once for every `MAX_TAG_RATIO` of its commonest.
const MAX_TAGS: usize = 4;
const MAX_TAG_RATIO: u32 = 50;
/// Scores are kept above this, where sums still tell trees apart.
const MIN_SCORE: f64 = -1e4;

/// A word of the lattice in the model's terms.
struct LatticeWord {
    entry: Entry,
    tags: Vec<Tag>,
    spelling: f32,
    /// The log probability of the word with no context.
    prior: f32,
}

impl Parser {
    /// The words that were chosen, and their trees. Returns `None` if not even the best paths fit
    /// a chart.
    pub(super) fn parse_lattice(&mut self, lattice: &Lattice) -> Option<(Sentence, Outcome)> {
        let lattice_words = self.lattice_words(lattice)?;
        let weight = f64::from(self.options.search.lattice_weight);
        let mut most = match self.options.search.method {
            Method::Beam => BEAM_HYPOTHESES,
            _ => OTHER_HYPOTHESES,
        };
        while most > 0 {
            let hypotheses = lattice.narrowed(most, |link| {
                weight * link.score
                    + link
                        .word
                        .map_or(0.0, |word| lattice_words[word].prior.into())
            });
            if (1..=POSITIONS).contains(&hypotheses.length)
                && hypotheses.links.len() <= 4 * most.max(POSITIONS)
                && let Some(mut outcome) = self.search_lattice(lattice, &hypotheses, &lattice_words)
            {
                outcome.optimal &= hypotheses.is_whole;
                let best = outcome.candidates.first().map(|best| &best.tree);
                let trees = best.into_iter().chain(&outcome.fragments);
                return Some((Sentence::from_words(trees.flat_map(Tree::words)), outcome));
            }
            most /= 2;
        }
        None
    }

    fn lattice_words(&mut self, lattice: &Lattice) -> Option<Vec<LatticeWord>> {
        let model = self.model.data();
        let mut words = PreparedSentence::default();
        words
            .read(model, &Sentence::from_words(lattice.words()))
            .ok()?;
        if let Some(wordnet) = &self.options.search.wordnet {
            words.consult(model, wordnet);
        }
        let cache = &mut self.passes.steps.cache;
        let lattice_word = |(place, &entry): (usize, &Entry)| {
            let tags = match words.given_tags(place) {
                [] => usual_tags(model, entry),
                given => given.to_vec(),
            };
            let spelling = match (entry.is_frequent(), entry.word) {
                (true, _) => 0.0,
                (_, Word::UNSEEN) => UNSEEN,
                _ => RARE_WORD_PENALTY,
            };
            let prior = |&tag: &Tag| {
                cache.get(model, Draw::tag_prior(tag))
                    + cache.get(model, Draw::word(entry.with(tag)))
            };
            LatticeWord {
                prior: spelling + tags.iter().map(prior).fold(f32::MIN, f32::max),
                entry,
                tags,
                spelling,
            }
        };
        Some(words.entries.iter().enumerate().map(lattice_word).collect())
    }

    /// Returns `None` if the beam ran out of work.
    fn search_lattice(
        &mut self,
        lattice: &Lattice,
        hypotheses: &Hypotheses,
        lattice_words: &[LatticeWord],
    ) -> Option<Outcome> {
        let words = Vec::from_iter(hypotheses.links.iter().filter_map(|link| link.word));
        let spellings = words.iter().map(|&word| lattice.words()[word].as_str());
        let request = Request {
            is_lattice: true,
            ..self
                .passes
                .request(spellings, &self.options, self.scratch.reset())
        };
        let weight = f64::from(self.options.search.lattice_weight);
        // The guide reads lines of words, so it has no say here.
        let unguided = self.plan.unguided_passes();
        let search = &mut *self.search;
        let report = self.passes.run(search, unguided, &request, |steps, pass| {
            steps.space.reset(hypotheses.length, pass.filtered);
            for (token, (link, &word)) in hypotheses.links.iter().zip(&words).enumerate() {
                let lattice_word = &lattice_words[word];
                let bonus = (weight * link.score).max(MIN_SCORE) as f32 + lattice_word.spelling;
                for &tag in &lattice_word.tags {
                    steps.add_leaf(
                        link.from,
                        link.to,
                        token,
                        lattice_word.entry.with(tag),
                        bonus,
                    );
                }
            }
        });
        self.passes.outcome(search, report, &request, request.trees)
    }
}

/// A word's tags with no context: its own and, if it is rare, those of its spelling class.
fn usual_tags(model: &ModelData, entry: Entry) -> Vec<Tag> {
    let mut tags = Vec::new();
    for word in [entry.word, entry.generated] {
        let mut counts = Vec::from_iter(
            model
                .lexicon
                .tags_of(word)
                .into_iter()
                .flat_map(|row| row.iter()),
        );
        counts.retain(|&(tag, _)| (tag as usize) < model.grammar.tag_count());
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        for &(tag, count) in &counts {
            if count.saturating_mul(MAX_TAG_RATIO) >= counts[0].1
                && !tags.contains(&Tag(tag as u16))
            {
                tags.push(Tag(tag as u16));
            }
        }
    }
    tags.truncate(MAX_TAGS);
    if tags.is_empty() {
        tags.push(Tag::default());
    }
    tags
}
