//! The trees of a file that is to be scored, with its failed parses and its empty lines.

use super::compare::NO_ROOT;
use crate::{Error, Result, Tree};

use lexhead_preprocess::{text::Lines, tree::is_root_label, treebank::Trees};
use std::sync::Arc;

pub(super) struct Entry {
    pub file: Arc<str>,
    pub line: usize,
    pub content: Content,
}

pub(super) enum Content {
    Tree(Tree),
    /// `(())`
    Failure,
    /// It is spacing, or a missing parse.
    Blank,
    /// Only in strict scoring.
    Malformed(String),
}

impl Entry {
    pub fn tree(&self) -> Option<&Tree> {
        match &self.content {
            Content::Tree(tree) => Some(tree),
            _ => None,
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.content, Content::Blank)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.file, self.line, cause)
    }
}

/// In strict scoring a line is a sentence, as in EVALB, unless the file plainly has another layout.
pub(super) fn read(lines: Lines, is_strict: bool) -> Result<Vec<Entry>> {
    let file = Arc::<str>::from(lines.name());
    let lines = lines.collect::<Result<Vec<_>>>()?;
    let filled = || {
        lines
            .iter()
            .map(|line| line.trim())
            .filter(|line| !line.is_empty())
    };
    let is_whole = |line: &&str| {
        line.starts_with('(') && line.matches('(').count() == line.matches(')').count()
    };
    let (whole, all) = (filled().filter(is_whole).count(), filled().count());
    let by_line = || {
        Ok((1..)
            .zip(&lines)
            .map(|(number, line)| (number, of_line(line)))
            .collect())
    };
    let contents: Result<Vec<_>> = match is_strict {
        true if whole == all => by_line(),
        true if 2 * whole >= all || all == 1 => by_brackets(&file, &lines).or_else(|_| by_line()),
        _ => by_brackets(&file, &lines),
    };
    let entry = |(line, content)| Entry {
        file: file.clone(),
        line,
        content,
    };
    Ok(contents?.into_iter().map(entry).collect())
}

fn by_brackets(file: &str, lines: &[String]) -> Result<Vec<(usize, Content)>> {
    let mut contents = Vec::new();
    let mut text = String::new();
    let mut depth = 0;
    for (number, line) in (1..).zip(lines) {
        match (depth == 0).then(|| without_tree(line)).flatten() {
            Some(content) => contents.push((number, content)),
            None => {
                depth += line.matches('(').count();
                depth = depth.saturating_sub(line.matches(')').count());
                text += line;
            }
        }
        text.push('\n');
    }
    let mut trees = Trees::new(Lines::from_text(file, &text));
    while let Some(tree) = trees.next().transpose()? {
        contents.push((trees.line(), Content::Tree(tree)));
    }
    contents.sort_by_key(|&(line, _)| line);
    Ok(contents)
}

fn of_line(line: &str) -> Content {
    without_tree(line).unwrap_or_else(|| {
        match Trees::new(Lines::from_text("", line)).collect::<Result<Vec<_>>>() {
            Ok(trees) if trees.is_empty() => Content::Blank,
            Ok(trees) => Content::Tree(Tree::phrase(NO_ROOT, trees, 0)),
            Err(Error::Input { cause, .. }) => Content::Malformed(
                cause
                    .replace(" on line 1", "")
                    .trim_end_matches(',')
                    .to_owned(),
            ),
            Err(error) => Content::Malformed(error.to_string()),
        }
    })
}

/// An empty line, or how parsers say that they failed: `(())`, `()` or `(TOP)`.
fn without_tree(line: &str) -> Option<Content> {
    let text = String::from_iter(line.chars().filter(|c| !c.is_whitespace()));
    if text.is_empty() {
        return Some(Content::Blank);
    }
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    let is_failure = is_root_label(inside.trim_end_matches("()"));
    is_failure.then_some(Content::Failure)
}
