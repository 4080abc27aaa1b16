//! Where the nodes of a drawing go: labels in rows by depth, above one row of words.

use super::printable;
use crate::Tree;
use std::borrow::Cow;

pub struct Node<'a> {
    pub label: Cow<'a, str>,
    pub word: Option<Cow<'a, str>>,
    /// The middle of the label.
    pub x: usize,
    pub depth: usize,
    pub children: Vec<usize>,
    /// The room that it and all below it take, which no other subtree enters.
    width: usize,
}

pub struct Layout<'a> {
    /// Parents first, from left to right.
    pub nodes: Vec<Node<'a>>,
    pub width: usize,
    /// How many rows of labels there are.
    pub rows: usize,
}

impl<'a> Layout<'a> {
    /// `measure` gives the width of a text, and `gap` the least room between two.
    pub fn new(root: &'a str, tree: &'a Tree, gap: usize, measure: fn(&str) -> usize) -> Self {
        let mut nodes = flatten(root, tree);
        let room_below = |nodes: &[Node], i: usize| {
            let widths = nodes[i]
                .children
                .iter()
                .map(|&child| nodes[child].width + gap);
            widths.sum::<usize>().saturating_sub(gap)
        };
        for i in (0..nodes.len()).rev() {
            let word = nodes[i].word.as_deref().map_or(1, measure);
            nodes[i].width = measure(&nodes[i].label)
                .max(word)
                .max(room_below(&nodes, i));
        }
        let mut lefts = vec![0; nodes.len()];
        for i in 0..nodes.len() {
            let mut left = lefts[i] + (nodes[i].width - room_below(&nodes, i)) / 2;
            for &child in &nodes[i].children {
                lefts[child] = left;
                left += nodes[child].width + gap;
            }
        }
        for i in (0..nodes.len()).rev() {
            let node = &nodes[i];
            let middle = match node.children[..] {
                [] => lefts[i] + node.width / 2,
                [only] | [_, only, _] => nodes[only].x,
                [first, .., last] => (nodes[first].x + nodes[last].x) / 2,
            };
            let label = measure(&node.label).max(1);
            let least = lefts[i] + label / 2;
            nodes[i].x = middle.clamp(least, least + node.width - label);
        }
        Self {
            width: nodes[0].width,
            rows: 1 + nodes.iter().map(|node| node.depth).max().unwrap_or(0),
            nodes,
        }
    }
}

fn flatten<'a>(root: &'a str, tree: &'a Tree) -> Vec<Node<'a>> {
    let node = |label, word: Option<&'a str>, depth| Node {
        label: printable(label),
        word: word.map(printable),
        x: 0,
        depth,
        children: Vec::new(),
        width: 0,
    };
    let mut nodes = Vec::from_iter((!root.is_empty()).then(|| node(root, None, 0)));
    let mut pending = match root {
        "" => vec![(tree, None)],
        _ => Vec::from_iter(tree.below_root().iter().rev().map(|top| (top, Some(0)))),
    };
    while let Some((tree, parent)) = pending.pop() {
        let index = nodes.len();
        let depth = parent.map_or(0, |parent| nodes[parent].depth + 1);
        nodes.push(node(tree.label(), tree.word(), depth));
        if let Some(parent) = parent {
            nodes[parent].children.push(index);
        }
        pending.extend(
            tree.children()
                .iter()
                .rev()
                .map(|child| (child, Some(index))),
        );
    }
    nodes
}
