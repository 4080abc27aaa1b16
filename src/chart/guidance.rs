//! The guide's scores as the chart uses them: who may depend on whom, and who may head what.

use super::{Constraints, Phase};
use crate::{guide::Scores, model::Tuning};

/// The least probabilities that the guide must give for something to enter the chart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floors {
    pub span: f32,
    pub head: f32,
    pub tag: f32,
}

/// A phrase that one word may head.
#[derive(Clone, Copy)]
struct Opening {
    start: u16,
    end: u16,
    category: u16,
    bonus: f32,
}

/// Where a word's possible heads lie.
#[derive(Clone, Copy)]
struct Reach {
    /// The nearest on each side, and the farthest. The root lies beyond the left end.
    near: [isize; 2],
    far: [isize; 2],
}

impl Reach {
    fn can_stay(&self, start: isize, end: isize) -> bool {
        self.near[0] >= start || self.near[1] < end
    }

    fn can_leave(&self, start: isize, end: isize) -> bool {
        self.far[0] < start || self.far[1] >= end
    }
}

/// With no scores set, everything is allowed and nothing has a bonus.
#[derive(Default)]
pub(crate) struct Guidance {
    /// For each word, the bonus of each head. The word itself stands for the root.
    heads: Vec<f32>,
    reaches: Vec<Reach>,
    /// For each word. The lists of longer sentences stay, for their memory.
    openings: Vec<Vec<Opening>>,
}

impl Guidance {
    pub fn clear(&mut self) {
        self.reaches.clear();
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        !self.reaches.is_empty()
    }

    pub fn set(
        &mut self,
        scores: &Scores,
        words: usize,
        head_floor: f32,
        tuning: &Tuning,
        constraints: &Constraints,
        categories: usize,
    ) {
        self.set_heads(scores, words, head_floor.ln(), tuning.head_weight);
        self.openings
            .resize_with(self.openings.len().max(words), Vec::new);
        self.openings[..words].iter_mut().for_each(Vec::clear);
        for span in scores.spans() {
            self.open(Opening {
                start: span.start as u16,
                end: span.end as u16,
                category: span.label as u16,
                bonus: tuning.span_weight * span.log_odds,
            });
        }
        // A required phrase is open whatever the guide thinks, but scores below any that it lists.
        let least = (scores.spans().iter().map(|span| span.log_odds)).fold(0.0, f32::min);
        for phrase in constraints.required() {
            let any = 0..categories as u16;
            for category in phrase.category.map_or(any, |only| only..only + 1) {
                let (start, end, bonus) = (phrase.start, phrase.end, tuning.span_weight * least);
                self.open(Opening {
                    start,
                    end,
                    category,
                    bonus,
                });
            }
        }
    }

    fn set_heads(&mut self, scores: &Scores, words: usize, floor: f32, weight: f32) {
        self.reaches.clear();
        self.heads.clear();
        self.heads.resize(words * words, f32::NEG_INFINITY);
        for (word, bonuses) in self.heads.chunks_mut(words).enumerate() {
            let row = scores.heads(word);
            let floor = floor + row.iter().copied().fold(f32::MIN, f32::max);
            let mut reach = Reach {
                near: [-1, words as isize],
                far: [word as isize; 2],
            };
            for (head, &score) in row.iter().enumerate().filter(|&(_, &score)| score >= floor) {
                bonuses[head] = weight * score;
                let place = if head == word { -1 } else { head as isize };
                reach.far = [reach.far[0].min(place), reach.far[1].max(place)];
                if head < word {
                    reach.near[0] = place;
                } else if head > word {
                    reach.near[1] = reach.near[1].min(place);
                }
            }
            self.reaches.push(reach);
        }
    }

    /// Exactly one word of a phrase, its head, depends on something outside it.
    fn open(&mut self, opening: Opening) {
        let span = usize::from(opening.start)..usize::from(opening.end);
        let (start, end) = (span.start as isize, span.end as isize);
        let mut bound_to_leave = span
            .clone()
            .filter(|&word| !self.reaches[word].can_stay(start, end));
        let candidates = match (bound_to_leave.next(), bound_to_leave.next()) {
            (None, _) => span,
            (Some(only), None) => only..only + 1,
            _ => return,
        };
        for word in candidates.filter(|&word| self.reaches[word].can_leave(start, end)) {
            self.openings[word].push(opening);
        }
    }

    /// The start, end and category of each phrase that raises a score, with its bonus. A phrase
    /// may come more than once. No other bonus is positive, which the optimal searches rely on.
    pub fn rewards(&self) -> impl Iterator<Item = (u16, u16, u16, f32)> {
        (self.openings[..self.reaches.len()].iter().flatten())
            .filter(|opening| opening.bonus > 0.0)
            .map(|opening| (opening.start, opening.end, opening.category, opening.bonus))
    }

    /// The bonus for `word` depending on `head`, or `None` if it may not.
    #[inline]
    pub fn dependency(&self, word: u16, head: u16) -> Option<f32> {
        if !self.is_set() {
            return Some(0.0);
        }
        let bonus = self.heads[usize::from(word) * self.reaches.len() + usize::from(head)];
        (bonus > f32::NEG_INFINITY).then_some(bonus)
    }

    /// The best bonus of a phrase that an edge in this phase can become, or `None` if there is none.
    #[inline]
    pub fn prospect(
        &self,
        head: u16,
        category: u16,
        start: u16,
        end: u16,
        phase: Phase,
    ) -> Option<f32> {
        if !self.is_set() {
            return Some(0.0);
        }
        let fits = |opening: &&Opening| {
            opening.category == category
                && match phase {
                    Phase::Right => opening.start <= start && opening.end >= end,
                    Phase::Left => opening.start <= start && opening.end == end,
                    Phase::Complete => opening.start == start && opening.end == end,
                }
        };
        let fitting = self.openings[usize::from(head)].iter().filter(fits);
        fitting.map(|opening| opening.bonus).reduce(f32::max)
    }
}
