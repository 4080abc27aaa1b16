//! The guide's scores as the chart uses them: who may depend on whom, and who may head what.

mod heads;

use super::{Constraints, Edge, Phase};
use crate::{
    guide::Scores,
    model::{Grammar, Tuning},
};
use heads::Heads;
use lexhead_preprocess::symbols::{Label, Side, Subcat};

/// The least probabilities that the guide must give for something to enter the chart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floors {
    pub span: f32,
    pub head: f32,
    pub tag: f32,
}

/// A phrase that the guide allows.
#[derive(Clone, Copy)]
struct AllowedSpan {
    start: u16,
    end: u16,
    category: u16,
    bonus: f32,
    /// The positive bonuses of the phrases around it.
    above: f32,
}

/// What the grammar says of a plain label.
#[derive(Clone, Copy, Default)]
struct Category {
    rank: u16,
    /// The slot that it fills as a complement.
    slot: Option<u8>,
}

/// What can become of an edge.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    /// The bonus of the best phrase that it is becoming, and those of the phrases around that.
    pub own: f32,
    pub above: f32,
    /// By side, whether any such phrase is wider.
    pub can_grow: [bool; 2],
}

/// What the guide allows one word.
#[derive(Default)]
struct Allowance {
    /// The phrases that it may head.
    openings: Vec<AllowedSpan>,
    /// The most complements that it could find on each side.
    room: [Subcat; 2],
    /// The positive bonuses of the phrases over it.
    above: f32,
}

/// With no scores set, everything is allowed and nothing has a bonus.
#[derive(Default)]
pub(crate) struct Guidance {
    categories: Vec<Category>,
    heads: Heads,
    /// One for each word. Any more, from a longer sentence, stay for the sake of their memory.
    words: Vec<Allowance>,
    /// The phrases with a positive bonus, sorted by start.
    rewarded: Vec<AllowedSpan>,
}

