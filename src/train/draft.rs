//! The parts of a model file, and what its tables are made from.

use super::{
    counts::{self, Counted},
    event_counts::EventCounts,
    shrink,
};
use crate::{
    Error, Language, Model, Result, Tree,
    model::{FORMAT, Grammar, Lexicon, Settings, StoredGrammar, section},
    tagger,
};
use lexhead_preprocess::store::{SectionWriter, Table, TableBuilder};

/// Room for a model's header, settings and padding.
const SMALL_PARTS: usize = 16_000;

/// Gold trees, the silver ones that go with them, and the events of the gold and `for_counts`.
pub(super) struct Lessons<'a> {
    pub language: Language,
    pub gold: Vec<&'a Tree>,
    pub for_counts: Vec<Tree>,
    pub for_tagger: Vec<Tree>,
    pub events: EventCounts,
}

impl Lessons<'_> {
    pub fn count(&self, grammar: &Grammar, room: Option<usize>) -> Counted {
        let trees = Vec::from_iter(self.gold.iter().copied().chain(&self.for_counts));
        counts::count(
            &trees,
            &self.events,
            grammar,
            self.language.labels.unknown_words,
            room,
        )
    }

    pub fn tagger(&self, grammar: &Grammar, counted: &Counted, seed: u64) -> TableBuilder {
        let lexicon = Lexicon::new(
            counted.vocabulary.clone().into(),
            Table::copied(&counted.events),
            self.language.labels.unknown_words,
        );
        let trees = Vec::from_iter(self.gold.iter().copied().chain(&self.for_tagger));
        tagger::train(
            &trees,
            grammar,
            &lexicon.expect("it was just written"),
            seed,
        )
    }
}

#[derive(Clone)]
pub(super) struct Draft {
    pub language: Language,
    pub settings: Settings,
    pub grammar: StoredGrammar,
    pub counted: Counted,
    pub tagger: TableBuilder,
    pub guides: Vec<Vec<u8>>,
    pub encoder: Option<Vec<u8>>,
    pub annotator: Vec<Vec<u8>>,
    /// The bytes that the counts may take, and those that the tagger may.
    pub rooms: Option<(usize, usize)>,
}

impl Draft {
    /// Prunes the counts and the tagger, so that the file has at most `size` bytes.
    pub fn shrink(&mut self, size: usize, lessons: &Lessons, grammar: &Grammar) -> Result<()> {
        let networks = self
            .guides
            .iter()
            .chain(&self.encoder)
            .chain(&self.annotator);
        let stored = serde_json::to_vec(&self.grammar).map_err(Error::invalid)?;
        let fixed = SMALL_PARTS
            + stored.len()
            + self.pack()?.map_or(0, |it| it.len())
            + networks.map(Vec::len).sum::<usize>();
        let room = size.saturating_sub(fixed) / 4 * 3;
        self.counted = lessons.count(grammar, Some(room));
        let taken = fixed + self.counted.events.len() + self.counted.vocabulary.len();
        self.rooms = Some((room, size.saturating_sub(taken)));
        match taken + self.tagger_section().len() {
            least if least > size => Err(Error::invalid(format!(
                "the model cannot be made that small: it needs over {:.2} MB",
                least as f64 / 1e6
            ))),
            _ => Ok(()),
        }
    }

    fn pack(&self) -> Result<Option<Vec<u8>>> {
        let pack = self.language.files_to_record().map(serde_json::to_vec);
        pack.transpose().map_err(Error::invalid)
    }

    fn tagger_section(&self) -> Vec<u8> {
        let room = self.rooms.map_or(usize::MAX, |it| it.1);
        shrink::fit(self.tagger.clone(), room, |_, weight| {
            (weight as i32).unsigned_abs()
        })
    }

    pub fn model(&self) -> Result<Model> {
        let settings = serde_json::to_vec(&self.settings).map_err(Error::invalid)?;
        let grammar = serde_json::to_vec(&self.grammar).map_err(Error::invalid)?;
        let tagger = self.tagger_section();
        let mut file = SectionWriter::default();
        file.add(section::SETTINGS, &settings)
            .add(section::GRAMMAR, &grammar)
            .add(section::VOCABULARY, &self.counted.vocabulary)
            .add(section::EVENTS, &self.counted.events)
            .add(section::TAGGER, &tagger);
        let guides = section::GUIDES.iter().zip(&self.guides);
        for (name, bytes) in guides.chain(section::ANNOTATOR.iter().zip(&self.annotator)) {
            file.add(name, bytes);
        }
        let pack = self.pack()?;
        for (name, bytes) in [
            (section::ENCODER, &self.encoder),
            (section::LANGUAGE, &pack),
        ] {
            if let Some(bytes) = bytes {
                file.add(name, bytes);
            }
        }
        Model::from_bytes("the new model", file.finish(FORMAT))
    }
}
