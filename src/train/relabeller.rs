//! The marks that rules would draw from function tags and traces, which silver trees lack.
//!
//! Each phrase of a silver tree takes the form, such as `NP-A` or `SG`, that gold phrases in the
//! same position most often have.

use crate::Tree;
use hashbrown::HashMap;
use lexhead_preprocess::Rules;
use std::cmp::Ordering;

/// A head word speaks for itself once it has been seen this often in a position.
const MIN_HEAD_COUNT: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position<'a> {
    parent: &'a str,
    /// Against the parent's head child.
    side: Ordering,
    label: &'a str,
    is_base: bool,
    first_child: &'a str,
}

/// Each form, with its count.
type Votes<'a> = Vec<(&'a str, u32)>;

pub(super) struct Relabeller<'a> {
    rules: &'a Rules,
    /// The forms seen in a position, with a head word or with any.
    votes: HashMap<(Position<'a>, Option<&'a str>), Votes<'a>>,
}

impl<'a> Relabeller<'a> {
    pub fn new(rules: &'a Rules, gold: &'a [Tree]) -> Self {
        let mut votes = HashMap::<_, Votes>::new();
        let mut pending = Vec::from_iter(gold.iter().map(|tree| (tree, ROOT)));
        while let Some((node, (parent, side))) = pending.pop() {
            let Some(position) = position(rules, node, parent, side) else {
                continue;
            };
            for word in [None, node.head_leaf().word()] {
                let forms = votes.entry((position, word)).or_default();
                match forms.iter_mut().find(|(form, _)| *form == node.label()) {
                    Some((_, count)) => *count += 1,
                    None => forms.push((node.label(), 1)),
                }
            }
            pending.extend(children(node));
        }
        Self { rules, votes }
    }

    pub fn apply(&self, tree: &Tree) -> Tree {
        self.relabel(tree, ROOT)
    }

    fn relabel(&self, node: &Tree, (parent, side): (&str, Ordering)) -> Tree {
        let Some(position) = position(self.rules, node, parent, side) else {
            return node.clone();
        };
        let winner = |word, least| {
            let forms = self.votes.get(&(position, word))?;
            let &(form, count) = forms.iter().max_by_key(|(_, count)| count)?;
            (count >= least).then_some(form)
        };
        let form = winner(node.head_leaf().word(), MIN_HEAD_COUNT).or_else(|| winner(None, 1));
        let children = children(node).map(|(child, place)| self.relabel(child, place));
        Tree::phrase(
            form.unwrap_or(node.label()),
            children.collect(),
            node.head(),
        )
    }
}

const ROOT: (&str, Ordering) = ("", Ordering::Equal);

/// Each child, with its parent's label and its side.
fn children(node: &Tree) -> impl Iterator<Item = (&Tree, (&str, Ordering))> {
    let numbered = node.children().iter().enumerate();
    numbered.map(|(index, child)| (child, (node.label(), index.cmp(&node.head()))))
}

/// `None` for a leaf.
fn position<'a>(
    rules: &'a Rules,
    node: &'a Tree,
    parent: &'a str,
    side: Ordering,
) -> Option<Position<'a>> {
    Some(Position {
        first_child: rules.bare(node.children().first()?.label()),
        parent: rules.bare(parent),
        side,
        label: rules.bare(node.label()),
        is_base: rules.is_base(node.label()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_tree_gets_the_marks_of_its_gold_twin() {
        let rules = Rules::english();
        let annotated = |text: &str| rules.to_derivation(&text.parse().unwrap()).unwrap();
        let tree = |subject: &str, label: &str, noun: &str| {
            annotated(&format!(
                "(S {subject} (VP (VB Eat) ({label} (NN {noun}))))"
            ))
        };
        let empty = "(NP-SBJ (-NONE- *))";
        let (adjunct, object) = (tree(empty, "NP-TMP", "today"), tree(empty, "NP", "soup"));
        let gold = [vec![adjunct.clone(); 3], vec![object; 4]].concat();
        let relabeller = Relabeller::new(&rules, &gold);
        assert_ne!(tree("", "NP", "today"), adjunct);
        assert_eq!(relabeller.apply(&tree("", "NP", "today")), adjunct);
        assert_eq!(
            relabeller.apply(&tree("", "NP", "rice")),
            tree(empty, "NP", "rice")
        );
    }
}
