//! Project, join and stop: the only code that scores an edge.

mod join;
mod project;
mod stop;

use super::{
    Edge, EdgeId, Leaf, Phase, Space, State,
    guidance::{Extent, Guidance},
};
use crate::model::{Model, ModelData, Probabilities, Production};
use lexhead_preprocess::{
    context::ModifierContext,
    draw::Draw,
    symbols::{Label, Lexeme, Previous, Side, Subcat},
};

/// The inference rules of the chart, over one input.
///
/// A `floor` is a beam threshold on merit. Minus infinity drops nothing that the space allows.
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
                guidance: Guidance::new(&model.data().grammar),
                ..Space::default()
            },
            combinations: 0,
        }
    }

    /// Adds a leaf to the space, unless it is full.
    pub fn add_leaf(&mut self, start: usize, end: usize, token: usize, lexeme: Lexeme, bonus: f32) {
        let model = self.model.data();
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
        let has_verb = self.model.data().grammar.traits(label).is_verb;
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

    /// Whether any modifier could join an open edge.
    #[inline]
    pub fn can_grow(&self, open: &Edge) -> bool {
        let grammar = &self.model.data().grammar;
        let category = grammar
            .traits(grammar.production(open.state.production).parent)
            .category;
        let head = self.space.leaf(open.state.head).start;
        let extent = open.extent(open.state.phase);
        self.space
            .guidance
            .can_grow(head, category, extent.widened(extent.phase))
    }

    /// A complete edge over the whole input as a whole tree: it adds log P(label, tag) and
    /// log P(word | label, tag) for the root.
    pub fn finish(&mut self, root: &Edge, id: EdgeId) -> Option<Edge> {
        debug_assert_eq!((root.start, usize::from(root.end)), (0, self.space.length));
        let model = self.model.data();
        let label = root.state.label;
        let head = self.space.leaf(root.state.head);
        let is_allowed = self
            .space
            .roots
            .as_ref()
            .is_none_or(|roots| roots.contains(&label));
        if !is_allowed || root.state.owed != 0 || model.grammar.traits(label).slot.is_some() {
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
fn context(state: &State, rule: &Production) -> ModifierContext {
    ModifierContext {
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
    model: &ModelData,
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
    let category = model.grammar.traits(rule.parent).category;
    let child = model.grammar.traits(rule.child).unmarked;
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