impl Guidance {
    pub fn new(grammar: &Grammar) -> Self {
        let mut categories = vec![Category::default(); grammar.categories().len()];
        for traits in (0..grammar.label_count() as u16).map(|label| grammar.traits(Label(label))) {
            if let Some(category) = categories.get_mut(usize::from(traits.category)) {
                category.rank = category.rank.max(traits.rank);
                category.slot = category.slot.or(traits.slot);
            }
        }
        Self {
            categories,
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.heads.reaches.clear();
        self.rewarded.clear();
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        !self.heads.reaches.is_empty()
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
        self.heads
            .set(scores, words, head_floor, tuning.head_weight);
        self.words
            .resize_with(self.words.len().max(words), Allowance::default);
        for word in &mut self.words[..words] {
            word.openings.clear();
            (word.room, word.above) = ([Subcat::EMPTY; 2], 0.0);
        }
        let openings = scores.spans().iter().map(|span| AllowedSpan {
            start: span.start as u16,
            end: span.end as u16,
            category: span.label as u16,
            bonus: tuning.span_bonus(span.log_odds),
            above: 0.0,
        });
        self.rewarded.clear();
        self.rewarded
            .extend(openings.clone().filter(|opening| opening.bonus > 0.0));
        for opening in &self.rewarded {
            let under = &mut self.words[opening.start.into()..opening.end.into()];
            for word in under.iter_mut() {
                word.above += opening.bonus;
            }
        }
        for opening in openings.clone() {
            self.open(opening);
        }
        // A required phrase is open whatever the guide thinks, but scores below any that it lists.
        for phrase in constraints.required() {
            let bonus = openings
                .clone()
                .map(|opening| opening.bonus)
                .fold(0.0, f32::min);
            let any = 0..categories as u16;
            for category in phrase.category.map_or(any, |only| only..only + 1) {
                let (start, end, above) = (phrase.start, phrase.end, 0.0);
                self.open(AllowedSpan {
                    start,
                    end,
                    category,
                    bonus,
                    above,
                });
            }
        }
        self.set_room();
    }

    /// Exactly one word of a phrase, its head, depends on something outside it.
    fn open(&mut self, mut opening: AllowedSpan) {
        let span = usize::from(opening.start)..usize::from(opening.end);
        let (start, end) = (span.start as isize, span.end as isize);
        let mut bound_to_leave = span
            .clone()
            .filter(|&word| !self.heads.reaches[word].can_stay(start, end));
        let candidates = match (bound_to_leave.next(), bound_to_leave.next()) {
            (None, _) => span,
            (Some(only), None) => only..only + 1,
            _ => return,
        };
        let rank = |opening: &AllowedSpan| self.categories[usize::from(opening.category)].rank;
        let is_around = |outer: &&AllowedSpan| {
            outer.end >= opening.end
                && ((outer.start, outer.end) != (opening.start, opening.end)
                    || rank(outer) > rank(&opening))
        };
        let earlier = self
            .rewarded
            .iter()
            .take_while(|outer| outer.start <= opening.start);
        opening.above = earlier.filter(is_around).map(|outer| outer.bonus).sum();
        for word in candidates.filter(|&word| self.heads.reaches[word].can_leave(start, end)) {
            self.words[word].openings.push(opening);
        }
    }

    fn set_room(&mut self) {
        for &(word, head) in self.heads.pairs.iter().filter(|(word, head)| word != head) {
            let lacks_head =
                |opening: &&AllowedSpan| !(opening.start..opening.end).contains(&(head as u16));
            let slots = self.words[word]
                .openings
                .iter()
                .filter(lacks_head)
                .filter_map(|opening| self.categories[usize::from(opening.category)].slot)
                .fold(0u8, |slots, slot| slots | 1 << slot);
            let room = &mut self.words[head].room[usize::from(word > head)];
            let filled = (0..Subcat::SLOTS as u8).filter(|slot| slots >> slot & 1 != 0);
            *room = filled.fold(*room, |room, slot| room.with(slot).unwrap_or(room));
        }
    }

    /// Each span that has a positive bonus, once for each such label.
    pub fn rewards(&self) -> impl Iterator<Item = (u16, u16, u16, f32)> {
        self.rewarded
            .iter()
            .map(|opening| (opening.start, opening.end, opening.category, opening.bonus))
    }

    /// The bonus for `word` depending on `head`, or `None` if it may not.
    #[inline]
    pub fn dependency(&self, word: u16, head: u16) -> Option<f32> {
        if !self.is_set() {
            return Some(0.0);
        }
        self.heads.bonus(word.into(), head.into())
    }

    /// A bit for the position, modulo 64, of each word that may depend on this one.
    #[inline]
    pub(super) fn dependents(&self, head: u16) -> u64 {
        if self.is_set() {
            self.heads.dependents[usize::from(head)]
        } else {
            u64::MAX
        }
    }

    /// Whether a word could find all these complements on one side.
    #[inline]
    pub(super) fn has_room(&self, head: u16, side: Side, subcat: Subcat) -> bool {
        !self.is_set() || self.words[usize::from(head)].room[side as usize].contains(subcat)
    }

    /// A bit for each category, modulo 64, of the phrases around an edge that its word may head.
    #[inline]
    pub(super) fn categories(&self, head: u16, start: u16, end: u16) -> u64 {
        if !self.is_set() {
            return u64::MAX;
        }
        let bit = |it: &AllowedSpan| {
            u64::from((it.start <= start) & (it.end >= end)) << (it.category % 64)
        };
        let openings = &self.words[usize::from(head)].openings;
        openings.iter().map(bit).fold(0, |set, bit| set | bit)
    }

    /// All that the phrases over a word can earn.
    #[inline]
    pub(super) fn above(&self, word: u16) -> f32 {
        if self.is_set() {
            self.words[usize::from(word)].above
        } else {
            0.0
        }
    }

    /// What an edge can become within this category, or `None` if there is no such phrase.
    /// `is_made` says that its child already is such a phrase over the edge's span.
    #[inline(always)]
    pub(super) fn prospect(
        &self,
        head: u16,
        category: u16,
        Extent { start, end, phase }: Extent,
        is_made: bool,
    ) -> Option<Prospect> {
        let mut best = Prospect {
            own: 0.0,
            above: 0.0,
            can_grow: [start > 0, true],
        };
        if !self.is_set() {
            return Some(best);
        }
        let least_start = if phase == Phase::Complete { start } else { 0 };
        let last_end = if phase == Phase::Right { u16::MAX } else { end };
        (best.own, best.can_grow) = (f32::NEG_INFINITY, [false; 2]);
        for opening in &self.words[usize::from(head)].openings {
            let fits = (opening.category == category)
                & (opening.start.wrapping_sub(least_start) <= start - least_start)
                & (opening.end.wrapping_sub(end) <= last_end - end);
            if !fits {
                continue;
            }
            let is_wider = [opening.start < start, opening.end > end];
            best.can_grow = [0, 1].map(|side| best.can_grow[side] | is_wider[side]);
            let is_paid = is_made && is_wider == [false; 2];
            let own = if is_paid { 0.0 } else { opening.bonus };
            if own + opening.above > best.total() {
                (best.own, best.above) = (own, opening.above);
            }
        }
        (best.own > f32::NEG_INFINITY).then_some(best)
    }
}

impl Prospect {
    #[inline]
    pub fn total(self) -> f32 {
        self.own + self.above
    }
}

/// An edge's span, and the sides on which it can still grow.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub start: u16,
    pub end: u16,
    pub phase: Phase,
}

impl Edge {
    #[inline]
    pub(super) fn extent(&self, phase: Phase) -> Extent {
        Extent {
            start: self.start,
            end: self.end,
            phase,
        }
    }
}
