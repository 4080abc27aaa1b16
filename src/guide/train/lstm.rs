//! One direction of one LSTM layer.

use super::{dropout::Dropout, linear::Linear, product::Multiplier};
use crate::guide::{
    kernels::{Instructions, vectorised},
    math::{gate, parts_mut, tanh},
    matrix::Matrix,
    schedule::{Direction, Schedule},
};
use fastrand::Rng;

/// Dropout on the state, as a share of that on the input.
const STATE_DROPOUT: f32 = 0.5;

pub struct Lstm {
    pub linear: Linear,
    // These have a row for each token of the batch.
    pub outputs: Matrix,
    pub input_grads: Matrix,
    multiplier: Multiplier,
    direction: Direction,
    hidden: usize,
    /// Differs from word to word.
    input_dropout: Dropout,
    /// Stays the same along a sentence.
    state_dropout: Dropout,
    // These have a row for each token, in the order of reading.
    joined: Matrix,
    /// The gates, which the backward pass replaces with the gradients of their inputs.
    gates: Matrix,
    old_cells: Matrix,
    // These have a row for each lane.
    cells: Matrix,
    joined_grads: Matrix,
    state_grads: Matrix,
}

impl Lstm {
    pub fn new(
        cpu: Instructions,
        input: usize,
        hidden: usize,
        direction: Direction,
        dropout: f32,
        random: &mut Rng,
    ) -> Self {
        Self {
            linear: Linear::new(input + hidden, 4 * hidden, random),
            outputs: Matrix::default(),
            input_grads: Matrix::zeros(0, input),
            multiplier: Multiplier::new(cpu),
            direction,
            hidden,
            input_dropout: Dropout::new(dropout, input),
            state_dropout: Dropout::new(dropout * STATE_DROPOUT, hidden),
            joined: Matrix::default(),
            gates: Matrix::default(),
            old_cells: Matrix::default(),
            cells: Matrix::default(),
            joined_grads: Matrix::default(),
            state_grads: Matrix::default(),
        }
    }

    pub fn draw_masks(&mut self, random: &mut Rng) {
        self.input_dropout.shuffle(random);
        self.state_dropout.shuffle(random);
    }

    /// Sets `outputs`.
    pub fn forward(&mut self, schedule: &Schedule, inputs: &Matrix) {
        vectorised!(self.multiplier.cpu, self.read(schedule, inputs));
    }

    /// Sets `input_gradients` from the gradients of the whole layer's outputs, and adds to the gradient.
    pub fn backward(&mut self, schedule: &Schedule, grads: &Matrix) {
        vectorised!(self.multiplier.cpu, self.read_back(schedule, grads));
    }

    #[inline(always)]
    fn read(&mut self, schedule: &Schedule, inputs: &Matrix) {
        let (input, hidden, direction) = (inputs.width(), self.hidden, self.direction);
        let (multiplier, outputs) = (&mut self.multiplier, &mut self.outputs);
        outputs.reshape(schedule.tokens(), hidden);
        self.linear.prepare(multiplier);
        self.joined.reshape(schedule.tokens(), input + hidden);
        self.gates.reshape(schedule.tokens(), 4 * hidden);
        self.old_cells.reshape(schedule.tokens(), hidden);
        self.cells.reset(schedule.running(0), hidden, 0.0);
        let mut rows = 0..0;
        for step in 0..schedule.count() {
            rows = rows.end..rows.end + schedule.running(step);
            for (lane, row) in rows.clone().enumerate() {
                let (word, state) = self.joined.row_mut(row).split_at_mut(input);
                let token = schedule.token(lane, step, direction);
                self.input_dropout.copy(token, inputs.row(token), word);
                if step == 0 {
                    state.fill(0.0);
                } else {
                    let last = outputs.row(schedule.token(lane, step - 1, direction));
                    self.state_dropout.copy(lane, last, state);
                }
            }
            let gates = self.gates.rows_mut(rows.clone());
            self.linear
                .forward(multiplier, self.joined.rows(rows.clone()), gates);
            self.old_cells
                .rows_mut(rows.clone())
                .copy_from_slice(self.cells.rows(0..rows.len()));
            for (lane, row) in rows.clone().enumerate() {
                let output = outputs.row_mut(schedule.token(lane, step, direction));
                advance(self.gates.row_mut(row), self.cells.row_mut(lane), output);
            }
        }
    }

