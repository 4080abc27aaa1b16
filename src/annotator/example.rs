//! A treebank's tree as a training example: the plain tree, and the right answers to the decoder's questions.

use super::{
    decoder::{Answers, Question},
    flat_tree::{FlatTree, NOTHING, ROOT, function_tags_of, hash},
};
use crate::Tree;
use compact_str::CompactString;
use lexhead_preprocess::{Pack, Rules, rules::split_index, spelling::respell};

pub(super) struct Example {
    plain: Tree,
    pub words: Vec<CompactString>,
    /// The function tags of each real node, by its number in the flat tree.
    pub function_tags: Vec<CompactString>,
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
        for (number, &node) in (ROOT..).zip(real.iter().chain(&empty)) {
            numbers[node] = number;
        }

        let (mut places, mut counts) = (vec![0; placed.len()], vec![0; placed.len()]);
        for (node, own) in placed.iter().enumerate() {
            if let Some(parent) = own.parent {
                places[node] = counts[parent];
                counts[parent] += usize::from(!own.words.is_empty());
            }
        }
        let phrase_function_tags = |tree: &Tree| {
            if tree.is_leaf() {
                "".into()
            } else {
                function_tags_of(tree.label(), rules)
            }
        };
        let function_tags = real.iter().map(|&it| phrase_function_tags(placed[it].tree));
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
            function_tags: std::iter::once("".into()).chain(function_tags).collect(),
            empties: empties.collect(),
            plain,
            words,
        })
    }

    pub fn flat(&self, rules: &Rules) -> FlatTree {
        FlatTree::new(&self.plain, &self.words, rules)
    }

    /// The flat tree as it should end.
    pub fn solution(&self, rules: &Rules) -> FlatTree {
        let mut flat = self.flat(rules);
        for (node, function_tags) in flat.nodes.iter_mut().zip(&self.function_tags) {
            if !function_tags.is_empty() {
                node.function_tags = hash(function_tags);
            }
        }
        for it in &self.empties {
            flat.add_empty(it.parent, it.place, it.class, &it.element, it.antecedent);
        }
        flat
    }

    /// The right answer, unless it is not among these. `found` holds the example's number for each
    /// empty element of the flat tree, and grows with it.
    pub fn answer(
        &self,
        question: Question,
        answers: &Answers,
        classes: &[String],
        found: &mut Vec<usize>,
    ) -> Option<(usize, u32)> {
        let real = self.function_tags.len();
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
        let mut missing = self
            .empties
            .iter()
            .enumerate()
            .filter(|(at, it)| it.class != 0 && !found.contains(at));
        let (next, (no_node, no_place)) = match question {
            Question::FunctionTags(node) => {
                let class = classes
                    .iter()
                    .position(|it| *it == self.function_tags[node])?;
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
            return find(no_node, no_place, 0);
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
