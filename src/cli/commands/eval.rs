//! `lexhead eval`

use crate::cli::{
    args::ScoringArgs,
    pipeline::{note, stdout},
};
use anyhow::Result;
use lexhead::eval::{Report, is_conllu};
use std::io::Write;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scoring: ScoringArgs,
    /// Print the totals, and those of each label, as one JSON object
    #[arg(long)]
    json: bool,
    /// Before the report, list each sentence's wrong brackets and tags, as `diff` does
    #[arg(short, long, conflicts_with = "json")]
    debug: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut gold = args.scoring.open_gold()?;
    if let Some(gold) = gold.take_if(is_conllu) {
        let scores = args.scoring.compare_conllu(gold)?;
        let mut out = stdout()?;
        if args.json {
            writeln!(out, "{}", scores.to_json())?;
        } else {
            write!(out, "{scores}")?;
        }
        return Ok(out.flush()?);
    }
    let (params, pairs) = args.scoring.compare(gold)?;
    let report = Report::new(pairs.iter().map(|pair| &pair.comparison), &params);
    if report.all.unparsed > 0 {
        let unparsed = report.all.unparsed;
        let all = report.all.sentences;
        note(format_args!(
            "no parse for {unparsed} of {all} sentences, scored as having no brackets"
        ));
    }
    let mut out = stdout()?;
    if args.debug {
        for (id, pair) in (1..).zip(&pairs) {
            super::diff::write_sentence(&mut out, id, pair)?;
        }
    }
    if args.json {
        writeln!(out, "{}", report.to_json())?;
    } else {
        write!(out, "{report}")?;
    }
    Ok(out.flush()?)
}
