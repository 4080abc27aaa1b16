//! Stop: an open edge whose frame is used up ends its open side.
//!
//! ```text
//! right:  log_prob(next) = log_prob(open) + log P(STOP | c, a) + log P(left frame | P, H, h)
//! left:   log_prob(P)    = log_prob(open) + log P(STOP | c, a) + log P(H | P, h) − head_paid
//! ```
//!
//! c and a are as in `join`. The left stop completes the phrase, as a complement and as an adjunct,
//! and corrects the optimistic head draw of `project`. A guide adds its score for the bracket.

use super::{Steps, complete, context, each_subcat};
use crate::chart::{Edge, EdgeId, Phase, State};
use lexhead_preprocess::{
    draw::Draw,
    symbols::{Previous, Subcat},
};

impl Steps {
    /// Ends the open side of an edge. After the right comes the left, with each of its frames;
    /// after the left, the complete phrase in each of its forms.
    #[inline]
    pub fn stop(&mut self, open: &Edge, id: EdgeId, mut emit: impl FnMut(Edge)) {
        let model = self.model.data();
        let space = &self.space;
        let cache = &mut self.cache;
        let state = open.state;
        let rule = model.grammar.production(open.state.production);
        let head = space.leaf(state.head);
        let category = model.grammar.traits(rule.parent).category;
        let next = match state.phase {
            Phase::Right => Phase::Left,
            _ => Phase::Complete,
        };
        if state.subcat != Subcat::EMPTY || (next == Phase::Complete && !state.grown && !rule.unary)
        {
            return;
        }
        // A phrase and the base phrase that is all of it are one bracket, which is rewarded once.
        let is_made = !state.grown && model.grammar.traits(rule.child).category == category;
        let Some(prospect) =
            space
                .guidance
                .prospect(head.start, category, open.extent(next), is_made)
        else {
            return;
        };
        let can_grow = || {
            space
                .guidance
                .can_grow(head.start, category, open.extent(next).widened(next))
        };
        if !(state.grown || rule.unary || can_grow()) {
            return;
        }
        let stop = cache.get(
            model,
            Draw::stop(context(&state, rule), space.leaf(state.anchor).lexeme),
        );
        let prior = match space.guidance.is_set() {
            true => {
                head.tag_prior
                    + head.word_prior
                    + if next == Phase::Left {
                        prospect.total()
                    } else {
                        prospect.above
                    }
            }
            false => open.prior,
        };
        if next == Phase::Left {
            let state = State {
                phase: Phase::Left,
                label: rule.child,
                anchor: state.head,
                previous: Previous::Start,
                verb: false,
                ..state
            };
            return each_subcat(
                model,
                space,
                cache,
                rule,
                head,
                open.extent(next),
                |subcat, log_prob| {
                    emit(Edge {
                        state: State { subcat, ..state },
                        prior,
                        ..open.after(id, stop + log_prob)
                    });
                },
            );
        }
        let Some(owed) = space
            .constraints
            .complete(open.start, open.end, category, state.owed)
        else {
            return;
        };

        for &form in &rule.forms {
            let head_owed = match rule.forms.len() {
                1 => 0.0,
                _ => cache.get(model, Draw::head(form, rule.child, head.lexeme)) - open.head_paid,
            };
            let edge = open.after(id, stop + head_owed);
            emit(Edge {
                state: complete(form, state.head, state.has_verb, owed),
                score: edge.score + prospect.own,
                prior,
                head_paid: 0.0,
                ..edge
            });
        }
    }
}
