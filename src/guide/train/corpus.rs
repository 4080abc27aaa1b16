//! A treebank as numbers.

use crate::{
    Tree,
    guide::features::{self, FEATURES, PATTERN, PLACE, WORD},
};
use fastrand::Rng;
use hashbrown::{HashMap, HashSet};
use std::{cmp::Reverse, ops::Range};

/// The most features kept, which bounds the size of a stored guide.
const MAX_FEATURES: usize = 36_000;

/// An affix is of use with new words only if this many known words share it.
const MIN_SHARERS: u32 = 3;

#[derive(Clone, Copy)]
pub struct Word {
    /// The row of each feature, if it was kept.
    pub rows: [Option<u32>; FEATURES],
    pub lower_case_pattern: Option<u32>,
    /// How often the word occurs.
    pub count: u32,
    pub tag: Option<usize>,
    /// The word's own index if it is the root.
    pub head: usize,
}

#[derive(Clone)]
pub struct Example {
    pub words: Vec<Word>,
    /// In ascending order.
    pub phrases: Vec<Phrase>,
}

/// Start, end and label.
pub type Phrase = (usize, usize, usize);

impl Example {
    /// Each span that is a phrase, with all the phrases that cover just it.
    pub fn chains(&self) -> impl Iterator<Item = (Range<usize>, &[Phrase])> {
        (self.phrases.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)))
            .map(|chain| (chain[0].0..chain[0].1, chain))
    }
}

pub struct Corpus {
    pub examples: Vec<Example>,
    /// The key of each row of embeddings, in ascending order.
    pub keys: Vec<u32>,
    /// For each label, from -1 if it is always the parent in a unary chain to 1 if the child.
    pub depths: Vec<f32>,
    pub tokens: usize,
}

impl Corpus {
    /// Tags and labels that are not listed are not learned.
    pub fn new(trees: &[Tree], tags: &[String], labels: &[String]) -> Self {
        let (tags, labels) = (numbered(tags), numbered(labels));
        let counts = count_features(trees);
        let keys = commonest(&counts);
        let row = |key: u32| keys.binary_search(&key).ok().map(|row| row as u32);
        let example = |tree: &Tree| {
            let heads = tree.dependencies();
            let words = tree.leaves().enumerate().map(|(index, leaf)| {
                let [keys, lower] = both_cases(leaf.word().unwrap_or(""), index, heads.len());
                Word {
                    rows: keys.map(row),
                    lower_case_pattern: row(lower[PATTERN]),
                    count: counts[&keys[WORD]].tokens,
                    tag: tags.get(leaf.label()).copied(),
                    head: heads[index].unwrap_or(index),
                }
            });
            let mut phrases: Vec<_> = (tree.constituents().iter())
                .filter_map(|phrase| Some((phrase.start, phrase.end, *labels.get(phrase.label)?)))
                .collect();
            phrases.sort_unstable();
            Example {
                words: words.collect(),
                phrases,
            }
        };
        let examples: Vec<Example> = trees.iter().map(example).collect();
        Self {
            tokens: examples.iter().map(|example| example.words.len()).sum(),
            depths: depths(trees, &labels),
            examples,
            keys,
        }
    }

    /// One pass in random order, in batches of about `size` tokens and of similar lengths.
    pub fn batches(&self, size: usize, random: &mut Rng) -> Vec<Vec<&Example>> {
        let mut order: Vec<(f32, &Example)> = (self.examples.iter())
            .map(|example| {
                (
                    (example.words.len() + 4) as f32 * (1.0 + random.f32()),
                    example,
                )
            })
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut batches, mut batch, mut tokens) = (Vec::new(), Vec::new(), 0);
        for (_, example) in order {
            batch.push(example);
            tokens += example.words.len();
            if tokens >= size {
                batches.push(std::mem::take(&mut batch));
                tokens = 0;
            }
        }
        batches.extend((tokens > 0).then_some(batch));
        random.shuffle(&mut batches);
        batches
    }
}

fn numbered(names: &[String]) -> HashMap<&str, usize> {
    names.iter().map(String::as_str).zip(0..).collect()
}

fn both_cases(word: &str, index: usize, length: usize) -> [[u32; FEATURES]; 2] {
    [word, &word.to_lowercase()].map(|word| features::keys(word, index, length))
}

#[derive(Default)]
struct Count {
    tokens: u32,
    /// The distinct words with this feature, if it is an affix.
    sharers: Option<u32>,
}

fn count_features(trees: &[Tree]) -> HashMap<u32, Count> {
    let mut counts: HashMap<u32, Count> = HashMap::new();
    let mut seen = HashSet::new();
    for tree in trees {
        let length = tree.words().count();
        for (index, word) in tree.words().enumerate() {
            let keys = features::keys(word, index, length);
            let is_new = seen.insert(keys[WORD]);
            for (feature, key) in keys.into_iter().enumerate() {
                let count = counts.entry(key).or_default();
                count.tokens += 1;
                if ![WORD, PATTERN, PLACE].contains(&feature) {
                    *count.sharers.get_or_insert(0) += u32::from(is_new);
                }
            }
        }
    }
    counts
}

fn commonest(counts: &HashMap<u32, Count>) -> Vec<u32> {
    let mut keys: Vec<u32> = (counts.iter())
        .filter(|(_, count)| count.tokens > 1 && count.sharers.is_none_or(|n| n >= MIN_SHARERS))
        .map(|(&key, _)| key)
        .collect();
    keys.sort_unstable_by_key(|key| (Reverse(counts[key].tokens), *key));
    keys.truncate(MAX_FEATURES);
    keys.sort_unstable();
    keys
}

fn depths(trees: &[Tree], labels: &HashMap<&str, usize>) -> Vec<f32> {
    let count = labels.values().max().map_or(0, |last| last + 1);
    let mut places = vec![[0.5f32; 2]; count];
    for node in trees.iter().flat_map(Tree::nodes) {
        if let [child] = node.children()
            && !child.is_leaf()
        {
            for (place, node) in [node, child].into_iter().enumerate() {
                if let Some(&label) = labels.get(node.label()) {
                    places[label][place] += 1.0;
                }
            }
        }
    }
    let depth = |[parent, child]: [f32; 2]| (child - parent) / (child + parent);
    places.into_iter().map(depth).collect()
}
