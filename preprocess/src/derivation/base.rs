//! Base noun phrases.

use crate::{
    Rules, Tree,
    rules::{Base, has},
};

impl Rules {
    pub(super) fn mark_base_phrases(&self, tree: &mut Tree) {
        if let Some(base) = &self.base {
            self.mark_base(base, tree, true);
        }
    }

    fn mark_base(&self, base: &Base, tree: &mut Tree, needs_extra: bool) {
        let is_phrase = |node: &Tree| !node.is_leaf() && self.category(&node.label) == base.phrase;
        let is_possessive = |node: &Tree| {
            node.children
                .iter()
                .any(|child| has(&base.possessives, &child.label))
        };
        let inner = |child: &Tree| is_phrase(child) && !is_possessive(child);
        if !is_phrase(tree) || tree.children.iter().any(inner) {
            let head = self.find_head(&tree.label, &tree.children);
            let shelters_head = is_phrase(tree) && !self.is_coordinated(&tree.children, head);
            for (index, child) in tree.children.iter_mut().enumerate() {
                self.mark_base(base, child, !(shelters_head && index == head));
            }
            return;
        }
        for child in &mut tree.children {
            self.mark_base(base, child, false);
        }
        if !needs_extra {
            return self.recategorise(tree, &base.label);
        }
        let mut words = std::mem::take(&mut tree.children);
        // A clause at the end belongs to the outer phrase, not to the chain of words.
        let several = words.len() > 1;
        let clause = words.pop_if(|last| {
            several && !last.is_leaf() && has(&self.clauses, self.category(&last.label))
        });
        tree.children.push(Tree::phrase(&base.label, words, 0));
        tree.children.extend(clause);
    }
}
