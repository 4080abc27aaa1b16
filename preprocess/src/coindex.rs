//! Function tags, empty elements and the indices that tie those to their antecedents.

use crate::{Annotations, Rules, Tree, rules::split_index};
use hashbrown::HashMap;
use std::ops::Range;

/// A node of a tree, with what its annotation says of it.
pub struct Placed<'t> {
    /// The node.
    pub tree: &'t Tree,
    /// Its parent's place in the list.
    pub parent: Option<usize>,
    /// The real words that it covers.
    pub words: Range<usize>,
    /// Whether it has no real word, while its parent has.
    pub is_empty_element: bool,
    /// The place of the node that it stands for, if it is an empty element.
    pub antecedent: Option<usize>,
}

impl Rules {
    /// The nodes of a tree, in the order of [`Tree::nodes`].
    ///
    /// An index may be on a trace, as in `(NP (-NONE- *T*-1))`, or on its phrase, as in CRAFT's
    /// `(NP-1 (-NONE- *T*))`.
    pub fn place<'t>(&self, tree: &'t Tree) -> Vec<Placed<'t>> {
        let mut nodes = Vec::new();
        self.add_placed(tree, None, 0, &mut nodes);
        // For each index: the first node that bears it, or the first with words.
        let mut bearers = HashMap::new();
        for (place, node) in nodes.iter().enumerate() {
            if let Some(index) = self.index(&node.tree.label) {
                let bearer = bearers.entry(index).or_insert(place);
                if nodes[*bearer].words.is_empty() && !node.words.is_empty() {
                    *bearer = place;
                }
            }
        }
        for place in 0..nodes.len() {
            let node = &nodes[place];
            if node.words.is_empty() && node.parent.is_some_and(|it| !nodes[it].words.is_empty()) {
                let on_trace = node
                    .tree
                    .words()
                    .filter_map(|word| split_index(word).1)
                    .last();
                let index = on_trace.or_else(|| self.index(&node.tree.label));
                let bearer = index.and_then(|index| bearers.get(index).copied());
                nodes[place].antecedent = bearer.filter(|&it| it != place);
                nodes[place].is_empty_element = true;
            }
        }
        nodes
    }

    fn add_placed<'t>(
        &self,
        tree: &'t Tree,
        parent: Option<usize>,
        start: usize,
        nodes: &mut Vec<Placed<'t>>,
    ) -> usize {
        let place = nodes.len();
        nodes.push(Placed {
            tree,
            parent,
            words: start..start,
            is_empty_element: false,
            antecedent: None,
        });
        let mut end = start + usize::from(tree.is_leaf() && !self.is_null(&tree.label));
        for child in &tree.children {
            end = self.add_placed(child, Some(place), end, nodes);
        }
        nodes[place].words.end = end;
        end
    }

    /// Whether any phrase of a tree has a function tag, and whether it has an empty element.
    pub fn annotation_of(&self, tree: &Tree) -> Annotations {
        let is_tagged =
            |node: &Tree| !node.is_leaf() && self.function_tags(&node.label).next().is_some();
        Annotations {
            function_tags: tree.nodes().any(is_tagged),
            traces: tree.leaves().any(|leaf| self.is_empty_leaf(leaf)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_styles_of_index_give_the_same_antecedents() {
        for text in [
            "(SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ-2=3 (PRP we)) (VP (VBN given) (NP (-NONE- *-2)) (NP (-NONE- *T*-1)))))",
            "(SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ=3-2 (PRP we)) (VP (VBN given) (NP-2 (-NONE- *)) (NP-1 (-NONE- *T*)))))",
        ] {
            let tree = text.parse().unwrap();
            let nodes = Rules::english().place(&tree);
            let empties = nodes.iter().filter(|node| node.is_empty_element);
            let found = Vec::from_iter(empties.map(|node| (node.words.start, node.antecedent)));
            assert_eq!(found, [(0, None), (2, Some(4)), (2, Some(1))]);
            let label = Rules::english().without_indices(nodes[4].tree.label());
            assert_eq!(label, "NP-SBJ");
        }
    }
}
