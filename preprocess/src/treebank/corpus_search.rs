//! CorpusSearch's `.psd` files, as the Penn historical corpora, IcePaHC and Keyaki have them.
//!
//! Their trees hold notes that are not words, empty elements without a tag, and sometimes a lemma
//! on each word. This brings them to the Penn Treebank's form.

use crate::{Tree, rules::category, tree::NULL_TAG};
use std::sync::LazyLock;

static ID: LazyLock<Vec<&str>> = LazyLock::new(|| labels("id"));
static NOTES: LazyLock<Vec<&str>> = LazyLock::new(|| labels("note"));
static LITERAL: LazyLock<Vec<&str>> = LazyLock::new(|| labels("literal"));
/// How IcePaHC spells a hyphen within a word.
const DASH: &str = "<dash/>";

fn labels(keyword: &str) -> Vec<&'static str> {
    let lines = include_str!("../../languages/corpus-search.rules").lines();
    let statements = lines.filter_map(|line| line.strip_prefix(keyword));
    statements.flat_map(str::split_whitespace).collect()
}

/// Whether a tree shows that its file is CorpusSearch's.
pub(super) fn has_id(tree: &Tree) -> bool {
    tree.label.is_empty()
        && tree
            .children
            .iter()
            .any(|child| child.is_leaf() && ID.contains(&child.label()))
}

/// Whether a tree has nothing but notes, and so could be from any treebank.
pub(super) fn is_only_notes(tree: &Tree) -> bool {
    tree.label.is_empty() && tree.children.iter().all(is_note)
}

fn is_note(node: &Tree) -> bool {
    NOTES.contains(&category(&node.label))
}

/// Converts the trees of one file.
#[derive(Default)]
pub(super) struct CorpusSearch {
    has_lemmas: bool,
}

impl CorpusSearch {
    /// `None` if nothing but notes is there.
    pub fn convert(&mut self, mut tree: Tree) -> Option<Tree> {
        if !remove_notes(&mut tree) {
            return None;
        }
        let spoken = tree.leaves().filter(|leaf| !is_empty_element(leaf));
        let words = Vec::from_iter(spoken.map(|leaf| lemma_apart(&leaf.word)));
        self.has_lemmas |= match words[..] {
            [] => false,
            // One hyphenated word proves nothing, unless its halves are alike.
            [only] => only.is_some_and(|(word, lemma)| {
                word.to_lowercase()
                    .chars()
                    .take(2)
                    .eq(lemma.chars().take(2))
            }),
            _ => words.iter().all(Option::is_some),
        };
        self.respell(&mut tree);
        Some(tree)
    }

    fn respell(&self, node: &mut Tree) {
        if !node.is_leaf() {
            for child in &mut node.children {
                self.respell(child);
            }
            return;
        }
        if node.is_null() {
            return;
        }
        if is_empty_element(node) {
            let word = std::mem::take(&mut node.word);
            node.children.push(Tree::leaf(NULL_TAG, &word));
        } else if self.has_lemmas {
            let word = lemma_apart(&node.word).map_or(&*node.word, |(word, _)| word);
            node.word = word.replace(DASH, "-").into();
        }
    }
}

/// Returns whether anything is left.
fn remove_notes(node: &mut Tree) -> bool {
    let was_leaf = node.is_leaf();
    node.children.retain_mut(remove_notes);
    !is_note(node) && (was_leaf || !node.children.is_empty())
}

/// `0`, `*`, `*-1`, `*pro*`, `*T*-2` and their like.
fn is_empty_element(leaf: &Tree) -> bool {
    let is_literal = LITERAL.contains(&category(&leaf.label));
    match leaf.word.strip_prefix('*') {
        None => leaf.word == "0" && !is_literal,
        Some("") => !is_literal,
        Some(rest) => match rest.split_once('*') {
            Some((name, index)) => {
                !name.is_empty() && name != "-" && (index.is_empty() || index.starts_with('-'))
            }
            None => rest
                .strip_prefix('-')
                .is_some_and(|index| index.parse::<u32>().is_ok()),
        },
    }
}

/// Cuts `word-lemma` at the middle hyphen, since a lemma has as many as its word.
fn lemma_apart(text: &str) -> Option<(&str, &str)> {
    let middle = text.matches('-').count().checked_sub(1)? / 2;
    let (at, _) = text.match_indices('-').nth(middle)?;
    Some((&text[..at], &text[at + 1..]))
        .filter(|(word, lemma)| !word.is_empty() && !lemma.is_empty())
}
