//! The decisions that annotate a tree, in their order. Learning and annotating share it.
//!
//! All phrases get their function tags first. Then, from the root down, each phrase gets the empty
//! elements that its own shape calls for, and each child that has moved gets its trace. Last, the
//! other empty elements find their antecedents.

use super::{
    features::{Kind, key},
    flat_tree::{FlatTree, NOTHING, ROOT, hash},
};
use crate::Tree;
use lexhead_preprocess::store::Table;
use std::ops::Range;

/// The most empty elements at one place, and the most traces of one phrase.
const MOST_EMPTIES: usize = 3;
/// Bounds on the search for a trace or an antecedent, which keep the time linear.
const MOST_NODES: usize = 150;
pub(super) const MOST_LEVELS: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Question {
    FunctionTags(usize),
    Empty { parent: usize, place: usize },
    Site { filler: usize },
    Antecedent { empty: usize },
}

/// One answer to a question, or several that differ only in their class. Class 0 is "none".
pub(super) struct Answer {
    pub node: usize,
    pub place: usize,
    pub features: Range<usize>,
    pub classes: Range<usize>,
}

#[derive(Default)]
pub(super) struct Answers {
    pub list: Vec<Answer>,
    pub features: Vec<u64>,
    pub classes: Vec<u32>,
}

impl Answers {
    /// Gives `visit` each answer's place and class, with its score. `scores` has room for every class.
    pub fn score(
        &self,
        scores: &mut [i32],
        add_scores: impl Fn(&[u64], &mut [i32]),
        mut visit: impl FnMut((usize, u32), i32),
    ) {
        for (place, answer) in self.list.iter().enumerate() {
            scores.fill(0);
            add_scores(self.features_of(place), scores);
            for &class in &self.classes[answer.classes.clone()] {
                visit((place, class), scores[class as usize]);
            }
        }
    }

    pub fn features_of(&self, answer: usize) -> &[u64] {
        &self.features[self.list[answer].features.clone()]
    }

    fn clear(&mut self) {
        self.list.clear();
        self.features.clear();
        self.classes.clear();
    }

    fn add(
        &mut self,
        node: usize,
        place: usize,
        classes: impl IntoIterator<Item = u32>,
        describe: impl FnOnce(&mut Vec<u64>),
    ) {
        let (features, first) = (self.features.len(), self.classes.len());
        self.classes.extend(classes);
        if self.classes.len() > first {
            describe(&mut self.features);
            self.list.push(Answer {
                node,
                place,
                features: features..self.features.len(),
                classes: first..self.classes.len(),
            });
        }
    }
}

/// Returns an answer's place in the list, and its class.
pub(super) type Predictor<'a> = dyn FnMut(Question, &Answers) -> (usize, u32) + 'a;

/// What the treebank has: the classes, and the contexts in which each occurs.
#[derive(Clone)]
pub(super) struct Inventory {
    pub function_tags: Vec<String>,
    pub elements: Vec<Tree>,
    pub contexts: Table,
}

impl Inventory {
    /// Room for the score of each class of any question.
    pub fn scores(&self) -> Vec<i32> {
        vec![0; self.function_tags.len().max(self.elements.len()).max(2)]
    }

    fn classes(&self, context: u64, count: usize) -> impl Iterator<Item = u32> + use<'_> {
        let classes = self
            .contexts
            .get(context)
            .into_iter()
            .flat_map(|row| row.iter());
        classes
            .map(|(class, _)| class)
            .filter(move |&it| (it as usize) < count)
    }
}

pub(super) struct Decoder<'a, 'j> {
    pub flat: &'a mut FlatTree,
    pub inventory: &'a Inventory,
    pub predict: &'a mut Predictor<'j>,
    pub answers: Answers,
}

impl Decoder<'_, '_> {
    pub fn find_function_tags(&mut self) {
        let known = self.inventory;
        for node in ROOT..self.flat.nodes.len() {
            let own = &self.flat[node];
            let mut classes = known
                .classes(self.flat.as_phrase(node), known.function_tags.len())
                .peekable();
            if own.children.is_empty() || classes.peek().is_none() {
                continue;
            }
            self.answers
                .add(node, 0, [0].into_iter().chain(classes), |out| {
                    self.flat.function_tag_features(node, out)
                });
            if let Some((_, _, class)) = self.ask(Question::FunctionTags(node)) {
                let own = &mut self.flat.nodes[node];
                (own.class, own.function_tags) =
                    (class, hash(&known.function_tags[class as usize]));
            }
        }
    }

    pub fn find_empty_elements(&mut self) {
        if self.inventory.elements.len() <= 1 {
            return;
        }
        let real = self.flat.nodes.len();
        for node in ROOT..real {
            let children = self.flat[node].children.clone();
            for place in self.flat[node].places() {
                self.fill(node, place);
            }
            let empties = self.flat[node].empties.clone();
            for filler in empties.into_iter().chain(children) {
                self.find_traces(filler);
            }
        }
        for empty in real..self.flat.nodes.len() {
            if !self.flat[empty].is_moved {
                self.find_antecedent(empty);
            }
        }
    }

