//! From a corpus to a model.

mod calibrate;
mod checkpoint;
mod classes;
mod corpus;
mod counts;
mod draft;
mod event_counts;
mod grammar;
mod guides;
mod marks;
mod pack;
mod shrink;
mod silver;
mod tune;
mod vectors;
mod vocabulary;

pub use corpus::{Corpus, CorpusOptions};

use crate::{
    Error, Model, Result, Tree, annotator,
    guide::transformer,
    model::{Grammar, Settings, StoredGrammar, section},
};
use draft::{Draft, Lessons};
use lexhead_preprocess::symbols::Previous;
use marks::Marks;
use std::{panic::resume_unwind, path::PathBuf, thread};

/// The tagger and the event counts learn from at most about this many silver tokens, which bounds
/// their memory. The guides read them all.
const SILVER_SAMPLE: usize = 500_000;

/// Trees are walked by recursion.
const STACK_BYTES: usize = 8 << 20;

/// How to train.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrainOptions {
    /// Train no guide and no confidence, which leaves seconds of work.
    pub collins_only: bool,
    /// Train only the guide of the `default` preset, in a third of the time. `fast` and `best` then
    /// use it too.
    pub one_guide: bool,
    /// Take the guides from this model, which has the same tags and labels, instead of training any.
    /// Beside a teacher's encoder, only its narrow guide is taken.
    pub guides_from: Option<Model>,
    /// The folder of `lexhead-teacher train`. Its encoder becomes the guide, and none is trained.
    pub teacher: Option<PathBuf>,
    /// The most bytes that the model may take. To fit, it loses its rarest counts and its tagger's
    /// least weights. An encoder has its pieces' vectors in four bits, and a multilingual one keeps
    /// only the pieces that suit the treebank.
    pub max_size: Option<usize>,
    /// Word vectors for the guides to start from, in the text format of GloVe or word2vec.
    pub vectors: Option<PathBuf>,
    /// How long to train the guides, as a multiple of the usual: above 0 and at most 100.
    pub effort: Option<f32>,
    /// A folder in which the guides' training is saved every few seconds. Training goes on from
    /// what it finds there of the same trees and options, and clears the folder when it is done.
    pub checkpoints: Option<PathBuf>,
    /// The seed of all that is random in training.
    pub seed: u64,
    /// Whom the training data is owed to. The model records it.
    pub credit: String,
}

impl TrainOptions {
    pub(crate) fn trains_guides(&self) -> bool {
        !self.collins_only && self.guides_from.is_none() && self.teacher.is_none()
    }
}

