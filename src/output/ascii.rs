//! A drawing for the terminal: upright if it fits, and else sideways.

use super::layout::{Layout, Node};
use crate::Tree;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

pub fn write(out: &mut impl Write, root: &str, tree: &Tree, width: usize) -> io::Result<()> {
    let layout = Layout::new(root, tree, 1, UnicodeWidthStr::width);
    if layout.width <= width {
        write_upright(out, &layout)
    } else {
        write_sideways(out, &layout.nodes, 0, &mut String::new())
    }
}

/// A line of text that is filled from left to right.
#[derive(Clone, Default)]
struct Row {
    text: String,
    columns: usize,
}

impl Row {
    fn centre(&mut self, x: usize, text: &str, fill: char) {
        let padding = (x - text.width() / 2).saturating_sub(self.columns);
        self.text.extend(std::iter::repeat_n(fill, padding));
        self.text += text;
        self.columns += padding + text.width();
    }

    /// A bar with a joint for a parent and for each of its children.
    fn branch(&mut self, mut joints: Vec<usize>) {
        joints.sort_unstable();
        joints.dedup();
        let joint = if joints.len() == 1 { "|" } else { "+" };
        for (i, x) in joints.into_iter().enumerate() {
            self.centre(x, joint, if i == 0 { ' ' } else { '-' });
        }
    }
}

fn write_upright(out: &mut impl Write, layout: &Layout) -> io::Result<()> {
    let words = 2 * layout.rows;
    let mut rows = vec![Row::default(); words + 1];
    for node in &layout.nodes {
        let row = 2 * node.depth;
        rows[row].centre(node.x, &node.label, ' ');
        if let Some(word) = &node.word {
            for between in &mut rows[row + 1..words] {
                between.centre(node.x, "|", ' ');
            }
            rows[words].centre(node.x, word, ' ');
        } else {
            let below = node.children.iter().map(|&child| layout.nodes[child].x);
            rows[row + 1].branch(below.chain([node.x]).collect());
        }
    }
    rows.iter()
        .try_for_each(|row| writeln!(out, "{}", row.text))
}

fn write_sideways(
    out: &mut impl Write,
    nodes: &[Node],
    index: usize,
    margin: &mut String,
) -> io::Result<()> {
    let node = &nodes[index];
    match &node.word {
        Some(word) => writeln!(out, "{} {word}", node.label)?,
        None => writeln!(out, "{}", node.label)?,
    }
    for child in &node.children {
        let is_last = node.children.last() == Some(child);
        let (branch, below) = if is_last {
            ("`- ", "   ")
        } else {
            ("+- ", "|  ")
        };
        write!(out, "{margin}{branch}")?;
        margin.push_str(below);
        write_sideways(out, nodes, *child, margin)?;
        margin.truncate(margin.len() - below.len());
    }
    Ok(())
}
