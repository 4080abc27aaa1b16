//! Arguments that say what to read.

use crate::cli::pipeline::note;
use lexhead::{
    Model, Result,
    input::{BytesRead, Encoding, Format, Lines, Reader, Record, Tokenizer},
};
use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    vec,
};

#[derive(Clone, Copy, clap::Args)]
pub struct EncodingArgs {
    /// The input's encoding: auto, utf-8, utf-16, utf-16le, utf-16be or windows-1252
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub encoding: Encoding,
}

impl EncodingArgs {
    pub fn open(&self, path: &Path) -> Result<Lines> {
        Lines::open(path, self.encoding)
    }
}

/// Files of sentences in a format that the command decides.
#[derive(Clone, clap::Args)]
pub struct FileArgs {
    /// Files to read, plain or gzipped; `-` or none is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub files: Vec<PathBuf>,
    /// In raw prose, take each line as exactly one sentence
    #[arg(long)]
    pub one_per_line: bool,
    #[command(flatten)]
    pub encoding: EncodingArgs,
}

impl FileArgs {
    pub fn read(&self, format: Format, model: &Model, splits_hyphens: bool) -> Records {
        Records {
            files: self.files.clone().into_iter(),
            encoding: self.encoding,
            format,
            tags: model.tags().map(str::to_owned).collect(),
            tokenizer: Tokenizer::new(splits_hyphens).one_per_line(self.one_per_line),
            reader: None,
            progress: Progress::of(&self.files),
            may_hint: format == Format::Tokens,
        }
    }
}

#[derive(Clone, clap::Args)]
pub struct SourceArgs {
    /// How the sentences are written
    #[arg(short, long, value_name = "FORMAT", value_enum, default_value_t)]
    pub input: Format,
    #[command(flatten)]
    pub files: FileArgs,
}

impl SourceArgs {
    pub fn sentences(&self, model: &Model) -> Records {
        self.files.read(self.input, model, model.splits_hyphens())
    }
}

/// How far reading has come, in bytes as they are stored.
#[derive(Clone)]
pub struct Progress {
    total: Option<u64>,
    opened: Arc<Mutex<Vec<BytesRead>>>,
}

impl Progress {
    fn of(files: &[PathBuf]) -> Self {
        let size = |path: &PathBuf| {
            let facts = path.metadata().ok().filter(|_| path != Path::new("-"))?;
            facts.is_file().then_some(facts.len())
        };
        Self {
            total: files.iter().map(size).sum(),
            opened: Arc::default(),
        }
    }

    /// `None` if a pipe is among the files.
    pub fn total(&self) -> Option<u64> {
        self.total
    }

    pub fn done(&self) -> u64 {
        (self.opened.lock()).map_or(0, |files| files.iter().map(BytesRead::get).sum())
    }
}

/// The sentences of all the files, each of which is opened when its turn comes.
pub struct Records {
    files: vec::IntoIter<PathBuf>,
    encoding: EncodingArgs,
    format: Format,
    tags: Vec<String>,
    tokenizer: Tokenizer,
    reader: Option<Reader>,
    progress: Progress,
    may_hint: bool,
}

impl Records {
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    fn start(&mut self, lines: Lines) {
        if let Ok(mut opened) = self.progress.opened.lock() {
            opened.push(lines.bytes_read());
        }
        let reader = Reader::new(lines, self.format).with_tags(&self.tags);
        self.reader = Some(reader.with_tokenizer(self.tokenizer));
    }

    fn hint_at_prose(&mut self, record: &Record) {
        if self.may_hint && Tokenizer::is_untokenized(&record.sentence) {
            self.may_hint = false;
            let hint = "this looks like raw prose; to split it into tokens, give --input text";
            note(record.error(hint));
        }
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(record) = self.reader.as_mut().and_then(Reader::next) {
                return Some(record.inspect(|record| self.hint_at_prose(record)));
            }
            match self.encoding.open(&self.files.next()?) {
                Ok(lines) => self.start(lines),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
