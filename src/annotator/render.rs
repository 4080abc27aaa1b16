//! Writing a flat tree's decisions into its tree.

use super::flat_tree::{FlatTree, NOTHING, Node, ROOT};
use crate::Tree;
use compact_str::{CompactString, format_compact};
use lexhead_preprocess::Rules;

pub(super) struct Renderer<'a> {
    pub rules: &'a Rules,
    pub flat: &'a FlatTree,
    /// The function tags of each class, unless the tree is to keep its own.
    pub function_tags: Option<&'a [String]>,
    /// The empty element of each class, if they are wanted.
    pub elements: Option<&'a [Tree]>,
    pub has_function_tags: bool,
}

impl Renderer<'_> {
    pub fn render(&self, tree: &Tree) -> Tree {
        let nodes = &self.flat.nodes;
        let mut bearers = Vec::new();
        if self.elements.is_some() {
            bearers.extend(
                nodes
                    .iter()
                    .map(|it| it.antecedent)
                    .filter(|&it| it != NOTHING),
            );
        }
        bearers.sort_by_key(|&it| (nodes[it].start, !nodes[it].is_empty, it));
        bearers.dedup();
        let mut indices = vec![0; nodes.len()];
        for (index, bearer) in (1..).zip(bearers) {
            indices[bearer] = index;
        }
        self.real(tree, ROOT, &indices)
    }

    fn real(&self, tree: &Tree, node: usize, indices: &[usize]) -> Tree {
        if tree.is_leaf() {
            return tree.clone();
        }
        let own = &self.flat[node];
        let mut label = CompactString::from(tree.label());
        if let Some(function_tags) = self.function_tags {
            label.push_str(&function_tags[own.class as usize]);
        }
        let real = own.children.iter().zip(tree.children());
        let mut children =
            Vec::from_iter(real.map(|(&child, tree)| self.real(tree, child, indices)));
        let mut head = tree.head();
        if let Some(elements) = self.elements {
            // A moved phrase's trace is found first, and comes after its neighbours.
            let is_moved = |it: usize| self.flat[it].is_moved;
            let mut empties = own.empties.clone();
            empties.sort_by_key(|&it| (self.flat[it].place, is_moved(it)));
            for &empty in empties.iter().rev() {
                let Node {
                    class,
                    place,
                    antecedent,
                    ..
                } = self.flat[empty];
                let element = &elements[class as usize];
                children.insert(
                    place,
                    self.empty(element, indices[empty], indices[antecedent]),
                );
                head += usize::from(place <= tree.head());
            }
        }
        Tree::phrase(&indexed(&label, indices[node]), children, head)
    }

    fn empty(&self, element: &Tree, own_index: usize, trace_index: usize) -> Tree {
        if let Some(word) = element.word() {
            return Tree::leaf(element.label(), &indexed(word, trace_index));
        }
        let last = element.children().len() - 1;
        let children = (element.children().iter().enumerate()).map(|(place, child)| {
            self.empty(child, 0, if place == last { trace_index } else { 0 })
        });
        let label = if self.has_function_tags {
            element.label()
        } else {
            self.rules.category(element.label())
        };
        Tree::phrase(&indexed(label, own_index), children.collect(), 0)
    }
}

fn indexed(text: &str, index: usize) -> CompactString {
    if index == 0 {
        text.into()
    } else {
        format_compact!("{text}-{index}")
    }
}
