//! The one-line trees of Collins' parser: `(LABEL~head word~children~place of the head ... )`.

use super::ptb;
use crate::{Language, Tree};
use lexhead_preprocess::escape;
use std::io::{self, Write};

pub fn write(
    out: &mut impl Write,
    language: Language,
    root: &str,
    derivation: &Tree,
) -> io::Result<()> {
    let head = derivation.head_leaf();
    ptb::open_root(out, root)?;
    if !root.is_empty() {
        write_word(out, "~", head)?;
        out.write_all(b"~1~1")?;
    }
    write_node(out, language, derivation, head)?;
    out.write_all(b" )")
}

fn write_node(
    out: &mut impl Write,
    language: Language,
    tree: &Tree,
    head: &Tree,
) -> io::Result<()> {
    if tree.is_leaf() {
        write_word(out, " ", tree)?;
        return write!(out, "/{}", tree.label());
    }
    let children = tree.children();
    let is_punctuation = |it: &Tree| it.is_leaf() && language.is_raised(it.label());
    let counts = |&i: &usize| i == tree.head() || !is_punctuation(&children[i]);
    let counted = |end: usize| (0..end).filter(counts).count();
    write!(out, " ({}", tree.label())?;
    write_word(out, "~", head)?;
    write!(
        out,
        "~{}~{}",
        counted(children.len()),
        counted(tree.head() + 1)
    )?;
    for (i, child) in children.iter().enumerate() {
        if i == tree.head() {
            write_node(out, language, child, head)?;
        } else if is_punctuation(child) {
            write_word(out, " ", child)?;
            write!(out, "/PUNC{}", child.label())?;
        } else {
            write_node(out, language, child, child.head_leaf())?;
        }
    }
    out.write_all(b" )")
}

fn write_word(out: &mut impl Write, before: &str, leaf: &Tree) -> io::Result<()> {
    let word = escape(leaf.word().unwrap_or_default());
    write!(out, "{before}{}", word.trim_end())
}
