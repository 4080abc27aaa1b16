//! `lexhead model`

use crate::cli::{args::ModelArgs, pipeline::stdout};
use lexhead::Model;
use std::{io::Write, path::PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Describe a model
    Info {
        #[command(flatten)]
        which: Which,
        /// Print one JSON object, which also holds the model's rules
        #[arg(long)]
        json: bool,
    },
    /// Check all of a model's checksums
    Verify(Which),
}

#[derive(clap::Args)]
struct Which {
    /// The model [default: the embedded English one]
    #[arg(value_name = "MODEL", conflicts_with = "model")]
    file: Option<PathBuf>,
    #[command(flatten)]
    option: ModelArgs,
}

impl Which {
    fn open(self) -> lexhead::Result<Model> {
        self.file.map_or_else(|| self.option.load(), Model::load)
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut out = stdout()?;
    match args.action {
        Action::Info { which, json: false } => write!(out, "{}", which.open()?.info())?,
        Action::Info { which, json: true } => {
            writeln!(out, "{}", serde_json::to_string(&which.open()?.info())?)?
        }
        Action::Verify(which) => {
            let model = which.open()?;
            model.verify()?;
            writeln!(out, "{}: ok, all checksums match", model.info().name)?;
        }
    }
    Ok(out.flush()?)
}
