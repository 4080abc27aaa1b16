//! Words to vectors in context: the embeddings and the LSTM layers, on bytes.

use super::{
    features::{EMBEDDING, EMBEDDING_STEP, FEATURES, half},
    format::{Dense, Guide},
    kernels::{Instructions, vectorised},
    math::{CODE_ZERO, code, gate, parts, tanh},
    matrix::Matrix,
    schedule::{Direction, Schedule},
};

#[derive(Default)]
pub struct Encoder {
    features: Vec<Option<usize>>,
    below: Matrix<u8>,
    /// For each lane, the next word's vector and then the last output.
    joined: Matrix<u8>,
    gates: Matrix,
    cells: Matrix,
}

impl Encoder {
    /// Leaves a row in `vectors` for each token.
    pub fn encode(
        &mut self,
        cpu: Instructions,
        guide: &Guide,
        schedule: &Schedule,
        keys: &[[u32; FEATURES]],
        vectors: &mut Matrix<u8>,
    ) {
        vectorised!(cpu, self.embed(guide, keys, vectors));
        for layer in &guide.layers {
            std::mem::swap(&mut self.below, vectors);
            vectors.reshape(keys.len(), 2 * guide.sizes.hidden);
            for (lstm, direction) in layer.iter().zip(Direction::BOTH) {
                vectorised!(cpu, self.read(cpu, lstm, schedule, direction, vectors));
            }
        }
    }

    #[inline(always)]
    fn embed(&mut self, guide: &Guide, keys: &[[u32; FEATURES]], vectors: &mut Matrix<u8>) {
        // Finding all rows first lets the cache misses of the second loop overlap.
        self.features.clear();
        for &key in keys.as_flattened() {
            self.features.push(guide.find(key));
        }
        vectors.reshape(keys.len(), 2 * EMBEDDING);
        let embeddings = &*guide.embeddings;
        for (token, rows) in self.features.chunks_exact(FEATURES).enumerate() {
            let mut sums = [0i16; 2 * EMBEDDING];
            for (feature, row) in rows.iter().enumerate() {
                let Some(row) = *row else { continue };
                for (sum, &value) in sums[half(feature)].iter_mut().zip(&embeddings[row]) {
                    *sum = sum.wrapping_add(value.into());
                }
            }
            for (byte, &sum) in vectors.row_mut(token).iter_mut().zip(&sums) {
                *byte = code(tanh(f32::from(sum) * EMBEDDING_STEP));
            }
        }
    }

    #[inline(always)]
    fn read(
        &mut self,
        cpu: Instructions,
        lstm: &Dense,
        schedule: &Schedule,
        direction: Direction,
        vectors: &mut Matrix<u8>,
    ) {
        let (input, hidden) = (self.below.width(), vectors.width() / 2);
        self.joined
            .reset(schedule.running(0), input + hidden, CODE_ZERO);
        self.cells.reset(schedule.running(0), hidden, 0.0);
        for step in 0..schedule.count() {
            let running = schedule.running(step);
            for lane in 0..running {
                let word = self.below.row(schedule.token(lane, step, direction));
                self.joined.row_mut(lane)[..input].copy_from_slice(word);
            }
            lstm.apply(cpu, &self.joined, running, &mut self.gates);
            for lane in 0..running {
                let output = &mut self.joined.row_mut(lane)[input..];
                advance(self.gates.row(lane), self.cells.row_mut(lane), output);
                let vector = vectors.row_mut(schedule.token(lane, step, direction));
                vector[direction.columns(hidden)].copy_from_slice(output);
            }
        }
    }
}

#[inline(always)]
fn advance(gates: &[f32], cells: &mut [f32], outputs: &mut [u8]) {
    let [keep, write, show, news] = parts(gates);
    let gates = keep.iter().zip(write).zip(show.iter().zip(news));
    for ((cell, output), ((&keep, &write), (&show, &news))) in
        cells.iter_mut().zip(outputs).zip(gates)
    {
        *cell = gate(keep) * *cell + gate(write) * tanh(news);
        *output = code(gate(show) * tanh(*cell));
    }
}
