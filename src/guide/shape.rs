//! The sizes of a network, and the meaning of its outputs.

use super::{
    features::EMBEDDING,
    kernels::LANES,
    math::{bound, dot, parts},
};
use std::ops::Range;

/// How large a guide is, and how long and hard it is trained.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub(super) layers: usize,
    pub(super) hidden: usize,
    pub(super) arc: usize,
    pub(super) span: usize,
    /// Over a treebank that has no silver trees beside it, and over silver trees.
    pub(super) epochs: f32,
    pub(super) silver_epochs: f32,
    /// The most silver tokens to read in all, so that a large corpus gets fewer epochs.
    pub(super) silver_budget: f32,
    pub(super) dropout: f32,
}

impl Shape {
    pub const SMALL: Self = Self {
        layers: 2,
        hidden: 64,
        arc: 32,
        span: 64,
        epochs: 24.0,
        silver_epochs: 9.0,
        silver_budget: 30e6,
        dropout: 0.1,
    };

    pub const MEDIUM: Self = Self {
        layers: 3,
        hidden: 96,
        arc: 64,
        span: 128,
        epochs: 32.0,
        silver_epochs: 8.0,
        silver_budget: 30e6,
        dropout: 0.18,
    };

    pub const LARGE: Self = Self {
        layers: 3,
        hidden: 128,
        arc: 96,
        span: 160,
        epochs: 28.0,
        silver_epochs: 4.0,
        silver_budget: 15e6,
        dropout: 0.27,
    };

    /// Trained for `effort` times as long.
    pub fn with_effort(self, effort: f32) -> Self {
        Self {
            epochs: effort * self.epochs,
            silver_epochs: effort * self.silver_epochs,
            silver_budget: effort * self.silver_budget,
            ..self
        }
    }

    /// A small treebank can fill only a small network, and needs more epochs to do so. A large
    /// one needs fewer.
    pub(super) fn fitted(self, gold_tokens: usize, silver_tokens: usize) -> Self {
        let (layers, width) = match gold_tokens + silver_tokens {
            0..2_000 => (1, 32),
            2_000..40_000 => (2, 96),
            40_000..600_000 => return self,
            _ => {
                let affordable = self.silver_budget / silver_tokens as f32;
                return Self {
                    epochs: self.epochs / 2.0,
                    silver_epochs: self.silver_epochs.min(affordable),
                    ..self
                };
            }
        };
        Self {
            layers: self.layers.min(layers),
            hidden: self.hidden.min(width),
            arc: self.arc.min(width),
            span: self.span.min(width),
            ..self.with_effort(2.0)
        }
    }

    pub(super) fn sizes(self, tags: usize, labels: usize) -> Sizes {
        Sizes {
            layers: self.layers,
            hidden: self.hidden,
            arc: self.arc,
            span: self.span,
            tags,
            labels,
        }
    }
}

/// The number of classes of span length, and of signed distance to a head.
pub const BUCKETS: usize = 16;

/// The cap on a span's hidden units, which lets them be bytes on a fixed scale.
pub const SPAN_CAP: f32 = 8.0;

/// The dimensions of a network. `hidden`, `arc` and `span` are multiples of [`LANES`].
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub layers: usize,
    /// LSTM units in each direction.
    pub hidden: usize,
    pub arc: usize,
    pub span: usize,
    pub tags: usize,
    pub labels: usize,
}

impl Sizes {
    /// The width of the word vectors that a layer reads.
    pub fn input(&self, layer: usize) -> usize {
        2 * if layer == 0 { EMBEDDING } else { self.hidden }
    }

    /// The multiplications that a token costs.
    pub fn cost(&self) -> usize {
        let lstms = (0..self.layers).map(|layer| 4 * (self.input(layer) + self.hidden));
        2 * self.hidden * (lstms.sum::<usize>() + self.roles().width)
    }

    pub fn padded_labels(&self) -> usize {
        self.labels.max(1).next_multiple_of(LANES)
    }

    pub fn roles(&self) -> Roles {
        let mut width = 0;
        let mut next = |columns: usize| {
            width += columns;
            width - columns..width
        };
        Roles {
            tags: next(self.tags.max(1).next_multiple_of(LANES)),
            distances: next(BUCKETS),
            dependent: next(self.arc),
            head: next(self.arc),
            first: next(2 * self.span),
            last: next(2 * self.span),
            width,
        }
    }
}

/// One linear layer gives each word a vector for every role it may play. These are their columns.
pub struct Roles {
    pub tags: Range<usize>,
    /// A score for each distance at which the word's head may lie.
    pub distances: Range<usize>,
    pub dependent: Range<usize>,
    pub head: Range<usize>,
    /// As the first word of a span.
    pub first: Range<usize>,
    pub last: Range<usize>,
    pub width: usize,
}

impl Roles {
    /// The score of `head` as the head of `word`, given the roles of a sentence's words.
    #[inline(always)]
    pub fn arc(&self, sentence: &[f32], word: usize, head: usize) -> f32 {
        let (from, to) = (self.of(sentence, word), self.of(sentence, head));
        let bias = from[self.distances.start + distance_bucket(word, head)];
        if word == head {
            return bias;
        }
        bias + dot(&from[self.dependent.clone()], &to[self.head.clone()])
    }

    /// Fills in the hidden units of a span, given a table with a vector for each class of length.
    #[inline(always)]
    pub fn span(&self, sentence: &[f32], span: Range<usize>, lengths: &[f32], units: &mut [f32]) {
        let [a, c] = parts(&self.of(sentence, span.start)[self.first.clone()]);
        let [b, d] = parts(&self.of(sentence, span.end - 1)[self.last.clone()]);
        let length = &lengths[length_bucket(span.len()) * units.len()..];
        let terms = a.iter().zip(b).zip(c.iter().zip(d)).zip(length);
        for (unit, (((a, b), (c, d)), length)) in units.iter_mut().zip(terms) {
            *unit = span_unit([*a, *b, *c, *d, *length]);
        }
    }

    #[inline(always)]
    pub fn of<'a>(&self, sentence: &'a [f32], word: usize) -> &'a [f32] {
        &sentence[word * self.width..][..self.width]
    }
}

/// A hidden unit of a span: `a` and `c` come from its first word, and `b` and `d` from its last.
#[inline(always)]
pub fn span_unit([a, b, c, d, length]: [f32; 5]) -> f32 {
    bound(a + b + c * d + length, 0.0, SPAN_CAP)
}

/// Bucket 0 is the root's.
#[inline(always)]
pub fn distance_bucket(word: usize, head: usize) -> usize {
    const CLASSES: [u8; 16] = [0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 6, 6, 7];
    usize::from(CLASSES[word.abs_diff(head).min(15)]) + if head > word { 8 } else { 0 }
}

#[inline(always)]
pub fn length_bucket(length: usize) -> usize {
    (length - 1)
        .min(3 + length / 2)
        .min(7 + length / 4)
        .min(BUCKETS - 1)
}