    #[inline(always)]
    fn read_back(&mut self, schedule: &Schedule, grads: &Matrix) {
        let (multiplier, input_grads) = (&mut self.multiplier, &mut self.input_grads);
        let (input, hidden, direction) = (input_grads.width(), self.hidden, self.direction);
        input_grads.reshape(schedule.tokens(), input);
        let cell_grads = &mut self.cells;
        cell_grads.reset(schedule.running(0), hidden, 0.0);
        self.state_grads.reset(schedule.running(0), hidden, 0.0);
        let mut rows = schedule.tokens()..schedule.tokens();
        for step in (0..schedule.count()).rev() {
            rows = rows.start - schedule.running(step)..rows.start;
            for (lane, row) in rows.clone().enumerate() {
                let above = grads.row(schedule.token(lane, step, direction));
                retreat(
                    self.gates.row_mut(row),
                    self.old_cells.row(row),
                    [
                        &above[direction.columns(hidden)],
                        self.state_grads.row(lane),
                    ],
                    cell_grads.row_mut(lane),
                );
            }
            let gate_grads = self.gates.rows(rows.clone());
            self.linear
                .backward(multiplier, gate_grads, &mut self.joined_grads);
            for lane in 0..rows.len() {
                let (word, state) = self.joined_grads.row(lane).split_at(input);
                let token = schedule.token(lane, step, direction);
                self.input_dropout
                    .copy(token, word, input_grads.row_mut(token));
                self.state_dropout
                    .copy(lane, state, self.state_grads.row_mut(lane));
            }
        }
        self.linear.learn(multiplier, &self.joined, &self.gates);
    }
}

/// Squashes the gates in place, and moves the cells on by one word.
#[inline(always)]
fn advance(gates: &mut [f32], cells: &mut [f32], states: &mut [f32]) {
    let [forget, input, output, candidate] = parts_mut(gates);
    let gates = forget
        .iter_mut()
        .zip(input)
        .zip(output.iter_mut().zip(candidate));
    let units = cells.iter_mut().zip(states);
    for ((cell, state), ((forget, input), (output, candidate))) in units.zip(gates) {
        (*forget, *input, *output) = (gate(*forget), gate(*input), gate(*output));
        *candidate = tanh(*candidate);
        *cell = *forget * *cell + *input * *candidate;
        *state = *output * tanh(*cell);
    }
}

/// The reverse of [`advance`]. A state's gradient comes from the layer above and from the next step.
#[inline(always)]
fn retreat(gates: &mut [f32], old: &[f32], [above, next]: [&[f32]; 2], cell_grads: &mut [f32]) {
    let [forget, input, output, candidate] = parts_mut(gates);
    let gates = forget
        .iter_mut()
        .zip(input)
        .zip(output.iter_mut().zip(candidate));
    let cells = old.iter().zip(cell_grads).zip(above.iter().zip(next));
    for (((old, cell_grad), (above, next)), ((forget, input), (output, candidate))) in
        cells.zip(gates)
    {
        let squashed = tanh(*forget * old + *input * *candidate);
        let state_grad = above + next;
        let grad = *cell_grad + state_grad * *output * (1.0 - squashed * squashed);
        *cell_grad = grad * *forget;
        (*forget, *input, *output, *candidate) = (
            grad * old * *forget * (1.0 - *forget),
            grad * *candidate * *input * (1.0 - *input),
            state_grad * squashed * *output * (1.0 - *output),
            grad * *input * (1.0 - *candidate * *candidate),
        );
    }
}
