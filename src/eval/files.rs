//! Pairing the trees of a gold file with those of a parsed file.

use super::{Comparison, Params, Status};
use crate::{Error, Result, Tree};
use lexhead_preprocess::{Language, text::Lines, treebank::Trees};

/// A gold tree and its parse: where each begins in its file, and how they compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The line on which the gold tree begins.
    pub gold_line: usize,
    /// The line of its parse.
    pub parsed_line: usize,
    /// How they compare.
    pub comparison: Comparison,
}

/// Compares each tree of `gold` with its parse.
///
/// `(())` is a missing parse. So is an empty line where a parse is lacking; other empty lines
/// are only spacing.
///
/// # Errors
/// Names the first line that is malformed or at which the files are out of step.
pub fn compare_files(gold: Lines, parsed: Lines, params: &Params) -> Result<Vec<Pair>> {
    let gold = File::read(gold)?;
    let parsed = File::read(parsed)?;
    let wanted: Vec<_> = (gold.entries.iter())
        .filter_map(|entry| Some((entry.line, entry.tree.as_ref()?)))
        .collect();
    if wanted.is_empty() {
        return Err(Error::invalid(format!("{}: no trees", gold.name)));
    }
    let found = parsed.parses_of(&wanted, params);
    let mut pairs = Vec::with_capacity(wanted.len());
    let mut errors = 0;
    for (&(gold_line, tree), &(parsed_line, parse)) in wanted.iter().zip(&found) {
        let out_of_step = |cause: &dyn std::fmt::Display| {
            let cause = format!("out of step with {}:{gold_line}: {cause}", gold.name);
            Error::input(&parsed.name, parsed_line, cause)
        };
        let comparison = params
            .compare(tree, parse)
            .map_err(|why| out_of_step(&why))?;
        if let Status::Error(cause) = &comparison.status {
            errors += 1;
            if errors > params.max_errors {
                let limit = params.max_errors;
                return Err(out_of_step(&format!(
                    "{cause}, and MAX_ERROR allows only {limit} errors"
                )));
            }
        }
        pairs.push(Pair {
            gold_line,
            parsed_line,
            comparison,
        });
    }
    let ends = |name| format!("out of step: {name} ends after {} trees", pairs.len());
    match (wanted.get(pairs.len()), found.get(pairs.len())) {
        (Some(&(line, _)), _) => Err(Error::input(&gold.name, line, ends(&parsed.name))),
        (_, Some(&(line, _))) => Err(Error::input(&parsed.name, line, ends(&gold.name))),
        (None, None) => Ok(pairs),
    }
}

/// A tree, or `(())`.
struct Entry {
    line: usize,
    tree: Option<Tree>,
}

struct File {
    name: String,
    entries: Vec<Entry>,
    /// The empty lines between entries.
    blanks: Vec<usize>,
}

impl File {
    fn read(lines: Lines) -> Result<Self> {
        let name = lines.name().to_owned();
        let mut entries = Vec::new();
        let mut blanks = Vec::new();
        let mut text = String::new();
        let mut depth = 0;
        for (line, content) in (1..).zip(lines) {
            let content = content?;
            if depth == 0 && content.trim().is_empty() {
                blanks.push(line);
            } else if depth == 0 && is_failure(&content) {
                entries.push(Entry { line, tree: None });
            } else {
                depth += content.matches('(').count();
                depth = depth.saturating_sub(content.matches(')').count());
                text += &content;
            }
            text.push('\n');
        }
        let mut trees = Trees::new(Lines::from_text(&name, &text));
        while let Some(tree) = trees.next() {
            entries.push(Entry {
                line: trees.line(),
                tree: Some(tree?),
            });
        }
        entries.sort_by_key(|entry| entry.line);
        Ok(Self {
            name,
            entries,
            blanks,
        })
    }

    /// The entries, with those empty lines that stand for a sentence of `gold`.
    fn parses_of(&self, gold: &[(usize, &Tree)], params: &Params) -> Vec<(usize, Option<&Tree>)> {
        let mut lacking = gold.len().saturating_sub(self.entries.len());
        let mut parses = Vec::with_capacity(gold.len());
        let mut blanks = self.blanks.as_slice();
        for entry in &self.entries {
            let before;
            (before, blanks) = blanks.split_at(blanks.partition_point(|&line| line < entry.line));
            let most = before.len().min(lacking);
            let tree = entry.tree.as_ref();
            let fits = |&skip: &usize| {
                tree.is_some_and(|tree| params.same_sentence(gold[parses.len() + skip].1, tree))
            };
            let skip = if most == 0 {
                0
            } else {
                (0..=most).rev().find(fits).unwrap_or(most)
            };
            lacking -= skip;
            parses.extend(before[..skip].iter().map(|&line| (line, None)));
            parses.push((entry.line, tree));
        }
        parses.extend(blanks.iter().take(lacking).map(|&line| (line, None)));
        parses
    }
}

/// How parsers say that they failed: `(())`, `()` or `(TOP)`.
fn is_failure(line: &str) -> bool {
    let marks = line.chars().filter(|c| !c.is_whitespace());
    let marks: String = marks.collect();
    let inside = marks
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let rules = &Language::english().rules;
    inside.is_some_and(|inside| rules.is_wrapper(inside.trim_end_matches("()")))
}
