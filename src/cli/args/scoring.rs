//! Arguments that name the trees to compare.

use super::{EncodingArgs, LanguageArgs, ModelArgs, tree_files};
use crate::cli::{conflict, pipeline::note};
use anyhow::Result;
use lexhead::{
    eval::{DependencyScores, Pair, Params, Scoring, Status},
    input::Lines,
};
use std::path::{Path, PathBuf};

/// What `eval` and `diff` compare, and by which rules.
#[derive(clap::Args)]
pub struct ScoringArgs {
    /// The right trees, in a file or a folder; or for `eval`, a file of CoNLL-U
    gold: PathBuf,
    /// The parser's trees; an empty line or (()) is a missing parse
    #[arg(default_value = "-")]
    parsed: PathBuf,
    /// An EVALB parameter file, in place of the language's own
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
    language: LanguageArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    encoding: EncodingArgs,
}

impl ScoringArgs {
    /// The gold file, unless that is a folder.
    pub fn open_gold(&self) -> Result<Option<Lines>> {
        let files = [&self.gold, &self.parsed].into_iter().chain(&self.params);
        if files.filter(|&file| file == Path::new("-")).count() > 1 {
            conflict("only one of the files can be standard input");
        }
        let open = || self.encoding.open(&self.gold);
        Ok((!self.gold.is_dir()).then(open).transpose()?)
    }

    pub fn compare_conllu(&self, gold: Lines) -> Result<DependencyScores> {
        Ok(DependencyScores::compare(
            gold,
            self.encoding.open(&self.parsed)?,
        )?)
    }

    /// `gold` is what `open_gold` gave.
    pub fn compare(&self, gold: Option<Lines>) -> Result<(Params, Vec<Pair>)> {
        let side = |path| {
            let files = tree_files(std::slice::from_ref(path))?;
            anyhow::Ok(files.into_iter().map(|file| self.encoding.open(&file)))
        };
        let mut options = Scoring::default();
        if let Some(path) = &self.params {
            options.params = Some(Params::read(self.encoding.open(path)?)?);
        }
        options.language.clone_from(&self.language.language);
        if options.language.is_none() && self.model.model.is_some() {
            options.default_language = Some(self.model.open()?.language());
        }
        options.strict = self.evalb_strict;
        (options.max_errors, options.cutoff) = (self.max_errors, self.cutoff);
        let folder = gold.is_none().then(|| side(&self.gold)).transpose()?;
        let gold = gold.map(Ok).into_iter().chain(folder.into_iter().flatten());
        let (params, pairs) = options.compare(gold, side(&self.parsed)?, note)?;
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
