//! One sentence through the chart.

mod lattice;
mod searches;

pub(super) use crate::search::distinct;

use super::{
    Options, Stats, fallback,
    presets::{Evidence, Pass, Plan},
};
use crate::{
    Candidate, Model, Parse, Result, Sentence, Token, Tree,
    chart::{Derivation, Floors, KBest, Steps},
    guide::{Scorer, Scores},
    model::{PreparedSentence, Tuning},
    search::{self, BeamSearch, Search},
    tagger::Perceptron,
};
use lexhead_preprocess::symbols::Tag;

/// A bound on the derivations looked at for each tree of a list.
const MAX_DERIVATIONS: usize = 200;

/// A given tag less likely than this contradicts the guide, whose weights are then multiplied by
/// `DOUBT` and whose floors are lowered.
const CONTRADICTION: f32 = 0.01;
const DOUBT: f32 = 0.25;
const DOUBTFUL_FLOOR: f32 = 1e-4;

/// What became of a sentence in the chart.
pub(super) enum Outcome {
    Trees(Vec<Candidate>),
    /// No pass found a whole tree. These derivations cover the sentence from left to right.
    Fragments(Vec<Tree>),
    /// It is too long or too hard for one chart.
    TooHard,
    /// A lattice or a search other than the beam, which have more to say than trees.
    Searched(Parse),
}

/// All that changes while parsing.
pub(super) struct Worker {
    pub steps: Steps,
    pub search: BeamSearch,
    /// The search to run in its place.
    other: Option<Box<dyn Search>>,
    options: search::Options,
    pub tagger: Perceptron,
    pub scorer: Scorer,
    pub scores: Scores,
    pub plan: Plan,
    pub tuning: Tuning,
    pub kbest: usize,
    pub stats: Stats,
}

impl Worker {
    pub fn new(model: &Model, options: &Options, tuning: Tuning) -> Self {
        let plan = Plan::new(options.preset, options.kbest, &model.data().guides, &tuning);
        Self {
            steps: Steps::new(model, if options.cache { plan.cache_size } else { 0 }),
            search: BeamSearch::new(options.beam, options.kbest > 1),
            other: search::choose(&options.search),
            options: options.search.clone(),
            tagger: Perceptron::default(),
            scorer: Scorer::default(),
            scores: Scores::default(),
            plan,
            tuning,
            kbest: options.kbest,
            stats: Stats::default(),
        }
    }

    pub fn read(&self, words: &mut PreparedSentence, sentence: &Sentence) -> Result<()> {
        words.read(self.steps.model.data(), sentence)?;
        if let Some(wordnet) = &self.options.wordnet {
            words.consult(self.steps.model.data(), wordnet);
        }
        sentence
            .lattice
            .as_ref()
            .map_or(Ok(()), |_| self.options.check_lattice_weight())
    }

    pub fn parse_of(&self, tokens: Vec<Token>, candidates: Vec<Candidate>) -> Parse {
        Parse {
            tokens,
            candidates,
            optimal: self.other.is_some().then_some(false),
            ..Parse::default()
        }
    }

    /// One tree over derivations that cover the sentence.
    pub fn fallback(&self, sentence: &Sentence, fragments: Vec<Tree>) -> Parse {
        let joined = fallback::join(self.steps.model.data(), sentence, fragments);
        Parse {
            fallback: true,
            ..self.parse_of(sentence.tokens.clone(), vec![joined])
        }
    }

    pub fn fits(&self, words: &PreparedSentence) -> bool {
        (1..=self.plan.longest).contains(&words.len())
    }

