//! The layers joined up.

use super::{
    choices,
    corpus::{Corpus, Example},
    dropout::Dropout,
    embedding::Embedding,
    layer::Layer,
    linear::Linear,
    parameter::{Parameter, Update},
    product::Multiplier,
    spans::Spans,
};
use crate::guide::{
    format::Writer,
    kernels::{Instructions, vectorised},
    matrix::Matrix,
    shape::Sizes,
    steps::Steps,
};
use fastrand::Rng;

pub struct Network {
    sizes: Sizes,
    pub embedding: Embedding,
    layers: Vec<Layer>,
    top_dropout: Dropout,
    projection: Linear,
    spans: Spans,
    multiplier: Multiplier,
    steps: Steps,
    /// The input of each layer, and the output of the last.
    vectors: Vec<Matrix>,
    top: Matrix,
    roles: Matrix,
    role_slopes: Matrix,
    slopes: Matrix,
    slopes_above: Matrix,
}

impl Network {
    pub fn new(
        cpu: Instructions,
        sizes: Sizes,
        features: usize,
        dropout: f32,
        random: &mut Rng,
    ) -> Self {
        let layer = |layer| Layer::new(cpu, sizes.input(layer), sizes.hidden, dropout, random);
        Self {
            sizes,
            layers: (0..sizes.layers).map(layer).collect(),
            embedding: Embedding::new(features, random),
            top_dropout: Dropout::new(dropout, 2 * sizes.hidden),
            projection: Linear::new(2 * sizes.hidden, sizes.roles().width, random),
            spans: Spans::new(sizes, random),
            multiplier: Multiplier::new(cpu),
            steps: Steps::default(),
            vectors: vec![Matrix::default(); sizes.layers + 1],
            top: Matrix::default(),
            roles: Matrix::default(),
            role_slopes: Matrix::default(),
            slopes: Matrix::default(),
            slopes_above: Matrix::default(),
        }
    }

    /// All but the embeddings.
    pub fn parameters(&mut self) -> impl Iterator<Item = &mut Parameter> {
        (self.layers.iter_mut().flat_map(|layer| &mut layer.0))
            .flat_map(|lstm| lstm.linear.parameters())
            .chain(self.projection.parameters())
            .chain(self.spans.parameters())
    }

    /// Returns the loss on a batch, and adds its gradient to that of every weight.
    pub fn learn(&mut self, batch: &[Example], random: &mut Rng) -> f32 {
        let cpu = self.multiplier.cpu;
        (self.steps).plan(batch.iter().map(|example| example.words.len()));
        vectorised!(cpu, self.forward(batch, random));
        let loss = vectorised!(cpu, self.losses(batch));
        vectorised!(cpu, self.backward());
        loss
    }

