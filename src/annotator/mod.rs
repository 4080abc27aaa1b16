//! Putting function tags and empty elements into a finished tree.
//!
//! A `sketch` of the tree goes through the questions of `walk`, and a perceptron answers each by
//! its `features`. `learn` finds the weights from a treebank's `example`s. See `docs/annotation.md`.

mod drawing;
mod example;
mod features;
mod learn;
mod sketch;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use learn::learn;

use crate::{Tree, perceptron};
use drawing::Drawing;
use lexhead_preprocess::{Pack, Rules, spelling::respell, store::Table};
use serde::{Deserialize, Serialize};
use sketch::{ROOT, Sketch, hash, marks_of};
use walk::{Answers, Inventory, Walk};

const VERSION: u32 = 1;

/// The classes. The first of each list is "none".
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    version: u32,
    /// Such as `-LOC-PRD`.
    marks: Vec<String>,
    /// Such as `(NP-SBJ (-NONE- *T*))`.
    elements: Vec<String>,
}

impl Header {
    fn inventory(&self, contexts: Table) -> Option<Inventory> {
        let read = |text: &String| text.parse().ok();
        let elements =
            std::iter::once(Some(Tree::leaf("", ""))).chain(self.elements.iter().skip(1).map(read));
        (self.version == VERSION && !self.marks.is_empty()).then_some(Inventory {
            marks: self.marks.clone(),
            elements: elements.collect::<Option<_>>()?,
            contexts,
        })
    }
}

pub(crate) struct Annotator {
    inventory: Inventory,
    weights: Table,
}

/// A tree with its function tags, if those were wanted, and the same with its empty elements.
pub(crate) struct Annotated {
    pub tagged: Option<Tree>,
    pub traced: Option<Tree>,
}

impl Annotator {
    pub fn new(header: &Header, contexts: Table, weights: Table) -> Option<Self> {
        Some(Self {
            inventory: header.inventory(contexts)?,
            weights,
        })
    }

    pub fn knows_function_tags(&self) -> bool {
        self.inventory.marks.len() > 1
    }

    pub fn knows_traces(&self) -> bool {
        self.inventory.elements.len() > 1
    }

    /// `tree` has heads and no empty elements. If it has function tags already, it keeps them.
    pub fn annotate(
        &self,
        tree: &Tree,
        rules: &Rules,
        function_tags: bool,
        traces: bool,
    ) -> Annotated {
        let mut words = Vec::from_iter(tree.words().map(Into::into));
        respell(&Pack::english().quotes, &mut words);
        let mut sketch = Sketch::new(tree, &words, rules);
        let is_tagged = rules.annotation_of(tree).function_tags;
        for (node, own) in sketch.nodes[ROOT..]
            .iter_mut()
            .zip(tree.nodes())
            .filter(|_| is_tagged)
        {
            let marks = marks_of(own.label(), rules);
            node.marks = if marks.is_empty() { 0 } else { hash(&marks) };
        }

        let mut scores = self.inventory.scores();
        let mut judge = |_, answers: &Answers| {
            let mut best = ((0, 0), i32::MIN);
            let add_scores = |features: &[u64], scores: &mut [i32]| {
                perceptron::add_scores(&self.weights, features, scores)
            };
            answers.score(&mut scores, add_scores, |answer, score| {
                if score > best.1 {
                    best = (answer, score);
                }
            });
            best.0
        };
        let mut walk = Walk {
            sketch: &mut sketch,
            inventory: &self.inventory,
            judge: &mut judge,
            answers: Answers::default(),
        };
        if !is_tagged {
            walk.find_function_tags();
        }
        if traces {
            walk.find_empty_elements();
        }
        let draw = |elements| {
            let marks = (function_tags && !is_tagged).then_some(&self.inventory.marks[..]);
            Drawing {
                rules,
                sketch: &sketch,
                marks,
                elements,
                has_function_tags: function_tags,
            }
            .draw(tree)
        };
        Annotated {
            tagged: function_tags.then(|| draw(None)),
            traced: traces.then(|| draw(Some(&self.inventory.elements))),
        }
    }
}
