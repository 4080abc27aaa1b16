//! Arguments that name the trees to compare.

use super::EncodingArgs;
use crate::cli::{conflict, pipeline::note};
use anyhow::Result;
use lexhead::eval::{Pair, Params, Status, compare_files};
use std::path::{Path, PathBuf};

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
            conflict("only one of the files can be standard input");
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
