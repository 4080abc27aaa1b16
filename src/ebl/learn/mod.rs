//! From parses and corrected trees to an index.

mod generalise;

use super::{
    Index, MAX_TOKENS,
    index::{
        FORMAT,
        examples::{Example, Examples, sentence_key, shape_key, word_key},
        section,
        supertag::{Cutter, Inventory, Slot},
        vocabulary::Vocabulary,
    },
};
use crate::{Error, Model, Parse, Result, Tree};
use bytemuck::cast_slice;
use generalise::Generaliser;
use hashbrown::HashMap;
use lexhead_preprocess::store::{SectionWriter, TableBuilder};

/// The most corrected trees that are remembered for one sequence of tags: the latest.
const PER_SHAPE: usize = 32;

/// Collects examples and generalises them into an [`Index`].
pub struct Learner {
    model: Model,
    cutter: Cutter,
    list: Vec<Example>,
    words: Vec<u64>,
    slots: Vec<Slot>,
}

impl Learner {
    /// How many of a sentence's parses are worth learning from.
    pub const PARSES: usize = 3;

    /// Begins an empty index, whose trees are cut up by this model's rules.
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            cutter: Cutter::new(Inventory::empty(model.data())),
            list: Vec::new(),
            words: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// A learner that already holds the examples of an index. It fails if that index was made for
    /// another tag set.
    pub fn extending(model: &Model, index: &Index) -> Result<Self> {
        let (index, examples) = (index.sections(), index.sections().examples());
        index.check(model.data())?;
        Ok(Self {
            model: model.clone(),
            cutter: Cutter::new(index.inventory.clone()),
            list: examples.list.to_vec(),
            words: examples.words.to_vec(),
            slots: examples.slots.to_vec(),
        })
    }

    /// Learns from each of a parse's candidates. Returns false for an empty sentence or a fallback,
    /// which teach nothing.
    pub fn add_parse(&mut self, parse: &Parse) -> Result<bool> {
        let teaches = !parse.fallback && !parse.candidates.is_empty();
        if teaches {
            self.add(parse, 1)?;
        }
        Ok(teaches)
    }

    /// Learns from a treebank's tree or a corrected one, which outranks every parse. Returns false
    /// if it has no words, and fails if it has a tag that the model lacks.
    pub fn add_tree(&mut self, tree: &Tree) -> Result<bool> {
        let mut parse = self.model.parse_of(tree);
        // A parse needs one phrase over all its words.
        for open in parse.candidates.iter_mut().filter(|it| it.tree.is_root()) {
            open.tree = self.model.data().language.rules.restore(&open.derivation);
        }
        self.add(&parse, Example::CORRECTED)?;
        Ok(!parse.candidates.is_empty())
    }

    fn add(&mut self, parse: &Parse, first_rank: u32) -> Result<()> {
        let model = self.model.data();
        let words = self.words.len();
        let length = parse.tokens.len();
        if length > MAX_TOKENS {
            let cause = format!("an example has {length} tokens; the limit is {MAX_TOKENS}");
            return Err(Error::invalid(cause));
        }
        for (candidate, rank) in parse.candidates.iter().zip(first_rank..) {
            let mut own = self.cutter.cut(model, &candidate.derivation)?;
            if model.language.rules.restore(&candidate.derivation) != candidate.tree {
                own.extend(self.cutter.cut(model, &candidate.tree)?);
            }
            if own.len() != length && own.len() != 2 * length {
                return Err(Error::invalid("a parse's trees do not match its tokens"));
            }
            let slots = self.slots.len();
            let given = u32::try_from(slots + own.len() - length)
                .map_err(|_| Error::invalid("the index is full"))?;
            if self.words.len() == words {
                let keys = parse.tokens.iter().map(|token| word_key(&token.text));
                self.words.extend(keys);
            }
            self.slots.extend(own);
            self.list.push(Example {
                words: words as u32,
                slots: slots as u32,
                given,
                length: length as u32,
                rank,
            });
        }
        Ok(())
    }

    /// Builds the index. The same examples in the same order give the same bytes.
    pub fn finish(self) -> Result<Index> {
        let inventory = self.cutter.finish();
        let examples = Examples {
            list: &self.list,
            words: &self.words,
            slots: &self.slots,
        };
        let mut generaliser = Generaliser::new(&inventory, &self.model.data().language.rules);
        for example in examples.list {
            generaliser.add(examples.slots(example), example.weight());
        }
        let (states, groups, arcs) = generaliser.finish();
        let trees = serde_json::to_vec(&inventory).map_err(Error::invalid)?;
        let bytes = SectionWriter::default()
            .add(section::TREES, &trees)
            .add(section::STATES, cast_slice(&states))
            .add(section::GROUPS, cast_slice(&groups))
            .add(section::ARCS, cast_slice(&arcs))
            .add(
                section::VOCABULARY,
                &Vocabulary::write(&inventory, examples),
            )
            .add(section::TAUGHT, &examples_by_key(&inventory, examples))
            .add(section::EXAMPLES, cast_slice(examples.list))
            .add(section::WORDS, cast_slice(examples.words))
            .add(section::SLOTS, cast_slice(examples.slots))
            .finish(FORMAT);
        Index::from_bytes("the new index", bytes)
    }
}

/// A table from each sentence, and each corrected sequence of tags, to its examples.
fn examples_by_key(inventory: &Inventory, examples: Examples) -> Vec<u8> {
    // A correction outranks a parse, and a later example an earlier one.
    let mut sentences = HashMap::<u64, (bool, u32)>::new();
    for (example, number) in examples
        .list
        .iter()
        .zip(0..)
        .filter(|(it, _)| it.is_first())
    {
        let best = sentences
            .entry(sentence_key(examples.words(example)))
            .or_default();
        *best = (*best).max((example.rank == Example::CORRECTED, number));
    }
    let (mut table, mut shapes) = (TableBuilder::default(), HashMap::<u64, Vec<u32>>::new());
    for (key, (is_corrected, number)) in sentences {
        table.add(key, number, 1);
        if is_corrected {
            let slots = examples.slots(&examples.list[number as usize]);
            let tags = Vec::from_iter(slots.iter().map(|slot| inventory.spine(slot.supertag).tag));
            shapes.entry(shape_key(&tags)).or_default().push(number);
        }
    }
    for (key, mut numbers) in shapes {
        numbers.sort_unstable();
        for &number in numbers.iter().rev().take(PER_SHAPE) {
            table.add(key, number, 1);
        }
    }
    table.finish()
}
