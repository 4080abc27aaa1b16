//! Runs one or several guides over a batch of sentences.

use super::{
    features::{self, FEATURES},
    format::Guide,
    kernels::{Instructions, LANES, vectorised},
    lstm::Encoder,
    math::{IMPOSSIBLE, add_scaled, bound, code, dot, exp, ln, log_sum_exp},
    matrix::Matrix,
    schedule::Schedule,
    scores::{LOWEST, Scores, Span},
    shape::SPAN_CAP,
};
use std::ops::Range;

/// Spans go through the label layer in blocks of this many.
const BLOCK: usize = 48;

/// A worker's scratch space. Several guides must share their tags and labels; their scores are
/// averaged before they are normalised.
#[derive(Default)]
pub struct Scorer {
    pub(super) cpu: Instructions,
    schedule: Schedule,
    keys: Vec<[u32; FEATURES]>,
    encoder: Encoder,
    /// For each guide, a vector for each token of the batch.
    vectors: Vec<Matrix<u8>>,
    /// For each guide, the roles of each word of one sentence.
    roles: Vec<Matrix>,
    /// The spans that may be phrases, with the log-odds that they are.
    open: Vec<(Range<usize>, f32)>,
    units: Matrix,
    inputs: Matrix<u8>,
    outputs: Matrix,
    sums: Matrix,
}

impl Scorer {
    /// Reads a batch, whose sentences [`Self::scores`] then knows by their index.
    pub fn encode<W: AsRef<str>>(
        &mut self,
        guides: &[Guide],
        batch: impl IntoIterator<Item = impl IntoIterator<Item = W, IntoIter: ExactSizeIterator>>,
    ) {
        self.keys.clear();
        let kind = guides[0].unknown_words;
        self.schedule.plan(batch.into_iter().map(|sentence| {
            let words = sentence.into_iter();
            let length = words.len();
            let keys =
                |(index, word): (usize, W)| features::keys(kind, word.as_ref(), index, length);
            self.keys.extend(words.enumerate().map(keys));
            length
        }));
        self.vectors.resize_with(guides.len(), Matrix::default);
        self.roles.resize_with(guides.len(), Matrix::default);
        for (guide, vectors) in guides.iter().zip(&mut self.vectors) {
            self.encoder
                .encode(self.cpu, guide, &self.schedule, &self.keys, vectors);
        }
    }

    /// Scores a sentence of the batch that these guides last encoded, listing the labelled spans
    /// whose probability is at least `span_floor`.
    pub fn scores(&mut self, guides: &[Guide], sentence: usize, span_floor: f32, out: &mut Scores) {
        let tokens = self.schedule.sentence(sentence);
        let floor = bound(span_floor, 1e-30, 1.0 - f32::EPSILON);
        let floor = ln(floor / (1.0 - floor));
        (out.words, out.tag_count) = (tokens.len(), guides[0].tags());
        vectorised!(self.cpu, self.find_roles(guides, tokens));
        vectorised!(self.cpu, self.score_tags(guides, out));
        vectorised!(self.cpu, self.score_heads(guides, out));
        vectorised!(self.cpu, self.open_spans(guides, out.words, floor));
        vectorised!(self.cpu, self.label_spans(guides, floor, &mut out.spans));
    }

    #[inline(always)]
    fn find_roles(&mut self, guides: &[Guide], tokens: Range<usize>) {
        for ((guide, vectors), roles) in guides.iter().zip(&self.vectors).zip(&mut self.roles) {
            self.inputs.reshape(tokens.len(), vectors.width());
            (self.inputs.all_mut()).copy_from_slice(vectors.rows(tokens.clone()));
            (guide.roles).apply(self.cpu, &self.inputs, tokens.len(), roles);
        }
    }

    #[inline(always)]
    fn score_tags(&mut self, guides: &[Guide], out: &mut Scores) {
        self.start_choices(out.words, out.tag_count);
        for (guide, roles) in guides.iter().zip(&self.roles) {
            let columns = guide.sizes.roles().tags;
            for word in 0..out.words {
                let scores = &roles.row(word)[columns.clone()];
                add_scaled(self.sums.row_mut(word), share(guides), scores);
            }
        }
        self.finish_choices(out.tag_count, &mut out.tags);
    }

