//! A tree as a derivation in a lexicalised tree-adjoining grammar.

use crate::{Candidate, Tree};
use hashbrown::HashMap;
use lexhead_preprocess::rules::COMPLEMENT;
use std::fmt;

/// A node of an elementary tree. `Display` marks the anchor `◇`, sites `↓` and the foot `*`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// The tag of the tree's word.
    Anchor(String),
    /// Where a complement is substituted.
    Site(String),
    /// Where an auxiliary tree takes in the phrase that it adjoins to.
    Foot(String),
    /// An inner node.
    #[non_exhaustive]
    Phrase {
        /// Its label.
        label: String,
        /// From left to right.
        children: Vec<Node>,
        /// The place of the head among the children.
        head: usize,
    },
}

/// A way of joining one elementary tree to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The tree fills a site.
    Substitution,
    /// The tree takes a node's place, and that node goes to its foot.
    Adjunction,
    /// The tree becomes a child of a flat phrase, after this many of the node's own children.
    SisterAdjunction(usize),
}

/// A Gorn address: the numbers, from 1, of the children that lead down from the root.
/// `Display` joins them with dots, and gives `0` for the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address(pub Vec<usize>);

/// How one elementary tree is joined to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The index of the word that anchors the other tree.
    pub host: usize,
    /// How it is joined.
    pub operation: Operation,
    /// Where in the other tree.
    pub address: Address,
}

/// One word's part in a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The word.
    pub word: String,
    /// The elementary tree that it anchors.
    pub tree: Node,
    /// Where its tree is joined to another; `None` for the root of the derivation.
    pub link: Option<Link>,
}

/// An elementary tree for each word, and the derivation tree that their links form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    steps: Vec<Step>,
    root: usize,
}

impl Derivation {
    /// Cuts a candidate's tree at its heads and complements.
    pub fn of(candidate: &Candidate) -> Self {
        let mut is_complement = vec![false; candidate.derivation.leaves().count()];
        for phrase in candidate.derivation.constituents() {
            is_complement[phrase.head] |= phrase.label.ends_with(COMPLEMENT);
        }
        let mut cutter = Cutter {
            steps: Vec::new(),
            is_complement,
        };
        let whole = cutter.cut(&candidate.tree);
        let root = cutter.finish(whole);
        let steps = cutter.steps;
        Self { steps, root }
    }

    /// Each word's step, in the order of the words.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The index of the word whose tree all others end up in.
    pub fn root(&self) -> usize {
        self.root
    }

    /// Carries out every substitution and adjunction.
    pub fn compose(&self) -> Tree {
        let mut attachments = Attachments::new();
        for (word, step) in self.steps.iter().enumerate() {
            if let Some(link) = &step.link {
                let here = attachments.entry((link.host, link.address.clone()));
                here.or_default().push((link.operation, word));
            }
        }
        self.derive(self.root, None, &attachments)
    }

    fn derive(&self, word: usize, mut foot: Option<Tree>, attachments: &Attachments) -> Tree {
        let mut place = (word, Address::default());
        self.expand(&self.steps[word].tree, &mut place, &mut foot, attachments)
    }

    fn expand(
        &self,
        node: &Node,
        place: &mut (usize, Address),
        foot: &mut Option<Tree>,
        attachments: &Attachments,
    ) -> Tree {
        let here = attachments.get(&*place).map_or(&[][..], Vec::as_slice);
        let by = |wanted: Operation| {
            here.iter()
                .filter_map(move |&(operation, word)| (operation == wanted).then_some(word))
        };
        let derived = |word| self.derive(word, None, attachments);
        let (label, children, head) = match node {
            Node::Anchor(tag) => return Tree::leaf(tag, &self.steps[place.0].word),
            Node::Foot(_) => return foot.take().expect("auxiliary trees are adjoined"),
            Node::Site(_) => {
                return derived(
                    by(Operation::Substitution)
                        .next()
                        .expect("sites are filled"),
                );
            }
            Node::Phrase {
                label,
                children,
                head,
            } => (label, children, *head),
        };
        let mut all = Vec::from_iter(by(Operation::SisterAdjunction(0)).map(derived));
        let mut new_head = 0;
        for (child, number) in children.iter().zip(1..) {
            if number == head + 1 {
                new_head = all.len();
            }
            place.1.0.push(number);
            all.push(self.expand(child, place, foot, attachments));
            place.1.0.pop();
            all.extend(by(Operation::SisterAdjunction(number)).map(derived));
        }
        let phrase = Tree::phrase(label, all, new_head);
        match by(Operation::Adjunction).next() {
            Some(word) => self.derive(word, Some(phrase), attachments),
            None => phrase,
        }
    }
}

/// What is joined at each address of each word's tree.
type Attachments = HashMap<(usize, Address), Vec<(Operation, usize)>>;

struct Cutter {
    steps: Vec<Step>,
    is_complement: Vec<bool>,
}

/// The part of an elementary tree that is below some node of its spine.
struct Growing {
    word: usize,
    node: Node,
    /// The words linked to it so far. Their addresses are reversed until it is finished.
    attachments: Vec<usize>,
    /// The auxiliary tree last adjoined at its top.
    adjoined: Option<usize>,
}

