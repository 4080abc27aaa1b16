//! Arguments that ask for more than plain trees.

use lexhead::Annotations;

#[derive(Clone, Copy, clap::Args)]
pub struct AnnotationArgs {
    /// Give labels their function tags, as in NP-SBJ
    #[arg(long)]
    pub function_tags: bool,
    /// Put in empty elements, coindexed with their antecedents
    #[arg(long)]
    pub traces: bool,
}

impl AnnotationArgs {
    pub fn wanted(self) -> Annotations {
        Annotations::new(self.function_tags, self.traces)
    }
}
