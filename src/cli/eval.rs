//! `lexhead eval`

use crate::cli::{
    pipeline::{note, stdout},
    source::EncodingArgs,
};
use anyhow::Result;
use clap::{CommandFactory, error::ErrorKind};
use lexhead::eval::{Pair, Params, Report, Status, compare_files};
use std::{
    io::Write,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scoring: ScoringArgs,
    /// Print the totals, and those of each label, as one JSON object
    #[arg(long)]
    json: bool,
}

/// What `eval` and `diff` compare, and by which rules.
#[derive(clap::Args)]
pub struct ScoringArgs {
    /// The right trees; function tags and traces may be left in
    gold: PathBuf,
    /// The parser's trees; an empty line or (()) is a missing parse
    #[arg(default_value = "-")]
    parsed: PathBuf,
    /// An EVALB parameter file, in place of Collins' usual settings
    #[arg(short, long, value_name = "FILE")]
    params: Option<PathBuf>,
    /// Leave out sentences with no parse or other punctuation tags, as EVALB does
    #[arg(long)]
    evalb_strict: bool,
    #[command(flatten)]
    encoding: EncodingArgs,
}

impl ScoringArgs {
    pub fn compare(&self) -> Result<(Params, Vec<Pair>)> {
        let files = [&self.gold, &self.parsed].into_iter().chain(&self.params);
        if files.filter(|&file| file == Path::new("-")).count() > 1 {
            let cause = "only one of the files can be standard input";
            crate::cli::Command::command()
                .error(ErrorKind::ArgumentConflict, cause)
                .exit();
        }
        let open = |path| self.encoding.open(path);
        let mut params = match &self.params {
            Some(path) => Params::read(open(path)?)?,
            None => Params::default(),
        };
        params.strict = self.evalb_strict;
        let pairs = compare_files(open(&self.gold)?, open(&self.parsed)?, &params)?;
        for pair in &pairs {
            if let Status::Error(cause) = &pair.comparison.status {
                note(format_args!(
                    "{}:{}: {cause}",
                    self.parsed.display(),
                    pair.parsed_line
                ));
            }
        }
        Ok((params, pairs))
    }
}

pub fn run(args: Args) -> Result<()> {
    let (params, pairs) = args.scoring.compare()?;
    let report = Report::new(pairs.iter().map(|pair| &pair.comparison), &params);
    if report.all.unparsed > 0 {
        let (unparsed, all) = (report.all.unparsed, report.all.sentences);
        note(format_args!(
            "no parse for {unparsed} of {all} sentences, scored as having no brackets"
        ));
    }
    let mut out = stdout()?;
    if args.json {
        writeln!(out, "{}", report.to_json())?;
    } else {
        write!(out, "{report}")?;
    }
    Ok(out.flush()?)
}