impl Cutter {
    fn cut(&mut self, tree: &Tree) -> Growing {
        if let Some(word) = tree.word() {
            let node = Node::Anchor(tree.label().into());
            self.steps.push(Step {
                word: word.into(),
                tree: node.clone(),
                link: None,
            });
            return Growing {
                word: self.steps.len() - 1,
                node,
                attachments: Vec::new(),
                adjoined: None,
            };
        }
        let mut parts = Vec::with_capacity(tree.children().len());
        for child in tree.children() {
            parts.push(self.cut(child));
        }
        let spine = parts.remove(tree.head());
        let others: Vec<usize> = parts.into_iter().map(|part| self.finish(part)).collect();
        let head = &tree.children()[tree.head()];
        let is_recursive = !head.is_leaf() && head.label() == tree.label();
        if is_recursive && !others.is_empty() && !others.iter().any(|&word| self.is_argument(word))
        {
            self.adjoin(spine, tree.label(), &others)
        } else {
            self.project(spine, tree, &others)
        }
    }

    fn is_argument(&self, word: usize) -> bool {
        self.is_complement.get(word) == Some(&true)
    }

    /// Adds a node to the spine, with a site for each complement.
    fn project(&mut self, mut spine: Growing, tree: &Tree, others: &[usize]) -> Growing {
        let below = spine.attachments.len();
        let mut children = Vec::new();
        let mut head = 0;
        let mut others = others.iter();
        for (place, child) in tree.children().iter().enumerate() {
            let Some(&word) = (place != tree.head()).then(|| others.next()).flatten() else {
                head = children.len();
                continue;
            };
            let before = children.len() + usize::from(place > tree.head());
            if self.is_argument(word) {
                children.push(Node::Site(child.label().into()));
                self.link(word, spine.word, Operation::Substitution, &[before + 1]);
            } else {
                self.link(word, spine.word, Operation::SisterAdjunction(before), &[]);
            }
            spine.attachments.push(word);
        }
        for &guest in &spine.attachments[..below] {
            self.address(guest).push(head + 1);
        }
        children.insert(head, spine.node);
        let label = tree.label().into();
        Growing {
            node: Node::Phrase {
                label,
                children,
                head,
            },
            adjoined: None,
            ..spine
        }
    }

    /// One modifier brings the new node, as an auxiliary tree; any others become its sisters.
    fn adjoin(&mut self, mut spine: Growing, label: &str, others: &[usize]) -> Growing {
        let is_phrase = |word: &&usize| !matches!(self.steps[**word].tree, Node::Anchor(_));
        let word = *others.iter().find(is_phrase).unwrap_or(&others[0]);
        let head = usize::from(word < spine.word);
        let foot = Node::Foot(label.into());
        let mut children = vec![std::mem::replace(&mut self.steps[word].tree, foot.clone())];
        children.insert(head, foot);
        let label = label.into();
        self.steps[word].tree = Node::Phrase {
            label,
            children,
            head,
        };
        // The modifier's own tree has moved down a level.
        for guest in self.neighbours(word) {
            if self.steps[guest]
                .link
                .as_ref()
                .is_some_and(|link| link.host == word)
            {
                self.address(guest).insert(0, 2 - head);
            }
        }
        for &other in others.iter().filter(|&&other| other != word) {
            let before = usize::from(other > word) + usize::from(other > spine.word);
            self.link(other, word, Operation::SisterAdjunction(before), &[]);
        }
        let host = spine.adjoined.replace(word).unwrap_or(spine.word);
        self.link(word, host, Operation::Adjunction, &[]);
        if host == spine.word {
            spine.attachments.push(word);
        }
        spine
    }

    /// The words around one that is not yet linked, as far as the next such word on each side.
    fn neighbours(&self, word: usize) -> std::ops::Range<usize> {
        let is_linked = |step: &&Step| step.link.is_some();
        let before = self.steps[..word]
            .iter()
            .rev()
            .take_while(is_linked)
            .count();
        let after = self.steps[word + 1..].iter().take_while(is_linked).count();
        word - before..word + 1 + after
    }

    fn finish(&mut self, tree: Growing) -> usize {
        for guest in tree.attachments {
            self.address(guest).reverse();
        }
        self.steps[tree.word].tree = tree.node;
        tree.word
    }

    fn link(&mut self, word: usize, host: usize, operation: Operation, address: &[usize]) {
        self.steps[word].link = Some(Link {
            host,
            operation,
            address: Address(address.to_vec()),
        });
    }

    fn address(&mut self, word: usize) -> &mut Vec<usize> {
        let link = self.steps[word].link.as_mut();
        &mut link.expect("a guest is linked").address.0
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Anchor(tag) => write!(out, "{tag}◇"),
            Self::Site(label) => write!(out, "{label}↓"),
            Self::Foot(label) => write!(out, "{label}*"),
            Self::Phrase {
                label, children, ..
            } => {
                write!(out, "({label}")?;
                children
                    .iter()
                    .try_for_each(|child| write!(out, " {child}"))?;
                out.write_str(")")
            }
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.0.first().unwrap_or(&0))?;
        self.0
            .iter()
            .skip(1)
            .try_for_each(|number| write!(out, ".{number}"))
    }
}
