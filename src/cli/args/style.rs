//! Arguments that set the details of an output format.

use lexhead::{
    Language, Result,
    output::{self, Format},
};

#[derive(clap::Args)]
pub struct StyleArgs {
    /// The label above each tree; an empty one gives `( (S ...))` [default: the language's, TOP in English]
    #[arg(long, value_name = "LABEL")]
    root: Option<String>,
    /// Draw an `ascii` tree sideways if it needs more columns than this
    #[arg(long, value_name = "COLUMNS", default_value_t = output::Options::default().width)]
    width: usize,
    /// Make `latex` output a whole document
    #[arg(long)]
    standalone: bool,
    /// Give each node at most two children, grouped around the head under labels such as @NP
    #[arg(long)]
    binarize: bool,
}

impl StyleArgs {
    pub fn options(&self, format: Format, language: Language) -> Result<output::Options> {
        let mut options = output::Options::for_language(format, language)?;
        options.root = self.root.clone().unwrap_or(options.root);
        options.width = self.width;
        options.standalone = self.standalone;
        options.binarize = self.binarize;
        options.check()?;
        Ok(options)
    }
}
