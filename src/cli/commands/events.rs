//! `lexhead events`

use crate::cli::{args::CorpusArgs, pipeline::stdout};
use std::{io::Write, path::PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// Where to write the events [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let corpus = args.corpus.read(Vec::new())?;
    if let Some(path) = args.output.filter(|path| path.as_os_str() != "-") {
        return Ok(corpus.save_events(path)?);
    }
    let mut out = stdout()?;
    corpus.write_events(&mut out)?;
    Ok(out.flush()?)
}
