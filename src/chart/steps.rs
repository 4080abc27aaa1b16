//! Project, join and stop: the only code that scores an edge.

use super::{
    Edge, EdgeId, Leaf, Phase, Space, State,
    guidance::{Extent, Guidance},
};
use crate::model::{Model, Parts, Probabilities, Production};
use lexhead_preprocess::{
    draw::Draw,
    symbols::{Frame, Label, Lexeme, Previous, Side, Subcat},
};

/// How much a head word is expected to add, at most, to the log probability that its tag gives.
const HEAD_SLACK: f32 = 1.0;
/// The same for what a modifier's context adds to that of its word.
const WORD_SLACK: f32 = 4.0;

/// A `floor` of minus infinity drops nothing that the space allows.
///
/// No step raises an edge's `log_prob`. Only a completing stop under a guide can raise its `score`.
pub(crate) struct Steps {
    pub model: Model,
    pub cache: Probabilities,
    pub space: Space,
    /// The joins tried so far.
    pub combinations: u64,
}

impl Steps {
    pub fn new(model: &Model, cache_size: usize) -> Self {
        Self {
            model: model.clone(),
            cache: Probabilities::new(cache_size),
            space: Space {
                guidance: Guidance::new(&model.parts().grammar),
                ..Space::default()
            },
            combinations: 0,
        }
    }

    /// Adds a leaf to the space, unless it is full.
    pub fn add_leaf(&mut self, start: usize, end: usize, token: usize, lexeme: Lexeme, bonus: f32) {
        let model = self.model.parts();
        if self.space.leaves.len() < Space::MAX_LEAVES {
            self.space.leaves.push(Leaf {
                start: start as u16,
                end: end as u16,
                token: token as u32,
                lexeme,
                bonus,
                tag_prior: self.cache.get(model, Draw::tag_prior(lexeme.tag)),
                word_prior: self.cache.get(model, Draw::word(lexeme)),
                projections: u64::MAX,
            });
        }
    }

    /// The complete edge of a leaf.
    #[inline]
    pub fn seed(&self, number: u16) -> Edge {
        let leaf = self.space.leaf(number);
        let label = leaf.lexeme.tag.label();
        let has_verb = self.model.parts().grammar.traits(label).is_verb;
        let owed = self
            .space
            .constraints
            .owed(leaf.start, leaf.end)
            .unwrap_or(0);
        Edge {
            state: State {
                grown: false,
                ..complete(label, number, has_verb, owed)
            },
            start: leaf.start,
            end: leaf.end,
            score: leaf.bonus,
            log_prob: 0.0,
            prior: leaf.tag_prior + leaf.word_prior + self.space.guidance.above(leaf.start),
            head_paid: 0.0,
            source: EdgeId::NONE,
            modifier: EdgeId::NONE,
        }
    }

