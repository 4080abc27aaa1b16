//! Dependencies in the columns of CoNLL-U. They follow Collins' head rules, not Universal
//! Dependencies.

use crate::{Token, Tree};
use lexhead_preprocess::Language;
use std::io::{self, Write};

pub fn write(out: &mut impl Write, tree: &Tree, tokens: &[Token]) -> io::Result<()> {
    // A tab or a line end in a word would shift the columns.
    let breaks = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let forms: Vec<_> = tree.words().map(|word| word.replace(breaks, "_")).collect();
    let touches_next = |i: usize| matches!(tokens.get(i..i + 2), Some([a, b]) if a.end == b.start);
    out.write_all(b"# text =")?;
    for (i, form) in forms.iter().enumerate() {
        let blank = if i > 0 && touches_next(i - 1) {
            ""
        } else {
            " "
        };
        write!(out, "{blank}{form}")?;
    }
    out.write_all(b"\n")?;
    for (i, (leaf, head)) in tree.leaves().zip(tree.dependencies()).enumerate() {
        let relation = match head {
            None => "root",
            Some(_) if Language::english().is_punct(leaf.label()) => "punct",
            Some(_) => "dep",
        };
        let (id, head) = (i + 1, head.map_or(0, |head| head + 1));
        let form = &forms[i];
        let tag = leaf.label();
        let misc = if touches_next(i) {
            "SpaceAfter=No"
        } else {
            "_"
        };
        writeln!(
            out,
            "{id}\t{form}\t_\t_\t{tag}\t_\t{head}\t{relation}\t_\t{misc}"
        )?;
    }
    Ok(())
}
