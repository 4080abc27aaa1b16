//! Project: a complete edge H with head word h becomes the head child of a new phrase P.
//!
//! ```text
//! log_prob(open) = log_prob(H) + log P(H | P, h) + log P(right frame | P, H, h)
//! ```
//!
//! Whether P is a complement is left until it is complete, so the head draw is the likelier of the
//! two. The left frame waits until the right side has stopped. Edges that differ only in those are
//! one edge until then.

use super::{Steps, complete, each_subcat, foresight::foresee_phrase};
use crate::chart::{Edge, EdgeId, Phase, State};
use lexhead_preprocess::{draw::Draw, symbols::Side};

/// How much a head word is expected to add, at most, to the log probability that its tag gives.
/// Under a guide, allowing for that gains no accuracy.
const HEAD_SLACK: f32 = 1.0;

impl Steps {
    /// Opens each phrase that a complete edge can head, with each frame for its right side.
    /// Edges whose merit is under `floor` may be left out.
    #[inline]
    pub fn project(&mut self, child: &Edge, id: EdgeId, floor: f32, mut emit: impl FnMut(Edge)) {
        debug_assert_eq!(child.state.phase, Phase::Complete);
        let model = self.model.data();
        let (grammar, cache) = (&model.grammar, &mut self.cache);
        let State {
            label,
            head,
            has_verb,
            owed,
            ..
        } = child.state;
        let leaf = *self.space.leaf(head);
        let is_guided = self.space.guidance.is_set();
        let slack = if is_guided { 0.0 } else { HEAD_SLACK };
        let priors = usize::from(head) * grammar.parent_count();
        if !is_guided && self.space.label_priors.len() <= priors {
            self.space
                .label_priors
                .resize(priors + grammar.parent_count(), f32::NAN);
        }
        let open = self
            .space
            .guidance
            .categories(leaf.start, child.start, child.end);
        let numbers = grammar.productions_over(label);
        for (rule, production) in grammar.rules(numbers.clone()).iter().zip(numbers) {
            if (open >> (rule.category % 64)) & (leaf.projections >> (rule.parent.0 % 64)) & 1 == 0
            {
                continue;
            }
            let extent = child.extent(Phase::Right);
            let prospect =
                self.space
                    .guidance
                    .prospect(leaf.start, rule.category, extent, rule.repeats);
            let Some(prospect) = prospect else {
                continue;
            };
            let expected = if is_guided {
                prospect.total()
            } else {
                let known = &mut self.space.label_priors[priors + usize::from(rule.parent_number)];
                if known.is_nan() {
                    *known = cache.get(model, Draw::label_prior(rule.parent, leaf.lexeme));
                }
                *known
            };
            let prior = leaf.tag_prior + leaf.word_prior + expected;
            if child.score + prior < floor || !(rule.unary || prospect.can_grow != [false; 2]) {
                continue;
            }
            let mut guess = f32::MIN;
            for &form in grammar.forms(rule) {
                let draw = Draw::head(form, label, leaf.lexeme);
                guess = larger(guess, cache.guess(model, draw));
            }
            if child.score + prior + guess + slack < floor {
                continue;
            }
            if is_guided && !child.state.is_leaf() {
                foresee_phrase(model, rule, leaf.lexeme);
            }
            let mut head_paid = f32::MIN;
            for &form in grammar.forms(rule) {
                head_paid = larger(
                    head_paid,
                    cache.get(model, Draw::head(form, label, leaf.lexeme)),
                );
            }
            if child.score + prior + head_paid < floor {
                continue;
            }
            let state = State {
                phase: Phase::Right,
                anchor: head,
                production,
                grown: false,
                ..complete(label, head, has_verb && !rule.is_chain, owed)
            };
            let emit = |subcat, log_prob: f32| {
                emit(Edge {
                    state: State { subcat, ..state },
                    prior,
                    head_paid,
                    can_grow: prospect.can_grow[Side::Right as usize],
                    ..child.after(id, head_paid + log_prob)
                })
            };
            each_subcat(
                model,
                &self.space,
                cache,
                (rule, Side::Right),
                &leaf,
                prospect,
                emit,
            );
        }
    }
}

/// Unlike `f32::max`, this spends nothing on NaN.
#[inline(always)]
fn larger(one: f32, other: f32) -> f32 {
    if other > one { other } else { one }
}
