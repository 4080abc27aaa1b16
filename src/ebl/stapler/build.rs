//! The derived tree of an almost parse.

use super::resolved::{Phrase, ResolvedInventory};
use crate::{Candidate, Token, Tree, ebl::index::almost::MAX_NESTING};

/// A word's spine, and how many phrases begin and end with the word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placed {
    pub spine: u32,
    pub opens: u16,
    pub closes: u16,
}

/// A phrase that has begun.
#[derive(Clone, Copy)]
struct Open {
    /// Where its children begin among the finished trees, and where its head child is.
    first: usize,
    head: usize,
    /// Its spine and level, once its head word has come.
    owner: Option<(u32, usize)>,
}

/// Builds the plain tree and, if it is wanted, the model's beside it. Its memory is reused.
#[derive(Default)]
pub(crate) struct Builder {
    open: Vec<Open>,
    plain: Vec<Tree>,
    marked: Vec<Tree>,
}

impl Builder {
    /// A candidate with no scores, or `None` if the words do not make one tree.
    pub fn build(
        &mut self,
        resolved: &ResolvedInventory,
        words: &[Placed],
        tokens: &[Token],
        with_derivation: bool,
    ) -> Option<Candidate> {
        self.open.clear();
        self.plain.clear();
        self.marked.clear();
        for (word, token) in words.iter().zip(tokens) {
            let spine = resolved.spine(word.spine);
            let first = self.plain.len();
            let levels = resolved.phrases(spine.phrases).len();
            let head = first;
            let owner = None;
            let depth = self.open.len() + usize::from(word.opens);
            if !(levels..=MAX_NESTING).contains(&depth) {
                return None;
            }
            self.open.resize(depth, Open { first, head, owner });
            let mut head = first;
            for (open, level) in self.open.iter_mut().rev().zip(0..levels) {
                (open.owner, open.head) = (Some((word.spine, level)), head);
                head = open.first;
            }
            let tag = &resolved.name(spine.tag.0).marked;
            self.plain.push(Tree::leaf(tag, &token.text));
            if with_derivation {
                self.marked.push(Tree::leaf(tag, &token.text));
            }
            for _ in 0..word.closes {
                let open = self.open.pop()?;
                let (spine, level) = open.owner?;
                self.close(
                    resolved,
                    &resolved.phrases(resolved.spine(spine).phrases)[level],
                    open,
                    with_derivation,
                )?;
            }
        }
        let is_whole = self.open.is_empty() && self.plain.len() == 1 && words.len() == tokens.len();
        is_whole.then_some(Candidate::new(
            self.plain.pop()?,
            self.marked.pop().unwrap_or_else(Candidate::no_derivation),
            None,
            0.0,
        ))
    }

    #[inline]
    fn close(
        &mut self,
        resolved: &ResolvedInventory,
        phrase: &Phrase,
        open: Open,
        with_derivation: bool,
    ) -> Option<()> {
        let name = resolved.name(phrase.name);
        let head = open.head - open.first;
        let is_alone = open.first + 1 == self.plain.len();
        if is_alone && phrase.adjoined.is_some() {
            // The auxiliary tree is absent, so its foot takes its place, with its mark.
            self.plain.last().filter(|foot| !foot.is_leaf())?;
            if let Some(foot) = self.marked.pop() {
                let head = foot.head();
                self.marked
                    .push(Tree::phrase(&name.marked, foot.into_children(), head));
            }
            return Some(());
        }
        let wrap = |trees: &mut Vec<Tree>, label: &str| {
            let children = trees.drain(open.first..).collect();
            trees.push(Tree::phrase(label, children, head));
        };
        if with_derivation {
            wrap(&mut self.marked, &name.marked);
        }
        if !(is_alone && phrase.is_wrapper) {
            wrap(&mut self.plain, &name.plain);
        }
        Some(())
    }
}
