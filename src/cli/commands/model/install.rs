//! `lexhead model install`

use super::source::Source;
use crate::{
    cli::pipeline::note,
    model::{FORMAT, names, published},
};
use anyhow::{Context, Result, ensure};
use lexhead::Model;
use sha2::{Digest, Sha256};
use std::{env, fs, io::Write};

/// Where this release's models are. The workflow that publishes them builds it in.
const RELEASE_URL: Option<&str> = option_env!("LEXHEAD_RELEASE_URL");

#[derive(clap::Args)]
pub struct Args {
    /// A model's file, a folder of `.model` files, a URL, or the name of a published model
    source: String,
    /// The name to give it [default: the file's]
    #[arg(long)]
    name: Option<String>,
    /// The file's SHA-256 [default: a published model's own, or that in SOURCE.sha256]
    #[arg(long, value_name = "HEX")]
    sha256: Option<String>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(mut args: Args, out: &mut impl Write) -> Result<()> {
    let folder = names::user_folder().context("there is no home folder: set XDG_DATA_HOME")?;
    let sources = args.sources()?;
    ensure!(
        sources.len() == 1 || (args.name.is_none() && args.sha256.is_none()),
        "{}: it has several models, and --name and --sha256 are for one",
        args.source
    );
    // All are checked before any is installed.
    let models = sources.iter().map(|source| args.fetch(source));
    for (name, model, checksum) in models.collect::<Result<Vec<_>>>()? {
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let path = folder.join(format!("{name}.model"));
        model.save(&path)?;
        writeln!(
            out,
            "installed {name} as {}\nsha256 {checksum}",
            path.display()
        )?;
        let first = Model::list().into_iter().find(|model| model.name == name);
        if let Some(other) = first.and_then(|it| it.path).filter(|it| *it != path) {
            note(format!("here, {} comes before it", other.display()));
        }
    }
    Ok(())
}

/// Where the model of this name is published, and its SHA-256.
fn locate_published(name: &str) -> Result<(Source, &'static str)> {
    ensure!(
        name != published::BUILT,
        "{name}: this model is not published: {}",
        published::HOW_TO_BUILD
    );
    let model = published::find(name).with_context(|| {
        format!("{name}: there is no such file, and no published model has this name")
    })?;
    let mirror = env::var("LEXHEAD_RELEASE_URL").ok();
    let mut releases = [mirror.as_deref(), RELEASE_URL].into_iter().flatten();
    let release = releases.find(|url| !url.is_empty()).with_context(|| {
        format!(
            "{name}: there is no such file, and this build is not from a release; \
             give a URL, or a file such as models/{name}.model in a clone of lexhead"
        )
    })?;
    let source = Source::new(&format!("{}/{name}.model", release.trim_end_matches('/')))?;
    Ok((source, model.sha256))
}

impl Args {
    /// What `source` stands for. A published model's name also sets the checksum to expect.
    fn sources(&mut self) -> Result<Vec<Source>> {
        let text = &self.source;
        Ok(match Source::new(text)? {
            Source::File(path) if path.is_dir() => {
                let files = names::files_in(&path).with_context(|| text.clone())?;
                ensure!(!files.is_empty(), "{text}: the folder has no .model file");
                files.into_iter().map(Source::File).collect()
            }
            Source::File(path) if !path.exists() && names::is_name(text) => {
                let (source, sha256) = locate_published(text)?;
                self.sha256.get_or_insert_with(|| sha256.into());
                vec![source]
            }
            source => vec![source],
        })
    }

    /// A sound model, with its name and its checksum.
    fn fetch(&self, source: &Source) -> Result<(String, Model, String)> {
        let name = self.name.clone().unwrap_or_else(|| source.stem());
        ensure!(
            names::is_name(&name) && name != names::EMBEDDED,
            "`{name}` cannot name a model: give --name one of letters, digits, - and _ other than `{}`",
            names::EMBEDDED
        );
        let model =
            Model::from_bytes(&source.to_string(), source.read(&FORMAT.magic, self.quiet)?)?;
        model.verify()?;
        let checksum = format!("{:x}", Sha256::digest(model.as_bytes()));
        if let Some(expected) = self.sha256.clone().or_else(|| source.checksum_beside()) {
            ensure!(
                expected.eq_ignore_ascii_case(&checksum),
                "{source}: its SHA-256 checksum is {checksum}, and should be {expected}"
            );
        }
        Ok((name, model, checksum))
    }
}