    /// Runs the guides over sentences, which are then known by their place in `batch`.
    pub fn encode<'a>(&mut self, batch: impl Iterator<Item = &'a PreparedSentence>) {
        if self.plan.is_guided() {
            let guides = &self.plan.guides;
            self.scorer
                .encode(guides, batch.map(|words| &words.spelled));
        }
    }

    pub fn score(&mut self, place: usize, span_floor: f32) {
        let guides = &self.plan.guides;
        self.scorer
            .scores(guides, place, span_floor, &mut self.scores);
    }

    pub fn parse(
        &mut self,
        sentence: &Sentence,
        words: &PreparedSentence,
        place: usize,
    ) -> Outcome {
        if let Some(parse) = (sentence.lattice.as_ref()).and_then(|it| self.parse_lattice(it)) {
            return Outcome::Searched(parse);
        }
        if self.other.is_some() {
            return Outcome::Searched(self.parse_otherwise(sentence, words, place));
        }
        let word = |token: usize| sentence.tokens[token].text.as_str();
        match self.fill(words, place) {
            None => Outcome::TooHard,
            Some(true) if self.kbest == 1 => Outcome::Trees(self.best(&word)),
            Some(true) => Outcome::Trees(self.list(words, place, &word)),
            Some(false) => Outcome::Fragments(self.fragments(words.len(), &word)),
        }
    }

    /// Tries pass after pass. Returns whether one found a tree, or `None` if one ran out of work.
    pub fn fill(&mut self, words: &PreparedSentence, place: usize) -> Option<bool> {
        let first = self.first_pass(words);
        for number in first..self.plan.passes.len() {
            let is_whole = self.run(words, place, self.plan.passes[number]);
            self.stats.retries += u64::from(number > first);
            if !is_whole || !self.search.roots.is_empty() {
                return is_whole.then_some(true);
            }
        }
        Some(false)
    }

    /// Returns false if the pass ran out of work.
    fn run(&mut self, words: &PreparedSentence, place: usize, pass: Pass) -> bool {
        self.lay_out(words, place, &pass);
        let mut limits = pass.limits;
        limits.combinations = limits.combinations.saturating_mul(words.len() as u64);
        let is_whole = self.search.run(&mut self.steps, &limits);
        self.stats.edges += self.search.forest.len() as u64;
        is_whole
    }

    /// What the caller insists on may be what the guide's tightest pass rules out.
    fn first_pass(&self, words: &PreparedSentence) -> usize {
        usize::from(words.is_steered() && self.plan.is_guided())
    }

    /// Sets the space of one pass.
    fn lay_out(&mut self, words: &PreparedSentence, place: usize, pass: &Pass) {
        let space = &mut self.steps.space;
        space.reset(words.len(), pass.filtered);
        space
            .constraints
            .set(words.len(), &words.required, &words.forbidden);
        match pass.evidence {
            Evidence::Guide(floors) => self.lay_out_guided(words, place, floors),
            Evidence::Tagger(margin) => {
                let model = self.steps.model.clone();
                self.tagger.tag(model.data(), words, margin, |token, tag| {
                    self.steps.add_leaf(
                        token,
                        token + 1,
                        token,
                        words.entries[token].with(tag),
                        0.0,
                    );
                });
            }
        }
    }

    /// Whether the guide, as last scored, all but rules out a tag that the caller insists on. It has
    /// then misread the sentence, and the Collins model must lead.
    fn is_contradicted(&self, words: &PreparedSentence) -> bool {
        (0..words.len()).any(|token| {
            let (row, given) = (self.scores.tags(token), words.given_tags(token));
            let is_ruled_out = |tag: &Tag| row[tag.index()] < CONTRADICTION.ln();
            !given.is_empty() && words.insists(token) && given.iter().all(is_ruled_out)
        })
    }

    /// The weights for the sentence last scored.
    pub fn weights(&self, words: &PreparedSentence) -> Tuning {
        let trust = if self.is_contradicted(words) {
            DOUBT
        } else {
            1.0
        };
        Tuning {
            span_weight: trust * self.tuning.span_weight,
            head_weight: trust * self.tuning.head_weight,
            ..self.tuning
        }
    }

    fn lay_out_guided(&mut self, words: &PreparedSentence, place: usize, mut floors: Floors) {
        self.score(place, floors.span);
        if self.is_contradicted(words) {
            floors.span = floors.span.min(DOUBTFUL_FLOOR);
            floors.head = floors.head.min(DOUBTFUL_FLOOR);
            self.score(place, floors.span);
        }
        let tuning = &self.weights(words);
        let Self { steps, scores, .. } = self;
        let (categories, space) = (
            steps.model.data().grammar.categories().len(),
            &mut steps.space,
        );
        space.guidance.set(
            scores,
            words.len(),
            floors.head,
            tuning,
            &space.constraints,
            categories,
        );
        let tag_floor = floors.tag.ln();
        for (token, entry) in words.entries.iter().enumerate() {
            let (row, given) = (scores.tags(token), words.given_tags(token));
            let mut add = |tag: Tag| {
                steps.add_leaf(
                    token,
                    token + 1,
                    token,
                    entry.with(tag),
                    tuning.tag_weight * row[tag.index()],
                );
            };
            if given.is_empty() {
                let floor = tag_floor + row.iter().copied().fold(f32::MIN, f32::max);
                ((0..)
                    .map(Tag)
                    .zip(row)
                    .filter(|&(_, &score)| score >= floor))
                .for_each(|(tag, _)| add(tag));
            } else {
                let score = |tag: &Tag| row[tag.index()];
                let floor = tag_floor + given.iter().map(score).fold(f32::MIN, f32::max);
                let is_tried = |tag: &Tag| words.insists(token) || score(tag) >= floor;
                given.iter().copied().filter(is_tried).for_each(add);
            }
        }
    }

    fn best_derivation<'a>(&self, word: &impl Fn(usize) -> &'a str) -> Derivation {
        let root = self.search.roots[0];
        Derivation {
            tree: self.search.forest.tree(root.source, &self.steps, word),
            score: root.score,
            log_prob: root.log_prob,
        }
    }

    fn best<'a>(&self, word: &impl Fn(usize) -> &'a str) -> Vec<Candidate> {
        distinct(
            &self.steps.model,
            std::iter::once(self.best_derivation(word)),
            1,
        )
    }

    /// The tree just found, and then the next best. It comes first whether or not a list is asked for.
    fn list<'a>(
        &mut self,
        words: &PreparedSentence,
        place: usize,
        word: &impl Fn(usize) -> &'a str,
    ) -> Vec<Candidate> {
        let best = self.best_derivation(word);
        let is_guided = self.steps.space.guidance.is_set();
        if let Some(pass) = self.plan.alternatives.filter(|_| is_guided)
            && (!self.run(words, place, pass) || self.search.roots.is_empty())
        {
            self.fill(words, place);
        }
        let (mut list, ceiling) = (
            KBest::new(&self.search.forest, &self.search.roots),
            best.score,
        );
        let others = std::iter::from_fn(|| list.next(&self.steps, word));
        // The looser pass can find a few trees that outscore it. They are passed over.
        let others = others
            .take(self.kbest * MAX_DERIVATIONS)
            .skip_while(|other| other.score > ceiling);
        distinct(
            &self.steps.model,
            std::iter::once(best).chain(others),
            self.kbest,
        )
    }

    fn fragments<'a>(&self, length: usize, word: &impl Fn(usize) -> &'a str) -> Vec<Tree> {
        let (forest, steps) = (&self.search.forest, &self.steps);
        let lone_word = |token: u16| {
            let leaf = steps.space.leaves.iter().find(|leaf| leaf.start == token);
            let tag = leaf.map_or(Tag::default(), |leaf| leaf.lexeme.tag);
            Tree::leaf(
                steps.model.data().grammar.name(tag.label()),
                word(token.into()),
            )
        };
        let (mut trees, mut covered) = (Vec::new(), 0);
        for id in self.search.fragments(length) {
            trees.extend((covered..forest[id].start).map(lone_word));
            trees.push(forest.tree(id, steps, word));
            covered = forest[id].end;
        }
        trees.extend((covered..length as u16).map(lone_word));
        trees
    }
}
