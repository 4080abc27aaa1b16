//! Arguments that name the trees to compare.

use super::{EncodingArgs, tree_files};
use crate::cli::{conflict, pipeline::note};
use anyhow::Result;
use lexhead::eval::{Pair, Params, Status, compare_treebanks};
use std::path::{Path, PathBuf};

/// What `eval` and `diff` compare, and by which rules.
#[derive(clap::Args)]
pub struct ScoringArgs {
    /// The right trees, in a file or a folder; function tags and traces may be left in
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
    /// In place of the parameters' MAX_ERROR
    #[arg(short = 'e', long, value_name = "N")]
    max_errors: Option<usize>,
    /// In place of the parameters' CUTOFF_LEN
    #[arg(short, long, value_name = "N")]
    cutoff: Option<usize>,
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
        params.max_errors = self.max_errors.unwrap_or(params.max_errors);
        params.cutoff = self.cutoff.unwrap_or(params.cutoff);
        let side = |path| {
            let files = tree_files(std::slice::from_ref(path))?;
            anyhow::Ok(files.into_iter().map(|file| self.encoding.open(&file)))
        };
        let pairs = compare_treebanks(side(&self.gold)?, side(&self.parsed)?, &params)?;
        for pair in &pairs {
            if let Status::Error(cause) = &pair.comparison.status {
                note(format_args!(
                    "{}:{}: {cause}",
                    pair.parsed_file, pair.parsed_line
                ));
            }
        }
        Ok((params, pairs))
    }
}