    #[inline(always)]
    fn score_heads(&mut self, guides: &[Guide], out: &mut Scores) {
        self.start_choices(out.words, out.words);
        for (guide, sentence) in guides.iter().zip(&self.roles) {
            let (roles, sentence) = (guide.sizes.roles(), sentence.all());
            for word in 0..out.words {
                for (head, sum) in self.sums.row_mut(word)[..out.words].iter_mut().enumerate() {
                    *sum += share(guides) * roles.arc(sentence, word, head);
                }
            }
        }
        self.finish_choices(out.words, &mut out.heads);
    }

    #[inline(always)]
    fn start_choices(&mut self, words: usize, choices: usize) {
        self.sums.reset(words, choices.next_multiple_of(LANES), 0.0);
    }

    /// Turns the summed scores of each word's choices into log-probabilities.
    #[inline(always)]
    fn finish_choices(&mut self, choices: usize, out: &mut Vec<f32>) {
        out.clear();
        for word in 0..self.sums.height() {
            self.sums.row_mut(word)[choices..].fill(IMPOSSIBLE);
        }
        for word in 0..self.sums.height() {
            let scores = self.sums.row_mut(word);
            let total = log_sum_exp(scores);
            for score in scores.iter_mut() {
                *score = bound(*score - total, LOWEST, 0.0);
            }
            out.extend_from_slice(&scores[..choices]);
        }
    }

    /// No label is likelier than that its span is a phrase, so this test loses nothing.
    #[inline(always)]
    fn open_spans(&mut self, guides: &[Guide], words: usize, floor: f32) {
        self.sums.reset(words, words, 0.0);
        for (guide, sentence) in guides.iter().zip(&self.roles) {
            let (roles, sentence) = (guide.sizes.roles(), sentence.all());
            let (weights, bias) = guide.phrase.split_at(guide.sizes.span);
            let lengths = &*guide.lengths;
            self.units.reshape(1, weights.len());
            let units = self.units.all_mut();
            for start in 0..words {
                for (last, sum) in self.sums.row_mut(start).iter_mut().enumerate().skip(start) {
                    roles.span(sentence, start..last + 1, lengths, units);
                    *sum += share(guides) * (dot(units, weights) + bias[0]);
                }
            }
        }
        self.open.clear();
        for start in 0..words {
            for (last, &odds) in self.sums.row(start).iter().enumerate().skip(start) {
                if odds >= floor {
                    self.open.push((start..last + 1, odds));
                }
            }
        }
    }

    #[inline(always)]
    fn label_spans(&mut self, guides: &[Guide], floor: f32, out: &mut Vec<Span>) {
        out.clear();
        let depths = &*guides[0].depths;
        for block in self.open.chunks(BLOCK) {
            (self.sums).reset(block.len(), guides[0].sizes.padded_labels(), 0.0);
            for (guide, sentence) in guides.iter().zip(&self.roles) {
                let roles = guide.sizes.roles();
                self.units.reshape(1, guide.sizes.span);
                self.inputs.reshape(block.len(), guide.sizes.span);
                let units = self.units.all_mut();
                for (row, (span, _)) in block.iter().enumerate() {
                    roles.span(sentence.all(), span.clone(), &guide.lengths, units);
                    for (byte, unit) in self.inputs.row_mut(row).iter_mut().zip(&*units) {
                        *byte = code(unit / SPAN_CAP);
                    }
                }
                (guide.labels).apply(self.cpu, &self.inputs, block.len(), &mut self.outputs);
                add_scaled(self.sums.all_mut(), share(guides), self.outputs.all());
            }
            for (row, (span, phrase)) in block.iter().enumerate() {
                let first = out.len();
                for (label, &odds) in self.sums.row(row)[..depths.len()].iter().enumerate() {
                    if odds < floor {
                        continue;
                    }
                    let log_odds = both(*phrase, odds);
                    out.extend((log_odds >= floor).then_some(Span {
                        start: span.start,
                        end: span.end,
                        label,
                        log_odds,
                    }));
                }
                out[first..].sort_unstable_by(|a, b| depths[a.label].total_cmp(&depths[b.label]));
            }
        }
    }
}

#[inline(always)]
fn share(guides: &[Guide]) -> f32 {
    1.0 / guides.len() as f32
}

/// The log-odds of a product of two probabilities, from theirs. If this were inlined, it would
/// be worked out ahead for every label.
#[inline(never)]
fn both(one: f32, other: f32) -> f32 {
    let (one, other) = (exp(-one), exp(-other));
    -ln(one + other + one * other)
}
