//! `lexhead explain`

use crate::cli::{
    args::{EncodingArgs, ParserArgs, ScaleArgs},
    pipeline::stdout,
};
use lexhead::{
    Model, Parse, Parser,
    input::{Format, Reader, Trees, begins_with_tree},
};
use serde_json::json;
use std::{io::Write, path::PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// Sentences to parse, or bracketed trees to score as they are; `-` or none is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    file: PathBuf,
    /// How the sentences are written [default: trees if the file begins with one, else tokens]
    #[arg(short, long, value_name = "FORMAT", value_enum)]
    input: Option<Format>,
    /// Print a JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    scales: ScaleArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let model = args.parser.model()?;
    let mut out = stdout()?;
    let mut lines = args.encoding.open(&args.file)?;
    if args.input.is_none() && begins_with_tree(&mut lines) {
        for tree in Trees::new(lines) {
            explain(&mut out, &model, &model.parse_of(&tree?), args.json)?;
        }
        return Ok(());
    }
    let mut parser = Parser::new(&model, args.parser.options()?)?;
    let tags: Vec<String> = model.tags().map(str::to_owned).collect();
    let reader = Reader::new(lines, args.input.unwrap_or_default());
    for record in reader
        .with_tags(&tags)
        .with_lattice_scales(args.scales.scales())
        .with_tokenizer(model.tokenizer())
    {
        let record = record?;
        let parse = parser
            .parse_sentence(&record.sentence)
            .map_err(|cause| record.error(cause))?;
        explain(&mut out, &model, &parse, args.json)?;
    }
    Ok(())
}

fn explain(
    out: &mut impl Write,
    model: &Model,
    parse: &Parse,
    as_json: bool,
) -> anyhow::Result<()> {
    for candidate in &parse.candidates {
        let (tree, explanation) = (
            format!(
                "({} {})",
                parse.language.root(),
                Vec::from_iter(candidate.tree.below_root().iter().map(ToString::to_string))
                    .join(" ")
            ),
            model.explain(&candidate.derivation),
        );
        if as_json {
            let object = json!({
                "tree": tree,
                "derivation": candidate.derivation.to_string(),
                "fallback": parse.fallback,
                "log_prob": explanation.log_prob,
                "events": explanation.events,
            });
            writeln!(out, "{object}")?;
        } else {
            let note = if parse.fallback {
                "a fallback, joined from fragments\n"
            } else {
                ""
            };
            writeln!(
                out,
                "{tree}\n{}\n{note}\n{explanation}",
                candidate.derivation
            )?;
        }
    }
    Ok(out.flush()?)
}
