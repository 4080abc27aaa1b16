//! The layers joined up.

use super::{
    choices,
    corpus::Corpus,
    dropout::Dropout,
    embedding::Embedding,
    example::Example,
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
    schedule::Schedule,
    shape::Sizes,
};
use fastrand::Rng;

pub struct Network {
    pub sizes: Sizes,
    embedding: Embedding,
    layers: Vec<Layer>,
    top_dropout: Dropout,
    projection: Linear,
    spans: Spans,
    multiplier: Multiplier,
    schedule: Schedule,
    /// The input of each layer, and the output of the last.
    vectors: Vec<Matrix>,
    top: Matrix,
    roles: Matrix,
    role_grads: Matrix,
    grads: Matrix,
    grads_above: Matrix,
}

impl Network {
    pub fn new(
        cpu: Instructions,
        sizes: Sizes,
        embedding: Embedding,
        dropout: f32,
        random: &mut Rng,
    ) -> Self {
        let layer = |layer| Layer::new(cpu, sizes.input(layer), sizes.hidden, dropout, random);
        Self {
            sizes,
            layers: (0..sizes.layers).map(layer).collect(),
            embedding,
            top_dropout: Dropout::new(dropout, 2 * sizes.hidden),
            projection: Linear::new(2 * sizes.hidden, sizes.roles().width, random),
            spans: Spans::new(sizes, random),
            multiplier: Multiplier::new(cpu),
            schedule: Schedule::default(),
            vectors: vec![Matrix::default(); sizes.layers + 1],
            top: Matrix::default(),
            roles: Matrix::default(),
            role_grads: Matrix::default(),
            grads: Matrix::default(),
            grads_above: Matrix::default(),
        }
    }

    /// All but the embeddings.
    pub fn parameters(&mut self) -> impl Iterator<Item = &mut Parameter> {
        dense(&mut self.layers, &mut self.projection, &mut self.spans)
    }

    /// The weights, and what their optimisers remember.
    pub fn state(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let embedding = [self.embedding.value.all_mut(), &mut self.embedding.squares];
        let dense = dense(&mut self.layers, &mut self.projection, &mut self.spans);
        embedding
            .into_iter()
            .chain(dense.flat_map(Parameter::state))
    }

    /// Returns the loss on a batch, and adds its gradient to that of every weight.
    pub fn learn(&mut self, batch: &[Example], random: &mut Rng) -> f32 {
        let cpu = self.multiplier.cpu;
        (self.schedule).plan(batch.iter().map(|example| example.words.len()));
        vectorised!(cpu, self.forward(batch, random));
        let loss = vectorised!(cpu, self.losses(batch));
        vectorised!(cpu, self.backward());
        loss
    }

    #[inline(always)]
    fn forward(&mut self, batch: &[Example], random: &mut Rng) {
        let (tokens, multiplier) = (self.schedule.tokens(), &mut self.multiplier);
        self.embedding.forward(batch, random, &mut self.vectors[0]);
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let (below, above) = self.vectors.split_at_mut(index + 1);
            layer.forward(random, &self.schedule, &below[index], &mut above[0]);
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
        (self.role_grads).reset(self.roles.height(), self.roles.width(), 0.0);
        let mut loss = 0.0;
        for (index, example) in batch.iter().enumerate() {
            let sentence = self.roles.rows(self.schedule.sentence(index));
            let grads = self.role_grads.rows_mut(self.schedule.sentence(index));
            loss += choices::learn(&self.sizes, example, sentence, grads);
            loss += self.spans.learn_phrases(example, sentence, grads);
        }
        let (words, grads) = (self.roles.all(), self.role_grads.all_mut());
        loss + (self.spans).learn_labels(&mut self.multiplier, batch, words, grads)
    }

    #[inline(always)]
    fn backward(&mut self) {
        let (tokens, multiplier) = (self.schedule.tokens(), &mut self.multiplier);
        (self.projection).learn(multiplier, &self.top, &self.role_grads);
        (self.projection).backward(multiplier, self.role_grads.all(), &mut self.grads_above);
        self.grads.reshape(tokens, 2 * self.sizes.hidden);
        for token in 0..tokens {
            let above = self.grads_above.row(token);
            (self.top_dropout).copy(token, above, self.grads.row_mut(token));
        }
        for layer in self.layers.iter_mut().rev() {
            layer.backward(&self.schedule, &mut self.grads);
        }
        self.embedding.backward(&self.vectors[0], &mut self.grads);
    }

    pub fn update(&mut self, update: Update, embedding_rate: f32) {
        let cpu = self.multiplier.cpu;
        vectorised!(cpu, self.embedding.update(embedding_rate));
        for parameter in self.parameters() {
            parameter.update(cpu, update);
        }
    }

    pub fn store(&self, corpus: &Corpus) -> Vec<u8> {
        let mut writer = Writer::new(self.sizes, corpus.vocabulary.kind, &corpus.vocabulary.keys);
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

fn dense<'a>(
    layers: &'a mut [Layer],
    projection: &'a mut Linear,
    spans: &'a mut Spans,
) -> impl Iterator<Item = &'a mut Parameter> {
    (layers.iter_mut().flat_map(|layer| &mut layer.0))
        .flat_map(|lstm| lstm.linear.parameters())
        .chain(projection.parameters())
        .chain(spans.parameters())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::tests::{corpus, labels, tags, treebank};

    /// Compares the gradient with the change in loss along it, for each matrix of weights.
    #[test]
    fn gradients_match_finite_differences() {
        let corpus = corpus(&treebank(4, 1));
        let sizes = Sizes {
            layers: 2,
            hidden: 16,
            arc: 16,
            span: 32,
            tags: tags().len(),
            labels: labels().len(),
        };
        let nudged = |which: usize, nudge: &[f32], by: f32| {
            let (cpu, random) = (Instructions::PORTABLE, &mut Rng::with_seed(2));
            let embedding = Embedding::new(&corpus, 1.0, random);
            let mut network = Network::new(cpu, sizes, embedding, 0.2, random);
            (network.embedding.value.all_mut().iter_mut()).for_each(|value| *value *= 5.0);
            // Small units would sit on the bend of their activation.
            for parameter in network.parameters() {
                let values = parameter.value.all_mut().iter_mut();
                values.for_each(|value| *value += 0.6 * (random.f32() - 0.5));
            }
            if let Some((value, _)) = matrices(&mut network, which) {
                crate::guide::math::add_scaled(value.all_mut(), by, nudge);
            }
            let loss = network.learn(&corpus.gold, random);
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
