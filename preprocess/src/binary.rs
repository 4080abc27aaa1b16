//! Trees with at most two children a node.

use crate::{Rules, Tree};
use compact_str::format_compact;

/// What the labels of the new nodes begin with.
const MARK: char = '@';

impl Tree {
    /// This tree with at most two children a node. A phrase's head child takes its sisters on the
    /// right and then those on the left, under new nodes such as `@NP`.
    ///
    /// ```
    /// # use lexhead_preprocess::Tree;
    /// let words = [("DT", "the"), ("JJ", "old"), ("NN", "owl")].map(|it| Tree::leaf(it.0, it.1));
    /// let flat = Tree::phrase("NP", words.into(), 2);
    /// let mut tree = flat.binarized();
    /// assert_eq!(tree.to_string(), "(NP (DT the) (@NP (JJ old) (NN owl)))");
    /// tree.unbinarize();
    /// assert_eq!(tree, flat);
    /// ```
    pub fn binarized(&self) -> Tree {
        self.binarized_by(&Rules::default())
    }

    /// [`binarized`](Self::binarized), where these rules say what a label's category is.
    #[doc(hidden)]
    pub fn binarized_by(&self, rules: &Rules) -> Tree {
        if self.is_leaf() {
            return self.clone();
        }
        let children = Vec::from_iter(self.children.iter().map(|it| it.binarized_by(rules)));
        let label = format_compact!("{MARK}{}", rules.category(&self.label));
        let mut tree = match children.len() {
            ..=2 => Tree::phrase(&label, children, self.head),
            _ => join(children, self.head, &label),
        };
        tree.label.clone_from(&self.label);
        tree
    }

    /// Whether this is a node that [`binarized`](Self::binarized) added.
    pub fn is_binarization(&self) -> bool {
        !self.is_leaf() && self.label.len() > 1 && self.label.starts_with(MARK)
    }

    /// Takes such nodes out again.
    pub fn unbinarize(&mut self) {
        self.children.iter_mut().for_each(Tree::unbinarize);
        if !self.children.iter().any(Tree::is_binarization) {
            return;
        }
        let head = self.head;
        for (place, mut child) in std::mem::take(&mut self.children).into_iter().enumerate() {
            let is_added = child.is_binarization();
            if place == head {
                self.head = self.children.len() + if is_added { child.head } else { 0 };
            }
            if is_added {
                self.children.append(&mut child.children)
            } else {
                self.children.push(child)
            }
        }
    }
}

/// Sisters are joined one by one, unless that would nest deeper than a reader allows.
fn join(mut children: Vec<Tree>, head: usize, label: &str) -> Tree {
    const LONGEST_CHAIN: usize = 100;
    if children.len() > LONGEST_CHAIN {
        let middle = children.len() / 2;
        let right = join(
            children.split_off(middle),
            head.saturating_sub(middle),
            label,
        );
        let left = join(children, head.min(middle - 1), label);
        return Tree::phrase(label, vec![left, right], usize::from(head >= middle));
    }
    let right = children.split_off(head + 1);
    let tree = children.pop().expect("a phrase has its head");
    let tree = right
        .into_iter()
        .fold(tree, |tree, next| Tree::phrase(label, vec![tree, next], 0));
    children
        .into_iter()
        .rfold(tree, |tree, next| Tree::phrase(label, vec![next, tree], 1))
}
