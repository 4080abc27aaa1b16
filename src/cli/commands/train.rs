//! `lexhead train`

use crate::cli::{args::CorpusArgs, pipeline::note};
use anyhow::{Context, bail};
use indicatif::{ProgressBar, ProgressStyle};
use lexhead::{Model, TrainOptions};
use std::{
    path::{Path, PathBuf},
    time::Instant,
};

const PROGRESS_STEPS: u64 = 10_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Build only the event table and the tagger, in seconds
    #[arg(long)]
    collins_only: bool,
    /// Take the guides from a model of the same treebank instead of training them
    #[arg(long, value_name = "MODEL", conflicts_with = "collins_only")]
    guides_from: Option<PathBuf>,
    /// The seed of all that is random in training
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Whom the training data is owed to, for `model info`
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let start = Instant::now();
    check_writable(&args.output)?;
    let options = TrainOptions {
        collins_only: args.collins_only,
        guides_from: args.guides_from.map(Model::open).transpose()?,
        seed: args.seed,
        credit: args.credit.unwrap_or_default(),
    };
    let corpus = args.corpus.read()?;

    let bar = if args.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new(PROGRESS_STEPS)
    };
    bar.set_style(ProgressStyle::with_template(
        "training {wide_bar} {percent}%, {eta} left",
    )?);
    bar.tick();
    let model = corpus.train(&options, |share| {
        bar.set_position((share * PROGRESS_STEPS as f64) as u64)
    });
    bar.finish_and_clear();
    model?.save(&args.output)?;
    if !args.quiet {
        let (trees, seconds) = (corpus.trees(), start.elapsed().as_secs_f64());
        note(format!(
            "trained {} on {trees} trees in {seconds:.1} s",
            args.output.display()
        ));
    }
    Ok(())
}

/// Training takes minutes, so a mistake in the path should not wait until the end.
fn check_writable(path: &Path) -> anyhow::Result<()> {
    let cannot = || format!("{}: the model cannot be written there", path.display());
    if path.is_dir() {
        bail!("{}: it is a folder", cannot());
    }
    if !path.exists() {
        let folder = std::path::absolute(path)
            .with_context(cannot)?
            .with_file_name("");
        tempfile::tempfile_in(folder).with_context(cannot)?;
    }
    Ok(())
}
