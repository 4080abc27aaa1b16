//! Parts of an outside estimate: the most that the rest of the input can add to an edge's score.

use crate::{
    chart::{Edge, Phase, Space, Steps},
    model::Grammar,
};
use allocator_api2::{alloc::Allocator, vec::Vec};
use bumpalo::Bump;
use hashbrown::{DefaultHashBuilder, HashMap};
use lexhead_preprocess::symbols::Label;

/// The best paths of words before and after each position.
pub(super) struct Paths<'a> {
    before: &'a [f32],
    after: &'a [f32],
}

impl<'a> Paths<'a> {
    /// `leaf_score` gives a leaf's score by its number.
    pub fn new(space: &Space, leaf_score: impl Fn(usize) -> f32, scratch: &'a Bump) -> Self {
        let before = scratch.alloc_slice_fill_copy(space.length + 1, f32::NEG_INFINITY);
        let after = scratch.alloc_slice_copy(before);
        (before[0], after[space.length]) = (0.0, 0.0);
        let steps = space.leaves.iter().enumerate().map(|(number, leaf)| {
            (
                usize::from(leaf.start),
                usize::from(leaf.end),
                leaf_score(number),
            )
        });
        for (start, end, leaf_score) in steps.clone() {
            before[end] = before[end].max(before[start] + leaf_score);
        }
        for (start, end, leaf_score) in steps.rev() {
            after[start] = after[start].max(after[end] + leaf_score);
        }
        Self { before, after }
    }

    pub fn around(&self, edge: &Edge) -> f32 {
        self.before[usize::from(edge.start)] + self.after[usize::from(edge.end)]
    }

    pub fn through(&self, position: usize) -> f32 {
        self.before[position] + self.after[position]
    }
}

/// The guide's positive bonuses. They are all that can raise a score, so a bound must count those
/// that an edge has not yet had or passed up.
///
/// `A` is the sentence's arena or, for a stepper, which outlives that, the heap.
pub(super) struct Rewards<A: Allocator> {
    spans: HashMap<(u16, u16), Span<A>, DefaultHashBuilder, A>,
    /// For each start and end, the most that the spans within can give.
    within: Vec<f32, A>,
    positions: usize,
    pub total: f32,
}

struct Span<A: Allocator> {
    categories: Vec<(u16, f32), A>,
    /// By label, the most that phrases on this span can give above a complete edge.
    above: Vec<f32, A>,
}

impl<A: Allocator + Copy> Rewards<A> {
    pub fn new(steps: &Steps, memory: A) -> Self {
        let grammar = &steps.model.data().grammar;
        let mut spans = HashMap::new_in(memory);
        for (start, end, category, bonus) in steps.space.guidance.rewards() {
            let span = spans.entry((start, end)).or_insert_with(|| Span {
                categories: Vec::new_in(memory),
                above: Vec::new_in(memory),
            });
            span.categories.push((category, bonus));
        }
        let mut within = Vec::new_in(memory);
        if spans.is_empty() {
            return Self {
                spans,
                within,
                positions: 0,
                total: 0.0,
            };
        }
        // A phrase stands alone only over one of a lower unary level.
        let mut labels = Vec::new_in(memory);
        labels.extend((0..grammar.label_count() as u16).map(Label));
        labels
            .sort_unstable_by_key(|&label| (std::cmp::Reverse(grammar.traits(label).rank), label));
        let positions = steps.space.length + 1;
        within.resize(positions * positions, 0.0);
        for (&(start, end), span) in &mut spans {
            span.categories.dedup();
            within[usize::from(start) * positions + usize::from(end)] = span.fill(grammar, &labels);
        }
        for start in (0..positions - 1).rev() {
            let mut from_start = 0.0;
            for end in start + 1..positions {
                from_start += within[start * positions + end];
                within[start * positions + end] =
                    from_start + within[(start + 1) * positions + end];
            }
        }
        Self {
            spans,
            total: within[positions - 1],
            within,
            positions,
        }
    }

    #[inline]
    pub fn to_come(&self, edge: &Edge, grammar: &Grammar) -> f32 {
        if self.spans.is_empty() {
            return 0.0;
        }
        let state = &edge.state;
        let own = self
            .spans
            .get(&(edge.start, edge.end))
            .map_or(0.0, |span| match state.phase {
                Phase::Complete => span.above[state.label.index()],
                _ => span.completing(grammar, state.production, state.grown),
            });
        let within = self.within[usize::from(edge.start) * self.positions + usize::from(edge.end)];
        self.total - within + own
    }
}

impl<A: Allocator> Span<A> {
    /// Works out `above`, and returns the most that the span can give in all.
    fn fill(&mut self, grammar: &Grammar, labels: &[Label]) -> f32 {
        self.above.resize(labels.len(), 0.0);
        let best = |span: &Self, label, grown| {
            grammar
                .productions_over(label)
                .map(|production| span.completing(grammar, production, grown))
                .fold(0.0, f32::max)
        };
        for &label in labels {
            self.above[label.index()] = best(self, label, false);
        }
        labels
            .iter()
            .map(|&label| best(self, label, true))
            .fold(0.0, f32::max)
    }

    /// The most that an open edge can gain by ending on this span.
    fn completing(&self, grammar: &Grammar, production: u32, grown: bool) -> f32 {
        let rule = grammar.production(production);
        if !grown && !rule.unary {
            return 0.0;
        }
        let category = grammar.traits(rule.parent).category;
        let is_new = grown || grammar.traits(rule.child).category != category;
        let own = self
            .categories
            .iter()
            .filter(|reward| is_new && reward.0 == category);
        let above = rule.forms.iter().map(|form| self.above[form.index()]);
        own.map(|reward| reward.1).fold(0.0, f32::max) + above.fold(0.0, f32::max)
    }
}
