//! `lexhead tokenize`: prose in, a tokenised sentence a line out.

use crate::{pipeline::stdout, source::FileArgs};
use lexhead::input::Format;
use std::io::Write;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    files: FileArgs,
    /// Keep hyphenated words whole, as the Wall Street Journal treebank does
    #[arg(long)]
    keep_hyphens: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut out = stdout()?;
    for record in args
        .files
        .read(Format::Text, Vec::new(), !args.keep_hyphens)
    {
        let sentence = record?.sentence;
        writeln!(out, "{}", Vec::from_iter(sentence.words()).join(" "))?;
        out.flush()?;
    }
    Ok(())
}
