//! Arguments that give a parser an EBL index.

use lexhead::ebl::{self, Index, Mode};
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
pub struct EblArgs {
    /// Try an index from `lexhead ebl learn` first, and fall back on the full parser
    #[arg(long, value_name = "INDEX")]
    ebl: Option<PathBuf>,
    /// What becomes of a sentence that the index knows
    #[arg(
        long,
        value_name = "MODE",
        value_enum,
        default_value_t,
        requires = "ebl"
    )]
    ebl_mode: Mode,
    /// How unlikely a pattern may be, for each token; more answers more sentences, less faithfully
    #[arg(long, value_name = "COST", default_value_t = ebl::Options::DEFAULT_MAX_COST, requires = "ebl",  hide_short_help = true)]
    ebl_max_cost: f32,
}

impl EblArgs {
    pub fn options(&self) -> lexhead::Result<Option<ebl::Options>> {
        let with_mode = |index| {
            let mut options = ebl::Options::new(index);
            options.mode = self.ebl_mode;
            options.max_cost = self.ebl_max_cost;
            options
        };
        Ok(self
            .ebl
            .as_ref()
            .map(Index::open)
            .transpose()?
            .map(with_mode))
    }
}
