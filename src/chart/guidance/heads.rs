//! Which words may depend on which.

use crate::guide::Scores;
use std::cmp::Reverse;

/// Where a word's possible heads lie.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The nearest on each side, and the farthest. The root lies beyond the left end.
    near: [isize; 2],
    far: [isize; 2],
}

impl Reach {
    pub fn can_stay(&self, start: isize, end: isize) -> bool {
        self.near[0] >= start || self.near[1] < end
    }

    pub fn can_leave(&self, start: isize, end: isize) -> bool {
        self.far[0] < start || self.far[1] >= end
    }
}

#[derive(Default)]
pub(super) struct Heads {
    /// For each word, the bonus of each head. The word itself stands for the root.
    bonuses: Vec<f32>,
    /// The pairs of word and head that are allowed.
    pub pairs: Vec<(usize, usize)>,
    pub reaches: Vec<Reach>,
    /// For each word, a bit for the position, modulo 64, of each that may depend on it.
    pub dependents: Vec<u64>,
    /// Scratch for `allow_backbone`: spans, and the start and head word of finished phrases.
    spans: Vec<(usize, Reverse<usize>)>,
    starts: Vec<usize>,
    words: Vec<usize>,
}

impl Heads {
    #[inline]
    pub fn bonus(&self, word: usize, head: usize) -> Option<f32> {
        let bonus = self.bonuses[word * self.reaches.len() + head];
        (bonus > f32::NEG_INFINITY).then_some(bonus)
    }

    /// Allows each word the heads whose probability is at least `floor`.
    pub fn set(&mut self, scores: &Scores, words: usize, floor: f32, weight: f32) {
        self.pairs.clear();
        self.bonuses.clear();
        self.bonuses.resize(words * words, f32::NEG_INFINITY);
        self.dependents.clear();
        self.dependents.resize(words, 0);
        self.reaches.clear();
        self.reaches.extend((0..words as isize).map(|word| Reach {
            near: [-1, words as isize],
            far: [word; 2],
        }));
        let floor = floor.ln();
        for word in 0..words {
            for (head, &score) in scores.heads(word).iter().enumerate() {
                if score >= floor {
                    self.allow(word, head, weight * score);
                }
            }
        }
        self.allow_backbone(scores, weight);
    }

    fn allow(&mut self, word: usize, head: usize, bonus: f32) {
        if self.bonus(word, head).is_some() {
            return;
        }
        self.bonuses[word * self.reaches.len() + head] = bonus;
        self.pairs.push((word, head));
        self.dependents[head] |= 1 << (word % 64);
        let reach = &mut self.reaches[word];
        let place = if head == word { -1 } else { head as isize };
        reach.far = [reach.far[0].min(place), reach.far[1].max(place)];
        if head < word {
            reach.near[0] = reach.near[0].max(place);
        } else if head > word {
            reach.near[1] = reach.near[1].min(place);
        }
    }

    /// The likely heads and the likely spans need not fit together. So that some tree always
    /// does, this also allows the best dependencies within the spans that are likelier than not.
    fn allow_backbone(&mut self, scores: &Scores, weight: f32) {
        let length = self.reaches.len();
        let likely = scores.spans().iter().filter(|span| span.log_odds > 0.0);
        self.spans.clear();
        self.spans
            .extend(likely.map(|span| (span.end, Reverse(span.start))));
        self.spans.push((length, Reverse(0)));
        self.spans.sort_unstable();
        self.starts.clear();
        self.words.clear();
        let mut read = 0;
        for number in 0..self.spans.len() {
            let (end, Reverse(start)) = self.spans[number];
            self.starts.extend(read..end);
            self.words.extend(read..end);
            read = end;
            // A span that crosses an earlier one begins inside a phrase.
            let Ok(first) = self.starts.binary_search(&start) else {
                continue;
            };
            let children = &self.words[first..];
            let support = |head: usize| -> f32 {
                let others = children.iter().filter(|&&word| word != head);
                others.map(|&word| scores.heads(word)[head]).sum()
            };
            let best = children
                .iter()
                .map(|&head| (support(head), head))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let head = best.map_or(start, |(_, head)| head);
            for child in first..self.words.len() {
                let word = self.words[child];
                if word != head {
                    self.allow(word, head, weight * scores.heads(word)[head]);
                }
            }
            self.starts.truncate(first + 1);
            self.words.truncate(first);
            self.words.push(head);
        }
        let root = self.words[0];
        self.allow(root, root, weight * scores.heads(root)[root]);
    }
}
