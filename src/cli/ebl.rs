#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<()> {
    anyhow::bail!("not built yet")
}

#[derive(Clone, clap::Args)]
pub struct EblArgs {}

impl EblArgs {
    pub fn options(&self) -> lexhead::Result<Option<lexhead::ebl::Options>> {
        Ok(None)
    }
}
