//! Penn Treebank brackets, indented.

use super::ptb;
use crate::Tree;
use std::io::{self, Write};

pub fn write(out: &mut impl Write, root: &str, tree: &Tree) -> io::Result<()> {
    ptb::open_root(out, root)?;
    tree.below_root()
        .iter()
        .try_for_each(|node| write_line(out, node, 1))?;
    out.write_all(b")\n")
}

/// Each phrase begins a line, and so does a word that follows a phrase.
fn write_line(out: &mut impl Write, tree: &Tree, depth: usize) -> io::Result<()> {
    out.write_all(b"\n")?;
    (0..depth).try_for_each(|_| out.write_all(b"  "))?;
    if tree.is_leaf() {
        return ptb::write_node(out, tree);
    }
    write!(out, "({}", tree.label())?;
    let mut follows_phrase = false;
    for child in tree.children() {
        if child.is_leaf() && !follows_phrase {
            out.write_all(b" ")?;
            ptb::write_node(out, child)?;
        } else {
            write_line(out, child, depth + 1)?;
        }
        follows_phrase = !child.is_leaf();
    }
    out.write_all(b")")
}
