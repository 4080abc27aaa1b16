//! From a corpus to a model.

mod corpus;
mod counts;
mod grammar;
mod guides;
mod tune;
mod vocabulary;

pub use corpus::{Corpus, CorpusOptions};

use crate::{
    Error, Model, Result, Tree,
    model::{FORMAT, Grammar, Lexicon, Settings, StoredGrammar, Tuning, section},
    tagger,
};
use counts::Counted;
use lexhead_preprocess::{
    store::{SectionWriter, Table},
    symbols::Previous,
};

/// How to train.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrainOptions {
    /// Build only the event table and the tagger, which takes seconds.
    pub collins_only: bool,
    /// Take the guides from this model, which has the same tags and labels, instead of training any.
    pub guides_from: Option<Model>,
    pub seed: u64,
    /// Whom the training data is owed to. The model records it.
    pub credit: String,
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
        let stored = grammar::collect(self)?;
        let grammar = Grammar::new(stored.clone(), &self.rules)
            .ok_or_else(|| Error::invalid("there are no trees to learn from"))?;
        let trees = Vec::from_iter(&self.trees);
        let mut draft = Draft {
            settings: self.settings(options),
            grammar: stored,
            counted: counts::count(&trees, &self.events, &grammar),
            tagger: Vec::new(),
            guides: Vec::new(),
        };
        draft.tagger = tagger::train(&trees, &grammar, &draft.lexicon(), options.seed);
        if let Some(donor) = &options.guides_from {
            draft.guides = guides::borrow(donor, &grammar)?;
        } else if !options.collins_only {
            draft.guides = guides::train(self, &grammar, options.seed, &progress);
        }
        if !draft.guides.is_empty() {
            draft.settings.tuning = tune::tune(self, &grammar, &draft)?;
        }
        progress(1.0);
        draft.model()
    }

    fn settings(&self, options: &TrainOptions) -> Settings {
        let leaves = || self.trees.iter().flat_map(Tree::leaves);
        let hyphens = leaves().filter(|leaf| self.rules.previous(leaf.label()) == Previous::Hyphen);
        let is_hyphenated = |word: &str| {
            word.split_once('-').is_some_and(|(before, after)| {
                before.ends_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic)
            })
        };
        let hyphenated = leaves().filter(|leaf| leaf.word().is_some_and(is_hyphenated));
        Settings {
            rules: self.rules.statements().to_vec(),
            trees: self.trees.len(),
            tokens: leaves().count(),
            splits_hyphens: hyphens.count() > hyphenated.count() / 2,
            seed: options.seed,
            credit: options.credit.clone(),
            tuning: Tuning::default(),
            preset_tunings: Default::default(),
        }
    }
}

/// The parts of a model file.
#[derive(Clone)]
struct Draft {
    settings: Settings,
    grammar: StoredGrammar,
    counted: Counted,
    tagger: Vec<u8>,
    guides: Vec<Vec<u8>>,
}

impl Draft {
    fn lexicon(&self) -> Lexicon {
        let events = Table::copied(&self.counted.events);
        Lexicon::new(self.counted.vocabulary.clone().into(), events).expect("it was just written")
    }

    fn model(&self) -> Result<Model> {
        let settings = serde_json::to_vec(&self.settings).map_err(Error::invalid)?;
        let grammar = serde_json::to_vec(&self.grammar).map_err(Error::invalid)?;
        let mut file = SectionWriter::default();
        file.add(section::SETTINGS, &settings)
            .add(section::GRAMMAR, &grammar)
            .add(section::VOCABULARY, &self.counted.vocabulary)
            .add(section::EVENTS, &self.counted.events)
            .add(section::TAGGER, &self.tagger);
        for (name, guide) in section::GUIDES.iter().zip(&self.guides) {
            file.add(name, guide);
        }
        Model::from_bytes("the new model", file.finish(FORMAT))
    }
}
