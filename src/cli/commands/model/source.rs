//! Reading a file or a download, with a progress bar.

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use std::{
    fmt,
    fs::File,
    io::{ErrorKind, Read},
    path::PathBuf,
};

const MAX_BYTES: u64 = 2_000_000_000;

pub enum Source {
    File(PathBuf),
    Url(String),
}

/// A stream, with its length if that is known.
type Opened = (Box<dyn Read>, Option<u64>);

impl Source {
    pub fn new(text: &str) -> Result<Self> {
        Ok(match text.split_once("://") {
            Some(("http" | "https", _)) => Self::Url(text.into()),
            Some(("file", path)) => Self::File(path.into()),
            Some((scheme, _)) => {
                bail!("{text}: lexhead can fetch http and https, but not {scheme}")
            }
            None => Self::File(text.into()),
        })
    }

    /// The file's name, without its extension.
    pub fn stem(&self) -> String {
        let path = match self {
            Self::File(path) => path.clone(),
            Self::Url(url) => url.split(['?', '#']).next().unwrap_or(url).into(),
        };
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    /// The checksum in the file beside this one whose name has `.sha256` added, if there is one.
    pub fn checksum_beside(&self) -> Option<String> {
        let beside = match self {
            Self::File(path) => {
                let mut name = path.clone().into_os_string();
                name.push(".sha256");
                Self::File(name.into())
            }
            Self::Url(url) => Self::Url(format!("{url}.sha256")),
        };
        let mut start = [0; 64];
        beside.open().ok()?.0.read_exact(&mut start).ok()?;
        // Some servers answer with a page where they have no file.
        let is_checksum = start.iter().all(u8::is_ascii_hexdigit);
        is_checksum.then(|| String::from_utf8_lossy(&start).into())
    }

    /// All of it, unless it does not begin with `magic`: then only that far.
    pub fn read(&self, magic: &[u8], quiet: bool) -> Result<Vec<u8>> {
        let (stream, length) = self.open().with_context(|| self.to_string())?;
        let too_large = || {
            format!(
                "{self}: a model may have at most {} MB",
                MAX_BYTES / 1_000_000
            )
        };
        ensure!(length.is_none_or(|it| it <= MAX_BYTES), too_large());
        let bar = match length {
            _ if quiet => ProgressBar::hidden(),
            Some(length) => ProgressBar::new(length),
            None => ProgressBar::no_length(),
        };
        bar.set_style(ProgressStyle::with_template(
            "{wide_bar} {decimal_bytes}, {eta} left",
        )?);
        let (mut stream, mut bytes) = (bar.wrap_read(stream), Vec::new());
        let mut result = (&mut stream)
            .take(magic.len() as u64)
            .read_to_end(&mut bytes);
        if bytes == magic {
            result = stream.take(MAX_BYTES).read_to_end(&mut bytes);
        }
        bar.finish_and_clear();
        ensure!(bytes.len() as u64 <= MAX_BYTES, too_large());
        match result {
            Ok(_) => Ok(bytes),
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                bail!(
                    "{self}: the download was cut short after {} bytes",
                    bytes.len()
                )
            }
            Err(cause) => bail!("{self}: {cause}, after {} bytes", bytes.len()),
        }
    }

    fn open(&self) -> Result<Opened> {
        match self {
            Self::File(path) => {
                let file = File::open(path)?;
                let length = file.metadata()?.len();
                Ok((Box::new(file), Some(length)))
            }
            #[cfg(feature = "download")]
            Self::Url(url) => super::download::open(url),
            #[cfg(not(feature = "download"))]
            Self::Url(_) => bail!("this build lacks the Cargo feature `download`: give a file"),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(out),
            Self::Url(url) => url.fmt(out),
        }
    }
}
