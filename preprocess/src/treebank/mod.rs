//! Penn-format files.

use crate::{Result, Tree, text::Lines};

/// The trees of a file, exactly as written: wrappers, function tags and traces included.
pub struct Trees {
    lines: Lines,
}

impl Trees {
    pub fn new(lines: Lines) -> Self {
        Self { lines }
    }

    /// The line on which the tree last read begins.
    pub fn line(&self) -> usize {
        self.lines.number()
    }
}

impl Iterator for Trees {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.lines.next()?;
        Some(line.and_then(|line| read(&line).ok_or_else(|| self.lines.error("malformed tree"))))
    }
}

fn read(line: &str) -> Option<Tree> {
    let mut open: Vec<(&str, Option<&str>, Vec<Tree>)> = Vec::new();
    for piece in line.split('(').skip(1) {
        let mut atoms = piece.split(')').next()?.split_whitespace();
        open.push((atoms.next().unwrap_or(""), atoms.next(), Vec::new()));
        for _ in piece.matches(')') {
            let tree = match open.pop()? {
                (tag, Some(word), _) => Tree::leaf(tag, word),
                (label, None, children) if !children.is_empty() => Tree::phrase(label, children, 0),
                _ => return None,
            };
            match open.last_mut() {
                Some(parent) => parent.2.push(tree),
                None => return Some(tree),
            }
        }
    }
    None
}
