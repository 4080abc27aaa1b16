//! Dependencies in the columns of CoNLL-U. They follow Collins' head rules, or Universal
//! Dependencies.

use crate::{Parse, Tree, ud};
use std::io::{self, Write};

const LEMMA: usize = 2;
const UPOS: usize = 3;
const XPOS: usize = 4;
const FEATS: usize = 5;
const HEAD: usize = 6;
const DEPREL: usize = 7;
const DEPS: usize = 8;

/// Fills in tags and heads, in the rows that the sentence came with if it has them.
pub fn write(
    out: &mut impl Write,
    tree: &Tree,
    parse: &Parse,
    universal: Option<&[ud::Word]>,
) -> io::Result<()> {
    let is_word = |line: &&String| {
        line.split('\t')
            .next()
            .is_some_and(|id| id.parse::<usize>().is_ok())
    };
    let given = parse.origin.conllu();
    let fits = given.iter().filter(is_word).count() == tree.leaves().count();
    let lines = if fits { given } else { &rows(tree, parse) };
    let comments = || lines.iter().filter(|line| line.starts_with('#'));
    let has = |key: &str| {
        comments().any(|line| {
            line[1..]
                .split('=')
                .next()
                .is_some_and(|it| it.trim() == key)
        })
    };

    comments().try_for_each(|line| writeln!(out, "{line}"))?;
    if let Some(id) = parse.origin.id()
        && !has("sent_id")
    {
        let name = serde_json::from_str::<String>(id).unwrap_or_else(|_| id.to_owned());
        writeln!(out, "# sent_id = {}", on_one_line(&name))?;
    }
    if !has("text") {
        write_text(out, tree, parse)?;
    }
    let mut words = tree.leaves().zip(tree.dependencies());
    // Empty nodes belong to an enhanced graph, which no longer fits.
    let is_kept = |line: &&String| {
        universal.is_none() || !line.split('\t').next().is_some_and(|id| id.contains('.'))
    };
    let mut described = universal.into_iter().flatten();
    for line in lines
        .iter()
        .filter(|line| !line.starts_with('#'))
        .filter(is_kept)
    {
        let Some((leaf, head)) = is_word(&line).then(|| words.next()).flatten() else {
            writeln!(out, "{line}")?;
            continue;
        };
        let word = described.next();
        let head = word.map_or(head, |word| word.head);
        let (lemma, feats) = word
            .map(|it| (on_one_line(&it.lemma), it.feats()))
            .unwrap_or_default();
        let number = head.map_or(0, |head| head + 1).to_string();
        let mut columns = Vec::from_iter(line.split('\t'));
        (columns[XPOS], columns[HEAD]) = (leaf.label(), &number);
        columns[DEPREL] = match head {
            None => "root",
            Some(_) if parse.language.is_punct(leaf.label()) => "punct",
            Some(_) => "dep",
        };
        if let Some(word) = word {
            (columns[LEMMA], columns[UPOS]) = (&lemma, word.upos);
            columns[FEATS] = if feats.is_empty() { "_" } else { &feats };
            (columns[DEPREL], columns[DEPS]) = (word.relation, "_");
        }
        writeln!(out, "{}", columns.join("\t"))?;
    }
    Ok(())
}

fn rows(tree: &Tree, parse: &Parse) -> Vec<String> {
    let row = |(i, word)| {
        let misc = if touches_next(parse, i) {
            "SpaceAfter=No"
        } else {
            "_"
        };
        format!(
            "{}\t{}\t_\t_\t_\t_\t_\t_\t_\t{misc}",
            i + 1,
            on_one_line(word)
        )
    };
    tree.words().enumerate().map(row).collect()
}

fn write_text(out: &mut impl Write, tree: &Tree, parse: &Parse) -> io::Result<()> {
    out.write_all(b"# text =")?;
    for (i, word) in tree.words().enumerate() {
        let blank = if i > 0 && touches_next(parse, i - 1) {
            ""
        } else {
            " "
        };
        write!(out, "{blank}{}", on_one_line(word))?;
    }
    out.write_all(b"\n")
}

fn touches_next(parse: &Parse, token: usize) -> bool {
    matches!(parse.tokens.get(token..token + 2), Some([a, b]) if a.end == b.start)
}

/// A tab or a line end would shift the columns.
fn on_one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
        "_",
    )
}
