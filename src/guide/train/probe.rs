//! Learning a probe. The guide's own weights stay as they are.

use super::{
    choices::cross_entropy, dropout::Dropout, linear::Linear, lr_schedule, parameter::Update,
    product::Multiplier, spans::pass_cap,
};
use crate::guide::{
    Guide, Scorer,
    format::Writer,
    kernels::{Instructions, LANES, vectorised},
    math::{CODE_UNIT, CODE_ZERO, bound},
    matrix::Matrix,
    probe::{Query, VERSION, input_width, word_states},
    shape::SPAN_CAP,
};
use compact_str::CompactString;
use fastrand::Rng;

const HIDDEN: usize = 96;
const EPOCHS: usize = 4;
const BATCH: usize = 256;
const RATE: f32 = 0.003;
const DECAY: f32 = 0.1;
const DROPOUT: f32 = 0.15;

/// The sentences that the guide reads at once.
const SENTENCES: usize = 32;

/// A sentence, and the right class for each query about it.
pub struct ProbeExample {
    pub words: Vec<CompactString>,
    pub queries: Vec<(Query, usize)>,
}

/// The bytes of a probe whose scores differ as log-probabilities do.
pub fn train_probe(guide: &Guide, examples: &[ProbeExample], classes: usize, seed: u64) -> Vec<u8> {
    let mut scorer = Scorer::new(std::slice::from_ref(guide));
    let mut states = vec![Matrix::default(); examples.len()];
    for (batch, states) in examples.chunks(SENTENCES).zip(states.chunks_mut(SENTENCES)) {
        scorer.encode(batch.iter().map(|example| &example.words));
        for (index, (example, states)) in batch.iter().zip(states).enumerate() {
            word_states(guide, &scorer, index, &example.words, states);
        }
    }
    let mut cases = Vec::new();
    for (example, states) in examples.iter().zip(&states) {
        cases.extend(example.queries.iter().map(|(query, class)| Case {
            states,
            query,
            class: *class,
        }));
    }

    let random = &mut Rng::with_seed(seed);
    let mut network = Network::new(input_width(guide), classes, random);
    let (mut step, steps) = (0i32, EPOCHS * cases.len().div_ceil(BATCH));
    for _ in 0..EPOCHS {
        random.shuffle(&mut cases);
        for batch in cases.chunks(BATCH) {
            let rate = RATE * lr_schedule((step as f32 + 0.5) / steps as f32);
            step += 1;
            vectorised!(network.multiplier.cpu, network.learn(batch, random));
            network.update(Update::adam(step, rate, DECAY));
        }
    }
    let mut writer = Writer::default();
    writer.array(&[VERSION, HIDDEN as u32, classes as u32]);
    network.first.write(&mut writer, 1.0);
    network.second.write(&mut writer, SPAN_CAP);
    writer.finish()
}

struct Case<'a> {
    states: &'a Matrix<u8>,
    query: &'a Query,
    class: usize,
}

struct Network {
    first: Linear,
    second: Linear,
    classes: usize,
    dropout: Dropout,
    multiplier: Multiplier,
    codes: Vec<u8>,
    values: Vec<f32>,
    // These have a row for each case of the batch.
    inputs: Matrix,
    units: Matrix,
    scores: Matrix,
    unit_grads: Matrix,
}

impl Network {
    fn new(inputs: usize, classes: usize, random: &mut Rng) -> Self {
        Self {
            first: Linear::new(inputs, HIDDEN, random),
            second: Linear::new(HIDDEN, classes.next_multiple_of(LANES), random),
            classes,
            dropout: Dropout::new(DROPOUT, inputs),
            multiplier: Multiplier::new(Instructions::default()),
            codes: vec![0; inputs],
            values: vec![0.0; inputs],
            inputs: Matrix::default(),
            units: Matrix::default(),
            scores: Matrix::default(),
            unit_grads: Matrix::default(),
        }
    }

    /// Adds a batch's gradient to that of every weight.
    #[inline(always)]
    fn learn(&mut self, batch: &[Case], random: &mut Rng) {
        let multiplier = &mut self.multiplier;
        self.dropout.shuffle(random);
        self.inputs.reshape(batch.len(), self.codes.len());
        for (row, case) in batch.iter().enumerate() {
            case.query.write_input(case.states, &mut self.codes);
            for (value, &code) in self.values.iter_mut().zip(&self.codes) {
                *value = (f32::from(code) - f32::from(CODE_ZERO)) / CODE_UNIT;
            }
            let input = self.inputs.row_mut(row);
            self.dropout.copy(row, &self.values, input);
        }
        let (first, second) = (&mut self.first, &mut self.second);
        first.prepare(multiplier);
        second.prepare(multiplier);
        self.units.reshape(batch.len(), HIDDEN);
        first.forward(multiplier, self.inputs.all(), self.units.all_mut());
        for unit in self.units.all_mut() {
            *unit = bound(*unit, 0.0, SPAN_CAP);
        }
        let padded_classes = self.classes.next_multiple_of(LANES);
        self.scores.reshape(batch.len(), padded_classes);
        second.forward(multiplier, self.units.all(), self.scores.all_mut());

        for (row, case) in batch.iter().enumerate() {
            cross_entropy(self.scores.row_mut(row), self.classes, case.class, 1.0);
        }
        second.learn(multiplier, &self.units, &self.scores);
        second.backward(multiplier, self.scores.all(), &mut self.unit_grads);
        pass_cap(self.units.all(), self.unit_grads.all_mut());
        first.learn(multiplier, &self.inputs, &self.unit_grads);
    }

    fn update(&mut self, update: Update) {
        let layers = [&mut self.first, &mut self.second];
        for parameter in layers.into_iter().flat_map(Linear::parameters) {
            parameter.update_by_adam(self.multiplier.cpu, update);
        }
    }
}
