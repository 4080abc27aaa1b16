//! A probe: a small classifier that reads a guide's states, for a task that the guide never learned.

use super::{
    arrays::Reader,
    features::{self, EMBEDDING, EMBEDDING_STEP, WORD},
    format::{Dense, Guide},
    kernels::{LANES, vectorised},
    layer::Layer,
    math::{CODE_ZERO, bound, code, tanh},
    matrix::Matrix,
    scorer::Scorer,
    shape::SPAN_CAP,
};
use bytes::Bytes;
use std::sync::{Mutex, PoisonError};

pub(super) const VERSION: u32 = 1;

/// Symbols share this many inputs, by their hashes.
const SYMBOL_SLOTS: usize = 256;
const MAX_WIDTH: usize = 1024;

/// The number of words, and of symbols, that describe one thing to classify.
const WORDS: usize = 5;
const SYMBOLS: usize = 4;

/// One thing to classify: the words that bear on it, and the hashes of what else is known.
#[derive(Clone, Copy)]
pub struct Query {
    pub words: [Option<usize>; WORDS],
    pub symbols: [u64; SYMBOLS],
}

impl Query {
    /// The probe's input, from the states of the words of a sentence.
    #[inline(always)]
    pub(super) fn write_input(&self, states: &Matrix<u8>, input: &mut [u8]) {
        input.fill(CODE_ZERO);
        let (slots, rest) = input.split_at_mut(SYMBOL_SLOTS);
        for symbol in self.symbols {
            slots[symbol as usize % SYMBOL_SLOTS] = code(1.0);
        }
        for (word, part) in self.words.iter().zip(rest.chunks_exact_mut(states.width())) {
            if let Some(word) = *word {
                part.copy_from_slice(states.row(word));
            }
        }
    }
}

/// The width of a probe's input.
pub(super) fn input_width(guide: &Guide) -> usize {
    SYMBOL_SLOTS + WORDS * (2 * guide.sizes.hidden + EMBEDDING)
}

/// Gives each word of a sentence that `scorer` has encoded a row: the output of the guide's top
/// layer, and then the word's embedding, which keeps more of its meaning.
pub(super) fn word_states(
    guide: &Guide,
    scorer: &Scorer,
    sentence: usize,
    words: &[impl AsRef<str>],
    states: &mut Matrix<u8>,
) {
    let top = 2 * guide.sizes.hidden;
    states.reset(words.len(), top + EMBEDDING, CODE_ZERO);
    let outputs = scorer.top_layer(sentence).chunks_exact(top);
    for (index, (word, output)) in words.iter().zip(outputs).enumerate() {
        let (state, embedding) = states.row_mut(index).split_at_mut(top);
        state.copy_from_slice(output);
        let key = features::keys(guide.unknown_words, word.as_ref(), index, words.len())[WORD];
        if let Some(row) = guide.find(key) {
            vectorised!(scorer.cpu, {
                for (byte, &value) in embedding.iter_mut().zip(&guide.embeddings[row]) {
                    *byte = code(tanh(f32::from(value) * EMBEDDING_STEP));
                }
            });
        }
    }
}

/// A trained probe with its guide. Threads can share it.
pub struct Probe {
    guide: Guide,
    layers: [Dense; 2],
    classes: usize,
    /// The workers that no thread is using. Making one takes as long as many sentences.
    idle: Mutex<Vec<Worker>>,
}

struct Worker {
    scorer: Scorer,
    layers: [Layer; 2],
    states: Matrix<u8>,
    inputs: Matrix<u8>,
    outputs: Matrix,
}

impl Probe {
    /// Reads a header of version, hidden units and classes, and then two dense layers.
    pub fn open(bytes: Bytes, guide: &Guide) -> Result<Self, String> {
        let mut reader = Reader::new(bytes);
        let [version, hidden, classes] = reader.array::<[u32; 3]>(1)?[0];
        let (hidden, classes) = (hidden as usize, classes as usize);
        let is_width = |width: usize| (1..=MAX_WIDTH).contains(&width);
        if version != VERSION
            || !(is_width(hidden) && is_width(classes) && hidden.is_multiple_of(LANES))
        {
            return Err("the probe's header gives an unknown version or impossible sizes".into());
        }
        let layers = [
            reader.dense(input_width(guide), hidden)?,
            reader.dense(hidden, classes.next_multiple_of(LANES))?,
        ];
        reader.finish()?;
        Ok(Self {
            guide: guide.clone(),
            layers,
            classes,
            idle: Mutex::default(),
        })
    }

    pub fn classes(&self) -> usize {
        self.classes
    }

    /// For each query about a sentence in turn, the score of each class.
    pub fn scores(&self, words: &[impl AsRef<str>], queries: &[Query]) -> Vec<f32> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let worker = idle().pop();
        let mut worker = worker.unwrap_or_else(|| Worker {
            scorer: Scorer::new(std::slice::from_ref(&self.guide)),
            layers: self.layers.each_ref().map(Layer::new),
            states: Matrix::default(),
            inputs: Matrix::default(),
            outputs: Matrix::default(),
        });
        worker.scorer.encode([words]);
        word_states(&self.guide, &worker.scorer, 0, words, &mut worker.states);
        vectorised!(worker.scorer.cpu, worker.classify(queries));
        let mut scores = Vec::with_capacity(queries.len() * self.classes);
        for row in 0..queries.len() {
            scores.extend_from_slice(&worker.outputs.row(row)[..self.classes]);
        }
        idle().push(worker);
        scores
    }
}

impl Worker {
    #[inline(always)]
    fn classify(&mut self, queries: &[Query]) {
        let (cpu, [first, second]) = (self.scorer.cpu, &self.layers);
        self.inputs.reshape(queries.len(), first.depth);
        for (row, query) in queries.iter().enumerate() {
            query.write_input(&self.states, self.inputs.row_mut(row));
        }
        first.apply(cpu, self.inputs.all(), &mut self.outputs);
        self.inputs.reshape(queries.len(), second.depth);
        for (byte, &unit) in self.inputs.all_mut().iter_mut().zip(self.outputs.all()) {
            *byte = code(bound(unit, 0.0, SPAN_CAP) / SPAN_CAP);
        }
        second.apply(cpu, self.inputs.all(), &mut self.outputs);
    }
}
