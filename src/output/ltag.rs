//! The derivation tree on one line, then a line for each word: its number, the word, the kind of
//! its elementary tree, that tree, and the operation, word and address that it is joined by.

use super::printable;
use crate::{
    Candidate,
    ltag::{Derivation, Operation, Step},
};
use lexhead_preprocess::escape;
use std::io::{self, Write};

pub fn write(out: &mut impl Write, candidate: &Candidate) -> io::Result<()> {
    let derivation = Derivation::of(candidate);
    let steps = derivation.steps();
    let mut guests = vec![Vec::new(); steps.len()];
    for (word, step) in steps.iter().enumerate() {
        if let Some(link) = &step.link {
            guests[link.host].push(word);
        }
    }
    out.write_all(b"# derivation =")?;
    write_node(out, steps, &guests, derivation.root())?;
    out.write_all(b"\n")?;
    for (step, number) in steps.iter().zip(1..) {
        let kind = kind(step);
        let tree = step.tree.to_string();
        write!(
            out,
            "{number}\t{}\t{kind}\t{}\t",
            word(step),
            printable(&tree)
        )?;
        let Some(link) = &step.link else {
            writeln!(out, "root\t0\t_")?;
            continue;
        };
        let operation = match link.operation {
            Operation::Substitution => "substitute",
            Operation::Adjunction => "adjoin",
            Operation::SisterAdjunction(_) => "sister-adjoin",
        };
        writeln!(out, "{operation}\t{}\t{}", link.host + 1, address(step))?;
    }
    Ok(())
}

fn write_node(
    out: &mut impl Write,
    steps: &[Step],
    guests: &[Vec<usize>],
    own: usize,
) -> io::Result<()> {
    let step = &steps[own];
    write!(out, " ({}:{}", own + 1, word(step))?;
    if step.link.is_some() {
        write!(out, "@{}", address(step))?;
    }
    for &guest in &guests[own] {
        write_node(out, steps, guests, guest)?;
    }
    out.write_all(b")")
}

fn word(step: &Step) -> String {
    printable(escape(&step.word).trim_end()).into_owned()
}

fn kind(step: &Step) -> &'static str {
    match step.link.as_ref().map(|link| link.operation) {
        None | Some(Operation::Substitution) => "initial",
        Some(Operation::Adjunction) => "auxiliary",
        Some(Operation::SisterAdjunction(_)) => "modifier",
    }
}

fn address(step: &Step) -> String {
    step.link
        .as_ref()
        .map_or(String::new(), |link| match link.operation {
            Operation::SisterAdjunction(before) => format!("{},{before}", link.address),
            _ => link.address.to_string(),
        })
}
