//! The argument that says which language pack some trees follow.

use lexhead::{Language, Result, Tree};

use std::path::PathBuf;

#[derive(Clone, clap::Args)]
pub struct LanguageArgs {
    /// The trees' language pack: english, indonesian, japanese, icelandic, a folder, or auto to
    /// work one out from them [default: the model's]
    #[arg(long, value_name = "NAME|DIR")]
    pub language: Option<PathBuf>,
}

impl LanguageArgs {
    /// The pack that was named. `trees` is called only for `auto`.
    pub fn open(&self, trees: impl FnOnce() -> Result<Vec<Tree>>) -> Result<Option<Language>> {
        let open = |name| Language::open_or_infer(name, trees);
        self.language.as_ref().map(open).transpose()
    }
}
