//! From backpointers to trees.

use super::{EdgeId, Forest, Phase, Steps};
use crate::Tree;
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
        let state = self.forest()[whole.edge].state;
        let label = steps.model.data().grammar.name(state.label);
        if state.is_leaf() {
            return Tree::leaf(
                label,
                words[steps.space.leaf(state.head).token as usize].as_ref(),
            );
        }
        let [open, _] = self.parts(whole);
        let mut count = 0;
        let mut head = 0;
        self.each_child(open, &mut |_, is_head| {
            head = if is_head { count } else { head };
            count += 1;
        });
        let mut children = Vec::with_capacity(count);
        self.each_child(open, &mut |child, _| {
            children.push(self.tree(child, steps, words))
        });
        Tree::phrase(label, children, head)
    }

    /// Writes the plain tree of a complete edge without building it, so that derivations can be
    /// compared cheaply. `parent` is the label above it, if it is an only child.
    fn write_plain(
        &self,
        whole: Derivation,
        parent: Option<&str>,
        steps: &Steps,
        words: &[&str],
        out: &mut String,
    ) {
        let model = steps.model.data();
        let state = self.forest()[whole.edge].state;
        let label = model.grammar.name(state.label);
        let has_bracket = !parent.is_some_and(|parent| model.rules.is_one_phrase(parent, label));
        if has_bracket {
            out.extend(["(", model.rules.bare(label), " "]);
        }
        if state.is_leaf() {
            out.push_str(words[steps.space.leaf(state.head).token as usize]);
        } else {
            let [open, _] = self.parts(whole);
            let parent = (!self.forest()[open.edge].state.grown).then_some(label);
            self.each_child(open, &mut |child, _| {
                self.write_plain(child, parent, steps, words, out)
            });
        }
        if has_bracket {
            out.push(')');
        }
    }

    /// Visits the children of an open edge from left to right, and says which is the head.
    fn each_child(&self, step: Derivation, visit: &mut impl FnMut(Derivation, bool)) {
        let phase = self.forest()[step.edge].state.phase;
        if phase == Phase::Complete {
            return visit(step, true);
        }
        let [source, modifier] = self.parts(step);
        let is_join = modifier.edge != EdgeId::NONE;
        if is_join && phase == Phase::Left {
            visit(modifier, false);
        }
        self.each_child(source, visit);
        if is_join && phase == Phase::Right {
            visit(modifier, false);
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
