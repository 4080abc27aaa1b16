#[derive(Clone, clap::Args)]
pub struct SearchArgs {}

impl SearchArgs {
    pub fn options(&self) -> lexhead::Result<lexhead::search::Options> {
        Ok(Default::default())
    }
}
