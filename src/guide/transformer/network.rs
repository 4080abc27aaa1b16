//! From pieces to vectors in context: the embeddings, and blocks of attention and feed-forward layers.

use super::Body;
use crate::guide::{
    kernels::LANES,
    math::{IMPOSSIBLE, add_scaled, exp, softmax},
    matrix::Matrix,
};
use std::ops::Range;

/// A piece, and the case of its word.
pub type Piece = (u32, u8);

/// Runs the network's next linear layer.
pub trait Linears {
    fn apply(&mut self, inputs: &Matrix, outputs: &mut Matrix);
}

#[derive(Default)]
pub struct Network {
    /// A row for each piece.
    pub states: Matrix,
    projected: Matrix,
    hidden: Matrix,
    residual: Matrix,
    /// Of one head and one window: a row for each dimension.
    keys: Matrix,
    attention: Matrix,
}

impl Network {
    /// The pieces of each window attend only to each other.
    #[inline(always)]
    pub fn run(
        &mut self,
        body: &Body,
        pieces: &[Piece],
        windows: &[Range<usize>],
        linears: &mut impl Linears,
    ) {
        self.embed(body, pieces, windows);
        self.normalise(body, 0);
        for layer in 0..body.header.layers {
            linears.apply(&self.states, &mut self.projected);
            self.hidden.reset(pieces.len(), body.header.width, 0.0);
            for window in windows {
                for head in 0..body.header.heads {
                    self.attend(body, window.clone(), head);
                }
            }
            linears.apply(&self.hidden, &mut self.residual);
            self.add_residual();
            self.normalise(body, 1 + 2 * layer);

            linears.apply(&self.states, &mut self.projected);
            self.hidden.reshape(pieces.len(), body.header.inner);
            for row in 0..pieces.len() {
                for (out, &x) in self
                    .hidden
                    .row_mut(row)
                    .iter_mut()
                    .zip(self.projected.row(row))
                {
                    *out = gelu(x);
                }
            }
            linears.apply(&self.hidden, &mut self.residual);
            self.add_residual();
            self.normalise(body, 2 + 2 * layer);
        }
    }

    #[inline(always)]
    fn embed(&mut self, body: &Body, pieces: &[Piece], windows: &[Range<usize>]) {
        let width = body.header.width;
        self.states.reshape(pieces.len(), width);
        for window in windows {
            for (position, row) in window.clone().enumerate() {
                let state = self.states.row_mut(row);
                state.copy_from_slice(&body.positions[position * width..][..width]);
                add_scaled(
                    state,
                    1.0,
                    &body.cases[usize::from(pieces[row].1) * width..],
                );
                body.embeddings.add_to(state, pieces[row].0 as usize);
            }
        }
    }

    /// `projected` holds the queries, already scaled, then the keys, then the values.
    #[inline(always)]
    fn attend(&mut self, body: &Body, window: Range<usize>, head: usize) {
        let (width, size) = (body.header.width, body.header.width / body.header.heads);
        let part = |part: usize| part * width + head * size..part * width + (head + 1) * size;
        let padded = window.len().next_multiple_of(LANES);
        self.keys.reset(size, padded, 0.0);
        for (place, row) in window.clone().enumerate() {
            let keys = self.keys.all_mut();
            for (dimension, &key) in self.projected.row(row)[part(1)].iter().enumerate() {
                keys[dimension * padded + place] = key;
            }
        }
        // A step at a time for all rows, so that no row waits on its own last result.
        self.attention.reshape(window.len(), padded);
        for (place, row) in window.clone().enumerate() {
            let scores = self.attention.row_mut(place);
            combine(
                &self.projected.row(row)[part(0)],
                self.keys.all(),
                padded,
                scores,
            );
            scores[window.len()..].fill(IMPOSSIBLE);
        }
        for place in 0..window.len() {
            softmax(self.attention.row_mut(place));
        }
        let values = &self.projected.rows(window.clone())[part(2).start..];
        for (place, row) in window.clone().enumerate() {
            let shares = &self.attention.row(place)[..window.len()];
            combine(
                shares,
                values,
                self.projected.width(),
                &mut self.hidden.row_mut(row)[part(0)],
            );
        }
    }

    #[inline(always)]
    fn add_residual(&mut self) {
        for row in 0..self.states.height() {
            add_scaled(self.states.row_mut(row), 1.0, self.residual.row(row));
        }
    }

    #[inline(always)]
    fn normalise(&mut self, body: &Body, norm: usize) {
        let width = body.header.width;
        let (gains, biases) = body.norms[norm * 2 * width..][..2 * width].split_at(width);
        for row in 0..self.states.height() {
            let state = self.states.row_mut(row);
            let mean = sum(state, |x| x) / width as f32;
            let variance = sum(state, |x| (x - mean) * (x - mean)) / width as f32;
            let scale = 1.0 / (variance + body.header.epsilon).sqrt();
            for (x, (gain, bias)) in state.iter_mut().zip(gains.iter().zip(biases)) {
                *x = (*x - mean) * scale * gain + bias;
            }
        }
    }
}

/// `out` becomes the sum of the rows of `rows`, which begin `stride` apart, times their `factors`.
#[inline(always)]
fn combine(factors: &[f32], rows: &[f32], stride: usize, out: &mut [f32]) {
    // The wider the step, the more additions are in flight at once.
    let done = combine_by::<{ 2 * LANES }>(factors, rows, stride, out, 0);
    let done = combine_by::<LANES>(factors, rows, stride, out, done);
    combine_by::<1>(factors, rows, stride, out, done);
}

/// Works out as many steps of `STEP` columns as fit from `first` on, and returns where they end.
#[inline(always)]
fn combine_by<const STEP: usize>(
    factors: &[f32],
    rows: &[f32],
    stride: usize,
    out: &mut [f32],
    first: usize,
) -> usize {
    let mut column = first;
    for out in out[first..].as_chunks_mut::<STEP>().0 {
        let mut sums = [0.0; STEP];
        for (row, factor) in factors.iter().enumerate() {
            let values = &rows[row * stride + column..][..STEP];
            for lane in 0..STEP {
                sums[lane] += factor * values[lane];
            }
        }
        *out = sums;
        column += STEP;
    }
    column
}

#[inline(always)]
fn sum(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (whole, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for values in whole {
        for lane in 0..LANES {
            sums[lane] += term(values[lane]);
        }
    }
    std::hint::black_box(sums)
        .into_iter()
        .chain(rest.iter().map(|&x| term(x)))
        .sum()
}

/// Within 0.0005 of `x` times the normal distribution's share below `x`.
#[inline(always)]
pub fn gelu(x: f32) -> f32 {
    x / (1.0 + exp(-x * (1.595_769 + 0.071_354_8 * x * x)))
}
