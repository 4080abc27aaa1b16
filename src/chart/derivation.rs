//! From backpointers to trees.

use super::{EdgeId, Forest, Phase, Steps};
use crate::{Tree, model::Grammar};
use bumpalo::collections::String;

/// The `rank`-th best way of deriving an edge, counted from 0.
#[derive(Clone, Copy)]
pub(crate) struct Derivation {
    pub edge: EdgeId,
    pub rank: u32,
}

impl Derivation {
    pub fn best(edge: EdgeId) -> Self {
        Self { edge, rank: 0 }
    }
}

/// Something that can take derivations apart: a forest knows the best of each edge, and a
/// [`KBest`](super::KBest) the others too. In each method, `words` spells the input's words.
pub(crate) trait Derivations {
    fn forest(&self) -> &Forest;

    /// The derivations of the source and the modifier.
    fn parts(&self, derivation: Derivation) -> [Derivation; 2];

    /// The tree of a complete edge, in the model's labels.
    fn tree(&self, whole: Derivation, steps: &Steps, words: &[impl AsRef<str>]) -> Tree {
        self.build::<false>(whole, steps, words)
    }

    /// A derivation's tree as a treebank has it, without the model's own labels.
    fn plain_tree(&self, whole: Derivation, steps: &Steps, words: &[impl AsRef<str>]) -> Tree {
        self.build::<true>(whole, steps, words)
    }

    fn build<const IS_PLAIN: bool>(
        &self,
        mut whole: Derivation,
        steps: &Steps,
        words: &[impl AsRef<str>],
    ) -> Tree {
        let grammar = &steps.model.data().grammar;
        if IS_PLAIN {
            whole = self.below_wrapper(whole, grammar);
        }
        let state = self.forest()[whole.edge].state;
        let label = if IS_PLAIN {
            grammar.plain_name(state.label)
        } else {
            grammar.name(state.label)
        };
        if state.is_leaf() {
            let word = &words[steps.space.leaf(state.head).token as usize];
            return Tree::leaf(label, word.as_ref());
        }
        let [open, _] = self.parts(whole);
        let (mut step, mut count, mut head) = (open, 1, 0);
        while let phase @ (Phase::Left | Phase::Right) = self.forest()[step.edge].state.phase {
            let [source, modifier] = self.parts(step);
            let joined = usize::from(modifier.edge != EdgeId::NONE);
            count += joined;
            head += if phase == Phase::Left { joined } else { 0 };
            step = source;
        }
        let mut children = Vec::with_capacity(count);
        self.each_child(open, &mut |child| {
            children.push(self.build::<IS_PLAIN>(child, steps, words))
        });
        Tree::phrase(label, children, head)
    }

    /// A complete edge or, if a treebank has one bracket for it and its only child, that child.
    #[inline]
    fn below_wrapper(&self, whole: Derivation, grammar: &Grammar) -> Derivation {
        let state = |derivation: Derivation| &self.forest()[derivation.edge].state;
        if state(whole).is_leaf() {
            return whole;
        }
        let [open, _] = self.parts(whole);
        if !state(open).grown && grammar.is_one_phrase(state(whole).label, state(open).label) {
            self.parts(self.parts(open)[0])[0]
        } else {
            whole
        }
    }

    /// Writes the plain tree of a complete edge without building it, so that derivations can be
    /// compared cheaply.
    fn write_plain(&self, whole: Derivation, steps: &Steps, words: &[&str], out: &mut String) {
        let grammar = &steps.model.data().grammar;
        let whole = self.below_wrapper(whole, grammar);
        let state = self.forest()[whole.edge].state;
        out.push('(');
        out.push_str(grammar.plain_name(state.label));
        out.push(' ');
        if state.is_leaf() {
            out.push_str(words[steps.space.leaf(state.head).token as usize]);
        } else {
            let [open, _] = self.parts(whole);
            self.each_child(open, &mut |child| {
                self.write_plain(child, steps, words, out)
            });
        }
        out.push(')');
    }

    /// Visits the children of an open edge from left to right.
    fn each_child(&self, step: Derivation, visit: &mut impl FnMut(Derivation)) {
        let phase = self.forest()[step.edge].state.phase;
        if phase == Phase::Complete {
            return visit(step);
        }
        let [source, modifier] = self.parts(step);
        let is_join = modifier.edge != EdgeId::NONE;
        if is_join && phase == Phase::Left {
            visit(modifier);
        }
        self.each_child(source, visit);
        if is_join && phase == Phase::Right {
            visit(modifier);
        }
    }
}

impl Derivations for Forest {
    fn forest(&self) -> &Forest {
        self
    }

    fn parts(&self, derivation: Derivation) -> [Derivation; 2] {
        debug_assert_eq!(derivation.rank, 0);
        let edge = &self[derivation.edge];
        [edge.source, edge.modifier].map(Derivation::best)
    }
}
