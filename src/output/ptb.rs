//! Penn Treebank brackets on one line.

use crate::Tree;
use lexhead_preprocess::escape;
use std::io::{self, Write};

pub fn write(out: &mut impl Write, root: &str, tree: &Tree) -> io::Result<()> {
    open_root(out, root)?;
    for node in tree.below_root() {
        out.write_all(b" ")?;
        write_node(out, node)?;
    }
    out.write_all(b")")
}

pub fn open_root(out: &mut impl Write, root: &str) -> io::Result<()> {
    out.write_all(b"(")?;
    if root.is_empty() {
        return Ok(());
    }
    out.write_all(escape(root).trim_end().as_bytes())
}

/// Writes what the tree's `Display` does, without the cost of formatting.
pub fn write_node(out: &mut impl Write, tree: &Tree) -> io::Result<()> {
    out.write_all(b"(")?;
    out.write_all(tree.label().as_bytes())?;
    if let Some(word) = tree.word() {
        out.write_all(b" ")?;
        out.write_all(escape(word).as_bytes())?;
    }
    for child in tree.children() {
        out.write_all(b" ")?;
        write_node(out, child)?;
    }
    out.write_all(b")")
}
