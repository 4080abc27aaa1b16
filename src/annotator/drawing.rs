//! Writing a sketch's decisions into its tree.

use super::sketch::{NOTHING, Node, ROOT, Sketch};
use crate::Tree;
use compact_str::{CompactString, format_compact};
use lexhead_preprocess::Rules;

pub(super) struct Drawing<'a> {
    pub rules: &'a Rules,
    pub sketch: &'a Sketch,
    /// The function tags of each class, unless the tree is to keep its own.
    pub marks: Option<&'a [String]>,
    /// The empty element of each class, if they are wanted.
    pub elements: Option<&'a [Tree]>,
    pub has_function_tags: bool,
}

impl Drawing<'_> {
    pub fn draw(&self, tree: &Tree) -> Tree {
        let nodes = &self.sketch.nodes;
        let mut bearers = Vec::from_iter(nodes.iter().map(|it| it.antecedent));
        bearers.retain(|&it| it != NOTHING && self.elements.is_some());
        bearers.sort_by_key(|&it| (nodes[it].start, !nodes[it].is_empty, it));
        bearers.dedup();
        let mut indices = vec![0; nodes.len()];
        (1..)
            .zip(bearers)
            .for_each(|(index, bearer)| indices[bearer] = index);
        self.real(tree, ROOT, &indices)
    }

    fn real(&self, tree: &Tree, node: usize, indices: &[usize]) -> Tree {
        if tree.is_leaf() {
            return tree.clone();
        }
        let own = &self.sketch[node];
        let mut label = CompactString::from(tree.label());
        label.extend(self.marks.map(|marks| marks[own.class as usize].as_str()));
        let real = own.children.iter().zip(tree.children());
        let mut children =
            Vec::from_iter(real.map(|(&child, tree)| self.real(tree, child, indices)));
        let mut head = tree.head();
        if let Some(elements) = self.elements {
            // A moved phrase's trace is found first, and comes after its neighbours.
            let is_moved = |it: usize| self.sketch[it].is_moved;
            let mut empties = own.empties.clone();
            empties.sort_by_key(|&it| (self.sketch[it].place, is_moved(it)));
            for &empty in empties.iter().rev() {
                let Node {
                    class,
                    place,
                    antecedent,
                    ..
                } = self.sketch[empty];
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