    /// The chosen answer's node, place and class, unless that is "none".
    fn ask(&mut self, question: Question) -> Option<(usize, usize, u32)> {
        let mut chosen = None;
        if self.answers.classes.len() > 1 {
            let (index, class) = (self.predict)(question, &self.answers);
            let answer = &self.answers.list[index];
            if class != 0 {
                chosen = Some((answer.node, answer.place, class));
            }
        }
        self.answers.clear();
        chosen
    }

    fn fill(&mut self, parent: usize, place: usize) {
        let known = self.inventory;
        let context = self.flat.as_place(parent, place);
        for _ in 0..MOST_EMPTIES {
            let mut classes = known.classes(context, known.elements.len()).peekable();
            if classes.peek().is_none() {
                return;
            }
            self.answers
                .add(parent, place, [0].into_iter().chain(classes), |out| {
                    self.flat.empty_features(parent, place, out)
                });
            let Some((_, _, class)) = self.ask(Question::Empty { parent, place }) else {
                return;
            };
            self.flat.add_empty(
                parent,
                place,
                class,
                &known.elements[class as usize],
                NOTHING,
            );
        }
    }

    fn find_traces(&mut self, filler: usize) {
        let (known, mut earlier) = (self.inventory, NOTHING);
        let Some(levels) = known
            .classes(self.flat.as_filler(filler), MOST_LEVELS)
            .max()
        else {
            return;
        };
        for traces in 0..MOST_EMPTIES {
            let flat = &*self.flat;
            let (moved, last) = (&flat[filler], &flat[earlier]);
            let top = flat
                .ancestry(filler)
                .take(1 + levels as usize)
                .last()
                .unwrap_or(filler);
            let is_within = |&node: &usize| {
                flat.nodes
                    .get(node)
                    .is_some_and(|it| !it.is_empty && it.start < flat[top].end)
            };
            for node in (top..).take(MOST_NODES).take_while(is_within) {
                let own = &flat[node];
                let is_inside = node >= filler && own.start < moved.end;
                if is_inside {
                    continue;
                }
                for place in own.places().take(MOST_NODES) {
                    let start = own
                        .children
                        .get(place)
                        .map_or(own.end, |&it| flat[it].start);
                    if earlier == NOTHING || start > last.start {
                        let classes =
                            known.classes(flat.as_site(filler, node, place), known.elements.len());
                        self.answers.add(node, place, classes, |out| {
                            flat.site_features(filler, earlier, node, place, out)
                        });
                    }
                }
            }
            self.answers.add(NOTHING, 0, [0], |out| {
                flat.no_site_features(filler, traces, out)
            });
            let Some((parent, place, class)) = self.ask(Question::Site { filler }) else {
                return;
            };
            self.flat.add_empty(
                parent,
                place,
                class,
                &known.elements[class as usize],
                filler,
            );
            earlier = self.flat.nodes.len() - 1;
        }
    }

    /// The candidates are the children of the nodes above it.
    fn find_antecedent(&mut self, empty: usize) {
        let (flat, known) = (&*self.flat, self.inventory);
        let line = Vec::from_iter(flat.ancestry(empty).take(MOST_LEVELS));
        let children = line[1..]
            .iter()
            .flat_map(|&it| flat[it].children.iter().chain(&flat[it].empties));
        let is_candidate = |other: &usize| {
            let mut chain = std::iter::successors(Some(*other), |&it| Some(flat[it].antecedent));
            known
                .contexts
                .get(key(
                    Kind::StandsFor,
                    &[flat[empty].function_tags, flat[*other].category],
                ))
                .is_some()
                && !line.contains(other)
                && chain.find(|&it| it == NOTHING || it == empty) == Some(NOTHING)
        };
        for (rank, other) in children
            .copied()
            .take(MOST_NODES)
            .filter(is_candidate)
            .enumerate()
        {
            self.answers.add(other, 0, [1], |out| {
                flat.antecedent_features(empty, other, rank, out)
            });
        }
        self.answers.add(NOTHING, 0, [0], |out| {
            flat.antecedent_features(empty, NOTHING, 0, out)
        });
        if let Some((other, ..)) = self.ask(Question::Antecedent { empty }) {
            self.flat.nodes[empty].antecedent = other;
        }
    }
}

/// The contexts under which the inventory lists classes.
impl FlatTree {
    /// Which function tags a phrase may have.
    pub fn as_phrase(&self, node: usize) -> u64 {
        key(
            Kind::FunctionTagsOf,
            &[self[node].category, self[self[node].parent].category],
        )
    }

    /// Which empty elements a place may call for.
    pub fn as_place(&self, parent: usize, place: usize) -> u64 {
        let [left, right] = self.around(parent, place).map(|it| self[it].category);
        key(Kind::EmptyAt, &[self[parent].category, left, right])
    }

    /// How many levels up a moved phrase's trace may be.
    pub fn as_filler(&self, filler: usize) -> u64 {
        let own = &self[filler];
        key(
            Kind::Reach,
            &[own.category, own.function_tags, self[own.parent].category],
        )
    }

    /// Which traces of that phrase a place may hold.
    pub fn as_site(&self, filler: usize, parent: usize, place: usize) -> u64 {
        let [left, _] = self.around(parent, place);
        let is_before = self[parent].start < self[filler].start;
        key(
            Kind::TraceAt,
            &[
                self[filler].category,
                self[parent].category,
                self[left].category,
                is_before.into(),
            ],
        )
    }
}
