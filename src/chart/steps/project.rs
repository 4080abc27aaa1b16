//! Project: a complete edge H with head word h becomes the head child of a new phrase P.
//!
//! ```text
//! log_prob(open) = log_prob(H) + log P(H | P, h) + log P(right frame | P, H, h)
//! ```
//!
//! Whether P is a complement is left until it is complete, so the head draw is the likelier of the
//! two. The left frame waits until the right side has stopped. Edges that differ only in those are
//! one edge until then.

use super::{Steps, complete, each_subcat};
use crate::chart::{Edge, EdgeId, Phase, State};
use lexhead_preprocess::{draw::Draw, symbols::Label};

/// How much a head word is expected to add, at most, to the log probability that its tag gives.
const HEAD_SLACK: f32 = 1.0;

impl Steps {
    /// Opens each phrase that a complete edge can head, with each frame for its right side.
    /// Edges whose merit is under `floor` may be left out.
    #[inline]
    pub fn project(&mut self, child: &Edge, id: EdgeId, floor: f32, mut emit: impl FnMut(Edge)) {
        debug_assert_eq!(child.state.phase, Phase::Complete);
        let model = self.model.data();
        let space = &self.space;
        let cache = &mut self.cache;
        let State {
            label,
            head,
            has_verb,
            owed,
            ..
        } = child.state;
        let leaf = space.leaf(head);
        let category = model.grammar.traits(label).category;
        for number in model.grammar.productions_over(label) {
            let rule = model.grammar.production(number);
            if leaf.projections >> (rule.parent.0 % 64) & 1 == 0 {
                continue;
            }
            let parent = model.grammar.traits(rule.parent);
            let extent = child.extent(Phase::Right);
            let is_made = category == parent.category;
            let Some(prospect) =
                space
                    .guidance
                    .prospect(leaf.start, parent.category, extent, is_made)
            else {
                continue;
            };
            let prior = leaf.tag_prior
                + leaf.word_prior
                + match space.guidance.is_set() {
                    true => prospect.total(),
                    false => cache.get(model, Draw::label_prior(rule.parent, leaf.lexeme)),
                };
            let can_grow = |phase| {
                space
                    .guidance
                    .can_grow(leaf.start, parent.category, extent.widened(phase))
            };
            if child.score + prior < floor
                || !(rule.unary || can_grow(Phase::Right) || can_grow(Phase::Left))
            {
                continue;
            }
            let guess = |&form: &Label| cache.guess(model, Draw::head(form, label, leaf.lexeme));
            if child.score
                + prior
                + rule.forms.iter().map(guess).fold(f32::MIN, f32::max)
                + HEAD_SLACK
                < floor
            {
                continue;
            }
            let head_paid = (rule.forms.iter())
                .map(|&form| cache.get(model, Draw::head(form, label, leaf.lexeme)))
                .fold(f32::MIN, f32::max);
            if child.score + prior + head_paid < floor {
                continue;
            }
            let state = State {
                phase: Phase::Right,
                anchor: head,
                production: number,
                grown: false,
                ..complete(label, head, has_verb && !parent.is_chain, owed)
            };
            each_subcat(
                model,
                space,
                cache,
                rule,
                leaf,
                extent,
                |subcat, log_prob| {
                    emit(Edge {
                        state: State { subcat, ..state },
                        prior,
                        head_paid,
                        ..child.after(id, head_paid + log_prob)
                    });
                },
            );
        }
    }
}
