//! A tree while it is being annotated: its real nodes, parents first, and then its empty elements.

use crate::Tree;
use compact_str::CompactString;
use lexhead_preprocess::{Rules, draw::scramble, rules::category};

/// Node 0 stands for a node that there is not, so that features need no cases.
pub(super) const NOTHING: usize = 0;
pub(super) const ROOT: usize = 1;

/// Labels and words are kept as hashes.
#[derive(Clone, Default)]
pub(super) struct Node {
    pub category: u64,
    /// Its function tags, once they are known; of an empty element, all of it.
    pub function_tags: u64,
    /// The class of its function tags or, of an empty element, its own.
    pub class: u32,
    pub parent: usize,
    /// How many real sisters come before it.
    pub place: usize,
    pub children: Vec<usize>,
    pub empties: Vec<usize>,
    /// The nearest real sisters that are not punctuation.
    pub left: usize,
    pub right: usize,
    pub head_child: usize,
    /// The first phrase after the head child, such as a preposition's object.
    pub inner: usize,
    /// The leaf that heads it, when auxiliaries are passed over.
    pub content: usize,
    /// Of the head word: itself in lower case, its tag, and its last letters.
    pub word: u64,
    pub tag: u64,
    pub ending: u64,
    /// Its children's categories.
    pub rule: u64,
    /// The indices of its first word and of the word after it.
    pub start: usize,
    pub end: usize,
    pub is_punctuation: bool,
    pub is_empty: bool,
    /// Whether it is an empty element that was found from its antecedent.
    pub is_moved: bool,
    pub antecedent: usize,
}

impl Node {
    /// The places before, between and after a phrase's children. A leaf has none.
    pub fn places(&self) -> std::ops::Range<usize> {
        0..self.children.len() + usize::from(!self.children.is_empty())
    }
}

pub(super) struct FlatTree {
    pub nodes: Vec<Node>,
    pub leaves: Vec<usize>,
}

pub(super) fn hash(text: &str) -> u64 {
    scramble(text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    }))
}

/// What a label has after its category, without indices.
pub(super) fn function_tags_of(label: &str, rules: &Rules) -> CompactString {
    rules.without_indices(label)[rules.category(label).len()..].into()
}

impl std::ops::Index<usize> for FlatTree {
    type Output = Node;

    fn index(&self, node: usize) -> &Node {
        &self.nodes[node]
    }
}

impl FlatTree {
    /// `tree` has heads and no empty elements, and `words` are its own as the treebank spells them.
    pub fn new(tree: &Tree, words: &[CompactString], rules: &Rules) -> Self {
        let mut flat = Self {
            nodes: vec![Node::default()],
            leaves: Vec::new(),
        };
        flat.add(tree, NOTHING, 0, words, rules);
        flat
    }

    fn add(
        &mut self,
        tree: &Tree,
        parent: usize,
        place: usize,
        words: &[CompactString],
        rules: &Rules,
    ) -> usize {
        let (own, start) = (self.nodes.len(), self.leaves.len());
        let category = hash(rules.category(tree.label()));
        let mut node = Node {
            category,
            parent,
            place,
            start,
            ..Node::default()
        };
        self.nodes.push(Node::default());
        if tree.is_leaf() {
            let word = words[start].to_lowercase();
            let cut = word
                .char_indices()
                .nth_back(2)
                .map_or(0, |(offset, _)| offset);
            (node.word, node.ending, node.tag) = (hash(&word), hash(&word[cut..]), category);
            (node.content, node.is_punctuation) = (own, rules.is_punctuation(tree.label()));
            self.leaves.push(own);
        } else {
            let children = tree.children().iter().enumerate();
            node.children = children
                .map(|(place, it)| self.add(it, own, place, words, rules))
                .collect();
            self.relate(&mut node, tree.head());
        }
        node.end = self.leaves.len();
        self.nodes[own] = node;
        own
    }

    fn relate(&mut self, node: &mut Node, head: usize) {
        let mut left = NOTHING;
        for &child in &node.children {
            self.nodes[child].left = left;
            if !self[child].is_punctuation {
                node.rule = scramble(node.rule ^ self[child].category);
                left = child;
            }
        }
        let mut right = NOTHING;
        for &child in node.children.iter().rev() {
            self.nodes[child].right = right;
            right = if self[child].is_punctuation {
                right
            } else {
                child
            };
        }
        node.head_child = node.children[head];
        let after = || node.children[head + 1..].iter().copied();
        node.inner = after()
            .find(|&it| !self[it].children.is_empty())
            .unwrap_or(NOTHING);
        let head = &self[node.head_child];
        let main =
            after().find(|&it| head.children.is_empty() && self[it].category == node.category);
        node.content = main.map_or(head.content, |it| self[it].content);
        (node.word, node.tag, node.ending) = (head.word, head.tag, head.ending);
    }

    /// The leaf of a word, or nothing past the sentence's ends.
    pub fn leaf(&self, word: usize) -> &Node {
        &self[self.leaves.get(word).copied().unwrap_or(NOTHING)]
    }

    /// The node itself, its parent, and so on.
    pub fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&it| Some(self[it].parent))
            .take_while(|&it| it != NOTHING)
    }

    /// Whether a real node is another, or lies above it.
    pub fn dominates(&self, node: usize, other: usize) -> bool {
        let other = if self[other].is_empty {
            self[other].parent
        } else {
            other
        };
        node <= other && self[other].start < self[node].end
    }

    /// The real nodes on both sides of a place among a phrase's children, past any punctuation.
    pub fn around(&self, parent: usize, place: usize) -> [usize; 2] {
        let child = |place: usize| self[parent].children.get(place).copied().unwrap_or(NOTHING);
        let (left, right) = (child(place.wrapping_sub(1)), child(place));
        [
            if self[left].is_punctuation {
                self[left].left
            } else {
                left
            },
            if self[right].is_punctuation {
                self[right].right
            } else {
                right
            },
        ]
    }

    /// The empty elements at such a place.
    pub fn empties_at(&self, parent: usize, place: usize) -> impl Iterator<Item = &Node> {
        self[parent]
            .empties
            .iter()
            .map(|&it| &self[it])
            .filter(move |it| it.place == place)
    }

    pub fn add_empty(
        &mut self,
        parent: usize,
        place: usize,
        class: u32,
        element: &Tree,
        antecedent: usize,
    ) {
        let sisters = &self[parent].children;
        let start = sisters
            .get(place)
            .map_or(self[parent].end, |&it| self[it].start);
        let [left, right] = self.around(parent, place);
        let word = hash(element.words().last().unwrap_or(""));
        self.nodes.push(Node {
            category: hash(category(element.label())),
            function_tags: scramble(word ^ hash(element.label())),
            class,
            parent,
            place,
            left,
            right,
            word,
            start,
            end: start,
            is_empty: true,
            is_moved: antecedent != NOTHING,
            antecedent,
            ..Node::default()
        });
        let empty = self.nodes.len() - 1;
        self.nodes[parent].empties.push(empty);
    }
}
