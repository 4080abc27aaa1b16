//! A JSON object on one line.

use super::{Options, ptb};
use crate::{Parse, Tree};
use serde::Serialize;
use serde_json::value::RawValue;
use std::io::{self, Write};

#[derive(Serialize)]
struct Object<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a RawValue>,
    tokens: Vec<Token<'a>>,
    tree: String,
    log_prob: Option<f64>,
    fallback: bool,
    constituents: Vec<Constituent<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exhausted: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ebl: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kbest: Option<Vec<Candidate>>,
}

#[derive(Serialize)]
struct Token<'a> {
    text: &'a str,
    tag: &'a str,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct Constituent<'a> {
    label: &'a str,
    start: usize,
    end: usize,
    head: usize,
}

#[derive(Serialize)]
struct Candidate {
    tree: String,
    log_prob: Option<f64>,
    score: f64,
}

pub fn write(out: &mut impl Write, parse: &Parse, options: &Options) -> io::Result<()> {
    let bracketed = |tree: &Tree| {
        let mut text = Vec::new();
        ptb::write(&mut text, &options.root, tree).expect("a vector takes every write");
        String::from_utf8(text).expect("brackets are UTF-8")
    };
    let best = parse.tree();
    let leaves = best.into_iter().flat_map(Tree::leaves);
    let tokens = parse.tokens.iter().zip(leaves).map(|(token, leaf)| Token {
        text: &token.text,
        tag: leaf.label(),
        start: token.start,
        end: token.end,
    });
    let phrases = best.into_iter().flat_map(Tree::constituents);
    let is_root = best.is_some_and(|tree| tree.below_root().len() > 1);
    let constituents = phrases
        .skip(usize::from(is_root))
        .map(|phrase| Constituent {
            label: phrase.label,
            start: phrase.start,
            end: phrase.end,
            head: phrase.head,
        });
    let candidates = options.listed(parse).iter().map(|one| Candidate {
        tree: bracketed(&one.tree),
        log_prob: one.log_prob,
        score: one.score,
    });
    let object = Object {
        id: parse.origin.id().map(serde_json::from_str).transpose()?,
        tokens: tokens.collect(),
        tree: best.map(bracketed).unwrap_or_default(),
        log_prob: parse.log_prob(),
        fallback: parse.fallback,
        constituents: constituents.collect(),
        optimal: parse.optimal,
        exhausted: parse.optimal.map(|_| parse.exhausted),
        ebl: parse.ebl,
        kbest: options.kbest.map(|_| candidates.collect()),
    };
    serde_json::to_writer(&mut *out, &object)?;
    out.write_all(b"\n")
}
