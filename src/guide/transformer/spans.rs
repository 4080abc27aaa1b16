//! The scores of tags and labelled spans, from the vectors of words and of the places between them.

use super::Body;
use crate::guide::{
    Scores,
    kernels::LANES,
    math::{IMPOSSIBLE, bound, dot, ln, log_sum_exp, parts, softmax},
    matrix::Matrix,
    scores::{LOWEST, Span},
};

/// No probability is taken to be nearer to 0 or 1.
const EPSILON: f32 = 1e-12;

#[derive(Default)]
pub struct SpanScorer {
    units: Vec<f32>,
    chains: Vec<f32>,
    /// For each label: its probability, and that times how far down its chain it lies.
    labels: Vec<(f32, f32)>,
}

impl SpanScorer {
    #[inline(always)]
    pub fn score(
        &mut self,
        body: &Body,
        tags: &mut Matrix,
        fenceposts: &Matrix,
        floor: f32,
        out: &mut Scores,
    ) {
        let words = tags.height();
        (out.words, out.tag_count) = (words, body.header.tags);
        out.tags.clear();
        for word in 0..words {
            let row = tags.row_mut(word);
            row[out.tag_count..].fill(IMPOSSIBLE);
            let total = log_sum_exp(row);
            out.tags.extend(
                row[..out.tag_count]
                    .iter()
                    .map(|score| bound(score - total, LOWEST, 0.0)),
            );
        }
        out.heads.clear();
        out.heads.resize(words * words, -ln(words as f32));
        out.spans.clear();
        for start in 0..words {
            for end in start + 1..=words {
                self.score_chains(body, fenceposts, start, end);
                self.list_labels(body, start, end, floor.max(EPSILON), &mut out.spans);
            }
        }
    }

    /// Leaves the probability of each chain of labels in `chains`.
    #[inline(always)]
    fn score_chains(&mut self, body: &Body, fenceposts: &Matrix, start: usize, end: usize) {
        let (count, size) = (body.header.chains.len(), body.header.span_units);
        let ([a, _, c, _], [_, b, _, d]) =
            (parts(fenceposts.row(start)), parts(fenceposts.row(end)));
        let length = &body.lengths[(end - start).min(body.header.longest_class) * size..];
        self.units.resize(size, 0.0);
        let terms = a.iter().zip(b).zip(c.iter().zip(d)).zip(length);
        for (unit, (((a, b), (c, d)), length)) in self.units.iter_mut().zip(terms) {
            *unit = bound(a + b + c * d + length, 0.0, 1e9);
        }
        self.chains.clear();
        self.chains
            .resize(count.next_multiple_of(LANES), IMPOSSIBLE);
        let weights = body
            .chain_weights
            .chunks_exact(size)
            .zip(body.chain_biases.iter());
        for (score, (weights, bias)) in self.chains.iter_mut().zip(weights) {
            *score = dot(&self.units, weights) + bias;
        }
        softmax(&mut self.chains);
    }

    #[inline(always)]
    fn list_labels(
        &mut self,
        body: &Body,
        start: usize,
        end: usize,
        floor: f32,
        out: &mut Vec<Span>,
    ) {
        let chains = || body.header.chains.iter().zip(&self.chains);
        let as_phrase: f32 = chains()
            .filter(|(chain, _)| !chain.is_empty())
            .map(|(_, probability)| probability)
            .sum();
        if as_phrase < floor {
            return;
        }
        self.labels.clear();
        self.labels.resize(body.header.labels, (0.0, 0.0));
        for (chain, probability) in chains() {
            for (depth, &label) in chain
                .iter()
                .enumerate()
                .filter(|&(depth, label)| !chain[..depth].contains(label))
            {
                self.labels[label].0 += probability;
                self.labels[label].1 += probability * depth as f32;
            }
        }
        let first = out.len();
        for (label, &(probability, _)) in self
            .labels
            .iter()
            .enumerate()
            .filter(|&(_, &(probability, _))| probability >= floor)
        {
            // Summed anew, since 1 less a probability near 1 has no digits left.
            let against: f32 = chains()
                .filter(|(chain, _)| !chain.contains(&label))
                .map(|(_, probability)| probability)
                .sum();
            let log_odds = ln(bound(probability, EPSILON, 1.0)) - ln(bound(against, EPSILON, 1.0));
            out.push(Span {
                start,
                end,
                label,
                log_odds,
            });
        }
        let depth = |span: &Span| self.labels[span.label].1 / self.labels[span.label].0;
        out[first..].sort_by(|a, b| depth(a).total_cmp(&depth(b)));
    }
}