    /// Opens each phrase that a complete edge can head, with each frame for its right side.
    /// Edges whose merit is under `floor` may be left out.
    #[inline]
    pub fn project(&mut self, child: &Edge, id: EdgeId, floor: f32, mut emit: impl FnMut(Edge)) {
        debug_assert_eq!(child.state.phase, Phase::Complete);
        let (model, space, cache) = (self.model.parts(), &self.space, &mut self.cache);
        let State {
            label,
            head,
            has_verb,
            owed,
            ..
        } = child.state;
        let (leaf, category) = (space.leaf(head), model.grammar.traits(label).category);
        for number in model.grammar.productions_over(label) {
            let rule = model.grammar.production(number);
            if leaf.projections >> (rule.parent.0 % 64) & 1 == 0 {
                continue;
            }
            let parent = model.grammar.traits(rule.parent);
            let (extent, is_made) = (child.extent(Phase::Right), category == parent.category);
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

    /// Adds a complete edge to the open one beside it. Returns `None` if it does not fit, and
    /// may do so if the merit would be under `floor`.
    #[inline]
    pub fn join(
        &mut self,
        open: &Edge,
        open_id: EdgeId,
        modifier: &Edge,
        modifier_id: EdgeId,
        floor: f32,
    ) -> Option<Edge> {
        self.combinations += 1;
        let (model, space, cache) = (self.model.parts(), &self.space, &mut self.cache);
        let (mut state, side, label) = (open.state, open.state.side(), modifier.state.label);
        debug_assert_eq!(modifier.state.phase, Phase::Complete);
        debug_assert!(match side {
            Side::Right => open.end == modifier.start,
            Side::Left => modifier.end == open.start,
        });
        if state.owed | modifier.state.owed != 0
            || (space.filtered && !model.grammar.attaches(state.production, side, label))
        {
            return None;
        }
        let traits = model.grammar.traits(label);
        if let Some(slot) = traits.slot {
            state.subcat = state.subcat.without(slot)?;
        }
        let (head, word) = (space.leaf(state.head), space.leaf(modifier.state.head));
        let bonus = space.guidance.dependency(word.start, head.start)?;
        let (start, end) = (open.start.min(modifier.start), open.end.max(modifier.end));
        let rule = model.grammar.production(state.production);
        let parent = model.grammar.traits(rule.parent);
        let extent = Extent {
            start,
            end,
            phase: state.phase,
        };
        let prospect = space
            .guidance
            .prospect(head.start, parent.category, extent, false)?;
        state.owed = space.constraints.owed(start, end)?;
        let prior = match space.guidance.is_set() {
            true => head.tag_prior + head.word_prior + prospect.total(),
            false => open.prior,
        };

        let (frame, anchor) = (frame(&open.state, rule), space.leaf(state.anchor).lexeme);
        let score = open.score + modifier.score + bonus;
        let hope = score + prior + (word.word_prior + WORD_SLACK).min(0.0);
        if hope < floor {
            return None;
        }
        let mut log_prob = cache.get(
            model,
            Draw::modifier_label(frame, anchor, label, word.lexeme.tag),
        );
        if hope + log_prob < floor {
            return None;
        }
        log_prob += cache.get(
            model,
            Draw::modifier_word(frame, anchor, label, word.lexeme),
        );

        state.grown = true;
        if parent.is_chain {
            state.previous = traits.previous.in_chain();
            if !traits.previous.is_skipped_in_chain() {
                (state.label, state.anchor) = (label, modifier.state.head);
            }
        } else {
            state.previous = traits.previous;
            state.verb |= modifier.state.has_verb;
            state.has_verb |= modifier.state.has_verb;
        }
        Some(Edge {
            state,
            start,
            end,
            score: score + log_prob,
            log_prob: open.log_prob + modifier.log_prob + log_prob,
            prior,
            head_paid: open.head_paid,
            source: open_id,
            modifier: modifier_id,
        })
    }

    /// Ends the open side of an edge. After the right comes the left, with each of its frames;
    /// after the left, the complete phrase in each of its forms.
    #[inline]
    pub fn stop(&mut self, open: &Edge, id: EdgeId, mut emit: impl FnMut(Edge)) {
        let (model, space, cache) = (self.model.parts(), &self.space, &mut self.cache);
        let (state, rule) = (open.state, model.grammar.production(open.state.production));
        let (head, category) = (
            space.leaf(state.head),
            model.grammar.traits(rule.parent).category,
        );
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
            Draw::stop(frame(&state, rule), space.leaf(state.anchor).lexeme),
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

    /// Whether any modifier could join an open edge.
    #[inline]
    pub fn can_grow(&self, open: &Edge) -> bool {
        let grammar = &self.model.parts().grammar;
        let category = grammar
            .traits(grammar.production(open.state.production).parent)
            .category;
        let (head, extent) = (
            self.space.leaf(open.state.head).start,
            open.extent(open.state.phase),
        );
        self.space
            .guidance
            .can_grow(head, category, extent.widened(extent.phase))
    }

    /// A complete edge over the whole input as a whole tree, with the root's draws.
    pub fn finish(&mut self, root: &Edge, id: EdgeId) -> Option<Edge> {
        debug_assert_eq!((root.start, usize::from(root.end)), (0, self.space.length));
        let (model, label, head) = (
            self.model.parts(),
            root.state.label,
            self.space.leaf(root.state.head),
        );
        if root.state.owed != 0 || model.grammar.traits(label).slot.is_some() {
            return None;
        }
        let bonus = self.space.guidance.dependency(head.start, head.start)?;
        let log_prob = self
            .cache
            .get(model, Draw::top_label(label, head.lexeme.tag))
            + self.cache.get(model, Draw::top_word(label, head.lexeme));
        let mut whole = root.after(id, log_prob);
        (whole.score, whole.prior) = (whole.score + bonus, 0.0);
        Some(whole)
    }
}

#[inline]
fn complete(label: Label, head: u16, has_verb: bool, owed: u8) -> State {
    State {
        phase: Phase::Complete,
        label,
        head,
        anchor: 0,
        production: 0,
        subcat: Subcat::EMPTY,
        previous: Previous::Start,
        verb: false,
        has_verb,
        grown: true,
        owed,
    }
}

#[inline]
fn frame(state: &State, rule: &Production) -> Frame {
    Frame {
        side: state.side(),
        parent: rule.parent,
        sibling: state.label,
        subcat: state.subcat,
        previous: state.previous,
        verb: state.verb,
    }
}

/// Each frame that an edge could fill on its open side, with its log probability.
#[inline]
fn each_subcat(
    model: &Parts,
    space: &Space,
    cache: &mut Probabilities,
    rule: &Production,
    head: &Leaf,
    extent: Extent,
    mut emit: impl FnMut(Subcat, f32),
) {
    let side = if extent.phase == Phase::Right {
        Side::Right
    } else {
        Side::Left
    };
    let subcats = &rule.subcats[side as usize];
    if let [only] = subcats[..] {
        return emit(only, 0.0);
    }
    let (category, child) = (
        model.grammar.traits(rule.parent).category,
        model.grammar.traits(rule.child).unmarked,
    );
    let can_grow = space
        .guidance
        .can_grow(head.start, category, extent.widened(extent.phase));
    for &subcat in subcats {
        if subcat == Subcat::EMPTY
            || (can_grow && space.guidance.has_room(head.start, side, subcat))
        {
            emit(
                subcat,
                cache.get(
                    model,
                    Draw::subcat(side, rule.parent, child, head.lexeme, subcat),
                ),
            );
        }
    }
}
