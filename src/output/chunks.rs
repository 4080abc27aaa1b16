//! The sentence with one level of brackets: `[NP The cat] chased [NP the dog] .`

use crate::Language;
use crate::{Candidate, Tree};
use lexhead_preprocess::{Rules, rules::unmarked};
use std::io::{self, Write};

/// Brackets the base phrases or, of a search that was cut short, the fragments that it found.
pub fn write(
    out: &mut impl Write,
    language: Language,
    candidate: &Candidate,
    fragments: bool,
) -> io::Result<()> {
    let mut pieces = Vec::new();
    if fragments && !candidate.tree.is_leaf() {
        pieces.extend(candidate.tree.children());
    } else {
        find_base_phrases(&language.rules, &candidate.derivation, &mut pieces);
    }
    for (i, piece) in pieces.into_iter().enumerate() {
        let blank = if i > 0 { " " } else { "" };
        let words = piece.words().map(escape).collect::<Vec<_>>().join(" ");
        if piece.is_leaf() {
            write!(out, "{blank}{words}")?;
        } else {
            write!(
                out,
                "{blank}[{} {words}]",
                plain(&language.rules, piece.label())
            )?;
        }
    }
    Ok(())
}

/// Base noun phrases, phrases of words alone, and the words between them.
fn find_base_phrases<'a>(rules: &Rules, tree: &'a Tree, pieces: &mut Vec<&'a Tree>) {
    if rules.is_base(tree.label()) || tree.children().iter().all(Tree::is_leaf) {
        return pieces.push(tree);
    }
    for child in tree.children() {
        find_base_phrases(rules, child, pieces);
    }
}

/// A label without the model's marks. Any function tags stay.
fn plain<'a>(rules: &'a Rules, label: &'a str) -> &'a str {
    let label = unmarked(label.trim_end_matches("-g"));
    if rules.category(label) == label {
        rules.bare(label)
    } else {
        label
    }
}

fn escape(word: &str) -> String {
    word.replace('[', "-LSB-")
        .replace(']', "-RSB-")
        .replace(char::is_whitespace, "_")
}