impl Corpus {
    /// Trains a model. `progress` is told the share of the work done, from 0 to 1, by any thread.
    ///
    /// ```
    /// use lexhead::{Corpus, Options, Parser, TrainOptions};
    ///
    /// let corpus = Corpus::from_trees(["(S (NP (NNS Owls)) (VP (VBP hunt)))".parse()?]);
    /// let model = corpus.train(&TrainOptions::default(), |_| {})?;
    /// let parse = Parser::new(&model, Options::default())?.parse(&["Owls", "hunt"])?;
    /// assert_eq!(parse.to_string(), "(TOP (S (NP (NNS Owls)) (VP (VBP hunt))))");
    /// # Ok::<(), lexhead::Error>(())
    /// ```
    pub fn train(&self, options: &TrainOptions, progress: impl Fn(f64) + Sync) -> Result<Model> {
        if options.effort.is_some_and(|it| !(it > 0.0 && it <= 100.0)) {
            return Err(Error::invalid("the effort must be above 0 and at most 100"));
        }
        if options.teacher.is_some() && options.collins_only {
            return Err(Error::invalid(
                "a Collins-only model cannot have a teacher's encoder",
            ));
        }
        let stored = grammar::collect(self)?;
        let grammar = Grammar::new(stored.clone(), &self.language.rules)
            .ok_or_else(|| Error::invalid("there are no trees to learn from"))?;
        let compact = options.max_size.is_some();
        let (draft, annotator) = thread::scope(|scope| {
            let learn =
                || annotator::learn(&self.sources, &self.language.rules, options.seed, compact);
            let annotator = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, learn);
            let draft = self.draft(stored, &grammar, options, &progress);
            let annotator = annotator.map_or_else(|_| Ok(learn()), |it| it.join());
            (
                draft,
                annotator.unwrap_or_else(|panic| resume_unwind(panic)),
            )
        });
        let (mut draft, mut lessons) = draft?;
        draft.annotator = annotator.map_or(Vec::new(), Vec::from);
        if let Some(size) = options.max_size {
            draft.shrink(size, &lessons, &grammar)?;
        }
        let teacher = options.teacher.as_deref();
        if !options.collins_only
            && teacher.is_none_or(|it| transformer::treebank_size(it) == self.trees.len())
        {
            self.use_held_out(&mut draft, &mut lessons, &grammar, options.seed)?;
        }
        let model = draft.model()?;
        if let Some(folder) = options
            .checkpoints
            .as_ref()
            .filter(|_| options.trains_guides())
        {
            checkpoint::remove(folder, &section::GUIDES);
        }
        progress(1.0);
        Ok(model)
    }

    /// All but the annotator and what the held-out trees decide.
    fn draft(
        &self,
        stored: StoredGrammar,
        grammar: &Grammar,
        options: &TrainOptions,
        progress: &(impl Fn(f64) + Sync),
    ) -> Result<(Draft, Lessons<'_>)> {
        let import =
            |folder: &PathBuf| guides::import(self, grammar, folder, options.max_size.is_some());
        let encoder = options.teacher.as_ref().map(import).transpose()?;
        let mut guides = match &options.guides_from {
            Some(donor) => guides::borrow(donor, grammar)?,
            None if !options.trains_guides() => Vec::new(),
            None => guides::train(self, grammar, options, progress)?,
        };
        if encoder.is_some() {
            guides.truncate(1);
        }
        let settings = self.settings(options);
        let for_tagger = self.silver_sample(grammar, SILVER_SAMPLE)?;
        // Under a taught guide, silver counts pay only if there is little gold.
        let for_counts = match guides.is_empty() && encoder.is_none() {
            true => for_tagger.clone(),
            false => self.silver_sample(grammar, SILVER_SAMPLE.saturating_sub(settings.tokens))?,
        };
        let mut events = self.events.clone();
        (for_counts.iter()).for_each(|tree| events.add_tree(&self.language.rules, tree, 1));
        let lessons = Lessons {
            language: self.language,
            gold: self.trees.iter().collect(),
            for_counts,
            for_tagger,
            events,
        };
        let counted = lessons.count(grammar, None);
        let draft = Draft {
            language: self.language,
            settings,
            grammar: stored,
            tagger: lessons.tagger(grammar, &counted, options.seed),
            counted,
            guides,
            encoder,
            annotator: Vec::new(),
            rooms: None,
        };
        Ok((draft, lessons))
    }

    /// Tunes and calibrates, with a model whose counts and tagger have not seen the held-out trees.
    fn use_held_out<'a>(
        &'a self,
        draft: &mut Draft,
        lessons: &mut Lessons<'a>,
        grammar: &Grammar,
        seed: u64,
    ) -> Result<()> {
        let held_out;
        (lessons.gold, held_out) = tune::split(self);
        if held_out.is_empty() {
            return Ok(());
        }
        (held_out.iter()).for_each(|tree| lessons.events.add_tree(&self.language.rules, tree, -1));
        let mut blind = Draft {
            counted: lessons.count(grammar, draft.rooms.map(|it| it.0)),
            annotator: Vec::new(),
            ..draft.clone()
        };
        let gold = Vec::from_iter(
            held_out
                .iter()
                .map(|tree| self.language.rules.restore(tree)),
        );
        match draft.encoder {
            Some(_) => tune::weigh_encoder(&blind.model()?, &gold, &mut draft.settings)?,
            None => tune::tune(&blind.model()?, &gold, &mut draft.settings)?,
        }
        blind.settings = draft.settings.clone();
        blind.tagger = lessons.tagger(grammar, &blind.counted, seed);
        draft.settings.calibrations = calibrate::calibrate(&blind.model()?, &gold)?;
        Ok(())
    }

    /// The grammar comes from gold alone, so silver trees add no tag, label or kind of complement.
    fn silver_sample(&self, grammar: &Grammar, tokens: usize) -> Result<Vec<Tree>> {
        let mut trees = self.silver.sample(tokens)?;
        if !trees.is_empty() {
            let marks = Marks::new(&self.language.rules, &self.trees);
            trees.iter_mut().for_each(|tree| *tree = marks.apply(tree));
        }
        let is_known = |node: &Tree| match node.is_leaf() {
            true => grammar.tag(node.label()).is_some(),
            false => grammar.label(node.label()).is_some(),
        };
        trees.retain(|tree| tree.nodes().all(is_known));
        Ok(trees)
    }

    fn settings(&self, options: &TrainOptions) -> Settings {
        let leaves = || self.trees.iter().flat_map(Tree::leaves);
        // The Wall Street Journal's lone hyphens are dashes. Other treebanks may have no tag for one.
        let hyphens = leaves().filter(|leaf| {
            self.language.rules.previous(leaf.label()) == Previous::Hyphen
                || !self.language.is_penn && leaf.word() == Some("-")
        });
        let is_hyphenated = |word: &str| {
            word.split_once('-').is_some_and(|(before, after)| {
                before.ends_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic)
            })
        };
        let hyphenated = leaves().filter(|leaf| leaf.word().is_some_and(is_hyphenated));
        let (tuning, preset_tunings) = match options.teacher {
            Some(_) => tune::for_encoder(options.guides_from.is_some()),
            None => Default::default(),
        };
        Settings {
            rules: self.language.rules.statements().to_vec(),
            trees: self.trees.len(),
            tokens: leaves().count(),
            silver_trees: self.silver.trees,
            silver_tokens: self.silver.tokens,
            splits_hyphens: hyphens.count() > hyphenated.count() / 2,
            seed: options.seed,
            credit: options.credit.clone(),
            tuning,
            preset_tunings,
            flattened: self.language.mends.flattened.clone(),
            calibrations: Default::default(),
        }
    }
}
