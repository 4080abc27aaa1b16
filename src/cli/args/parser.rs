//! Arguments that choose a model and set up a parser.

use super::{EblArgs, SearchArgs};
use crate::cli::pipeline::mapped;
use lexhead::{BeamKind, Model, Options, Preset, Result};
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
pub struct ModelArgs {
    /// A model's file, or a name from `lexhead model list` [default: english]
    #[arg(short, long, value_name = "FILE|NAME")]
    pub model: Option<PathBuf>,
}

impl ModelArgs {
    /// For a command that must start at once, and whose results go to standard output.
    pub fn open(&self) -> Result<Model> {
        let Some(path) = self
            .model
            .as_deref()
            .map(Model::locate)
            .transpose()?
            .flatten()
        else {
            return Ok(Model::english());
        };
        mapped::watch(&path);
        Model::open(path)
    }

    pub fn load(&self) -> Result<Model> {
        self.model
            .as_ref()
            .map_or_else(|| Ok(Model::english()), Model::load)
    }
}

#[derive(Clone, clap::Args)]
pub struct ParserArgs {
    #[command(flatten)]
    pub model: ModelArgs,
    /// The balance of speed and accuracy
    #[arg(short, long, value_name = "NAME", value_enum, default_value_t)]
    pub preset: Preset,
    /// Give up to K distinct trees, best first
    #[arg(short, long, value_name = "K", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=Options::MAX_KBEST as u64))]
    pub kbest: Option<usize>,
    /// The structure behind the beam; it changes only the speed
    #[arg(
        long,
        value_name = "KIND",
        value_enum,
        default_value_t,
        hide_short_help = true
    )]
    beam: BeamKind,
    /// Work out every probability afresh; it changes only the speed
    #[arg(long, hide_short_help = true)]
    no_cache: bool,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    ebl: EblArgs,
}

impl ParserArgs {
    pub fn model(&self) -> Result<Model> {
        self.model.open()
    }

    pub fn options(&self) -> Result<Options> {
        let mut options = Options::with_preset(self.preset);
        options.kbest = self.kbest.unwrap_or(1);
        options.beam = self.beam;
        options.cache = !self.no_cache;
        options.search = self.search.options()?;
        options.ebl = self.ebl.options()?;
        options.check()?;
        Ok(options)
    }
}