    #[inline(always)]
    fn forward(&mut self, batch: &[Example], random: &mut Rng) {
        let (tokens, multiplier) = (self.steps.tokens(), &mut self.multiplier);
        self.embedding.forward(batch, random, &mut self.vectors[0]);
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let (below, above) = self.vectors.split_at_mut(index + 1);
            layer.forward(random, &self.steps, &below[index], &mut above[0]);
        }
        self.top_dropout.shuffle(random);
        self.top.reshape(tokens, 2 * self.sizes.hidden);
        for token in 0..tokens {
            let vector = self.vectors[self.sizes.layers].row(token);
            (self.top_dropout).copy(token, vector, self.top.row_mut(token));
        }
        self.roles.reshape(tokens, self.sizes.roles().width);
        self.projection.prepare(multiplier);
        (self.projection).forward(multiplier, self.top.all(), self.roles.all_mut());
    }

    #[inline(always)]
    fn losses(&mut self, batch: &[Example]) -> f32 {
        (self.role_slopes).reset(self.roles.height(), self.roles.width(), 0.0);
        let mut loss = 0.0;
        for (index, example) in batch.iter().enumerate() {
            let sentence = self.roles.rows(self.steps.sentence(index));
            let slopes = self.role_slopes.rows_mut(self.steps.sentence(index));
            loss += choices::learn(&self.sizes, example, sentence, slopes);
            loss += self.spans.learn_phrases(example, sentence, slopes);
        }
        let (words, slopes) = (self.roles.all(), self.role_slopes.all_mut());
        loss + (self.spans).learn_labels(&mut self.multiplier, batch, words, slopes)
    }

    #[inline(always)]
    fn backward(&mut self) {
        let (tokens, multiplier) = (self.steps.tokens(), &mut self.multiplier);
        (self.projection).learn(multiplier, &self.top, &self.role_slopes);
        (self.projection).backward(multiplier, self.role_slopes.all(), &mut self.slopes_above);
        self.slopes.reshape(tokens, 2 * self.sizes.hidden);
        for token in 0..tokens {
            let above = self.slopes_above.row(token);
            (self.top_dropout).copy(token, above, self.slopes.row_mut(token));
        }
        for layer in self.layers.iter_mut().rev() {
            layer.backward(&self.steps, &mut self.slopes);
        }
        self.embedding.backward(&self.vectors[0], &mut self.slopes);
    }

    pub fn update(&mut self, update: Update, embedding_rate: f32) {
        let cpu = self.multiplier.cpu;
        vectorised!(cpu, self.embedding.update(embedding_rate));
        for parameter in self.parameters() {
            parameter.update(cpu, update);
        }
    }

    pub fn store(&self, corpus: &Corpus) -> Vec<u8> {
        let mut writer = Writer::new(self.sizes, &corpus.keys);
        self.embedding.write(&mut writer);
        for lstm in self.layers.iter().flat_map(|layer| &layer.0) {
            lstm.linear.write(&mut writer, 1.0);
        }
        self.projection.write(&mut writer, 1.0);
        self.spans.write(&mut writer);
        writer.array(&corpus.depths);
        writer.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::tests::{labels, tags, treebank};

    /// Compares the gradient with the change in loss along it, for each matrix of weights.
    #[test]
    fn gradients_match_finite_differences() {
        let corpus = Corpus::new(&treebank(4, 1), &tags(), &labels());
        let sizes = Sizes {
            layers: 2,
            hidden: 16,
            arc: 16,
            span: 32,
            tags: tags().len(),
            labels: labels().len(),
        };
        // Dropout's table is shuffled in place, so only a new network repeats its masks.
        let nudged = |which: usize, nudge: &[f32], by: f32| {
            let (cpu, random) = (Instructions::PORTABLE, &mut Rng::with_seed(2));
            let mut network = Network::new(cpu, sizes, corpus.keys.len(), 0.2, random);
            (network.embedding.value.all_mut().iter_mut()).for_each(|value| *value *= 5.0);
            // Small units would sit on the bend of their activation.
            for parameter in network.parameters() {
                let values = parameter.value.all_mut().iter_mut();
                values.for_each(|value| *value += 0.6 * (random.f32() - 0.5));
            }
            if let Some((value, _)) = matrices(&mut network, which) {
                crate::guide::math::add_scaled(value.all_mut(), by, nudge);
            }
            let loss = network.learn(&corpus.examples, random);
            let gradient = matrices(&mut network, which).map(|(_, found)| found.all().to_vec());
            (loss, gradient)
        };
        let mut which = 0;
        while let (_, Some(gradient)) = nudged(which, &[], 0.0) {
            // Signs alone weigh small elements as much as large ones, so try both directions.
            for direction in [
                gradient.clone(),
                gradient.iter().map(|g| g.signum()).collect(),
            ] {
                let expected: f32 = gradient.iter().zip(&direction).map(|(g, d)| g * d).sum();
                let [up, down] = [0.02, -0.02].map(|by| nudged(which, &direction, by / expected).0);
                let ratio = (up - down) / 0.04;
                assert!((ratio - 1.0).abs() < 0.02, "matrix {which}: {ratio}");
            }
            which += 1;
        }
        assert_eq!(which, 15);
    }

    fn matrices(network: &mut Network, which: usize) -> Option<(&mut Matrix, &Matrix)> {
        if which == 0 {
            return Some((&mut network.embedding.value, &network.embedding.gradient));
        }
        let parameter = network.parameters().nth(which - 1)?;
        Some((&mut parameter.value, &parameter.gradient))
    }
}
