//! A treebank's tree as an exercise: the plain tree, and the right answers to the walk's questions.

use super::{
    sketch::{NOTHING, ROOT, Sketch, hash, marks_of},
    walk::{Answers, Question},
};
use crate::Tree;
use compact_str::CompactString;
use lexhead_preprocess::{Pack, Rules, rules::split_index, spelling::respell};

pub(super) struct Example {
    plain: Tree,
    words: Vec<CompactString>,
    /// The function tags of each real node, by its number in the sketch.
    pub marks: Vec<CompactString>,
    /// Their numbers go on from those of the real nodes.
    pub empties: Vec<Empty>,
}

pub(super) struct Empty {
    pub parent: usize,
    pub place: usize,
    /// Without indices.
    pub element: Tree,
    pub antecedent: usize,
    /// 0 for an element that is too rare to learn.
    pub class: u32,
    pub is_moved: bool,
}

impl Example {
    pub fn new(tree: &Tree, rules: &Rules) -> Option<Self> {
        let plain = rules.simplify(tree)?;
        let placed = rules.place(tree);
        let real = Vec::from_iter((0..placed.len()).filter(|&it| !placed[it].words.is_empty()));
        // The plain tree lacks the wrappers, which come first.
        let real = &real[real.len() - plain.nodes().count()..];
        let empty = (0..placed.len())
            .filter(|&it| placed[it].is_empty_element && placed[it].parent >= Some(real[0]));
        let empty = Vec::from_iter(empty);
        let mut numbers = vec![NOTHING; placed.len()];
        (ROOT..)
            .zip(real.iter().chain(&empty))
            .for_each(|(number, &it)| numbers[it] = number);

        let (mut places, mut counts) = (vec![0; placed.len()], vec![0; placed.len()]);
        for (node, parent) in
            (placed.iter().enumerate()).filter_map(|(at, it)| Some((at, it.parent?)))
        {
            places[node] = counts[parent];
            counts[parent] += usize::from(!placed[node].words.is_empty());
        }
        let phrase_marks = |tree: &Tree| {
            if tree.is_leaf() {
                "".into()
            } else {
                marks_of(tree.label(), rules)
            }
        };
        let marks = real.iter().map(|&it| phrase_marks(placed[it].tree));
        let empties = empty.iter().map(|&it| Empty {
            parent: placed[it].parent.map_or(NOTHING, |parent| numbers[parent]),
            place: places[it],
            element: unindexed(placed[it].tree, rules),
            antecedent: placed[it]
                .antecedent
                .filter(|&it| !placed[it].tree.is_leaf())
                .map_or(NOTHING, |it| numbers[it]),
            class: 0,
            is_moved: false,
        });
        let mut words = Vec::from_iter(plain.words().map(Into::into));
        respell(&Pack::english().quotes, &mut words);
        Some(Self {
            marks: std::iter::once("".into()).chain(marks).collect(),
            empties: empties.collect(),
            plain,
            words,
        })
    }

    pub fn sketch(&self, rules: &Rules) -> Sketch {
        Sketch::new(&self.plain, &self.words, rules)
    }

    /// The sketch as it should end.
    pub fn solution(&self, rules: &Rules) -> Sketch {
        let mut sketch = self.sketch(rules);
        for (node, marks) in sketch
            .nodes
            .iter_mut()
            .zip(&self.marks)
            .filter(|it| !it.1.is_empty())
        {
            node.marks = hash(marks);
        }
        for it in &self.empties {
            sketch.add_empty(it.parent, it.place, it.class, &it.element, it.antecedent);
        }
        sketch
    }

    /// The right answer, unless it is not among these. `found` holds the example's number for each
    /// empty element of the sketch, and grows with it.
    pub fn answer(
        &self,
        question: Question,
        answers: &Answers,
        classes: &[String],
        found: &mut Vec<usize>,
    ) -> Option<(usize, u32)> {
        let real = self.marks.len();
        let number = |node: usize| {
            if node < real {
                node
            } else {
                real + found[node - real]
            }
        };
        let find = |node: usize, place: usize, class: u32| {
            let mut list = answers.list.iter();
            let at = list.position(|it| (number(it.node), it.place) == (node, place))?;
            answers.classes[answers.list[at].classes.clone()]
                .contains(&class)
                .then_some((at, class))
        };
        let mut missing = (self.empties.iter().enumerate())
            .filter(|(at, it)| it.class != 0 && !found.contains(at));
        let (next, none) = match question {
            Question::Marks(node) => {
                let class = classes.iter().position(|it| *it == self.marks[node])?;
                return find(node, 0, class as u32);
            }
            Question::Antecedent { empty } => {
                let antecedent = self.empties[found[empty - real]].antecedent;
                return find(antecedent, 0, u32::from(antecedent != NOTHING));
            }
            Question::Empty { parent, place } => (
                missing.find(|(_, it)| !it.is_moved && (it.parent, it.place) == (parent, place)),
                (parent, place),
            ),
            Question::Site { filler } => (
                missing.find(|(_, it)| it.is_moved && it.antecedent == number(filler)),
                (NOTHING, 0),
            ),
        };
        let Some((at, empty)) = next else {
            return find(none.0, none.1, 0);
        };
        find(empty.parent, empty.place, empty.class).inspect(|_| found.push(at))
    }
}

fn unindexed(element: &Tree, rules: &Rules) -> Tree {
    match element.word() {
        Some(word) => Tree::leaf(element.label(), split_index(word).0),
        None => {
            let children = element
                .children()
                .iter()
                .map(|it| unindexed(it, rules))
                .collect();
            Tree::phrase(&rules.without_indices(element.label()), children, 0)
        }
    }
}
