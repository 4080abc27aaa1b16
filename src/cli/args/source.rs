//! Arguments that say what to read.

use crate::cli::pipeline::{InputProgress, note};
use lexhead::{
    Model, Result,
    input::{self, Encoding, Format, LatticeScales, Lines, Reader, Record, Tokenizer},
};

use std::{
    path::{Path, PathBuf},
    vec,
};

#[derive(Clone, Copy, clap::Args)]
pub struct EncodingArgs {
    /// The input's encoding: auto, or a name such as utf-8, utf-16, windows-1251, gbk or shift_jis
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
    pub fn sentences(&self, format: Format, scales: ScaleArgs, model: &Model) -> Records {
        Records {
            scales: scales.scales(),
            ..self.read(format, model, model.splits_hyphens())
        }
    }

    pub fn read(&self, format: Format, model: &Model, splits_hyphens: bool) -> Records {
        Records {
            files: self.files.clone().into_iter(),
            encoding: self.encoding,
            format,
            tags: model.tags().map(str::to_owned).collect(),
            tokenizer: Tokenizer::new(splits_hyphens)
                .language(model.language())
                .one_per_line(self.one_per_line),
            scales: LatticeScales::default(),
            reader: None,
            progress: InputProgress::of(&self.files),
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
    #[command(flatten)]
    scales: ScaleArgs,
}

#[derive(Clone, Copy, clap::Args)]
pub struct ScaleArgs {
    /// Multiply a lattice's acoustic scores by this, whatever its header says; Kaldi's need 0.1
    #[arg(long, value_name = "SCALE", value_parser = scale, hide_short_help = true)]
    acoustic_scale: Option<f64>,
    /// Multiply a lattice's language model scores by this, whatever its header says
    #[arg(long, value_name = "SCALE", value_parser = scale, hide_short_help = true)]
    lm_scale: Option<f64>,
}

fn scale(text: &str) -> anyhow::Result<f64> {
    let scale = text.parse()?;
    LatticeScales::new(Some(scale), None)?;
    Ok(scale)
}

impl ScaleArgs {
    pub fn scales(self) -> LatticeScales {
        LatticeScales {
            acoustic: self.acoustic_scale,
            language: self.lm_scale,
        }
    }
}

impl SourceArgs {
    pub fn sentences(&self, model: &Model) -> Records {
        self.files.sentences(self.input, self.scales, model)
    }
}

/// The tree files that these files and folders stand for. It names those that it passes over.
pub fn tree_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let files = input::tree_files(paths)?;
    files.notice().into_iter().for_each(note);
    Ok(files.paths)
}

/// The sentences of all the files, each of which is opened when its turn comes.
pub struct Records {
    files: vec::IntoIter<PathBuf>,
    encoding: EncodingArgs,
    format: Format,
    tags: Vec<String>,
    tokenizer: Tokenizer,
    scales: LatticeScales,
    reader: Option<Reader>,
    progress: InputProgress,
    may_hint: bool,
}

impl Records {
    pub fn progress(&self) -> InputProgress {
        self.progress.clone()
    }

    fn start(&mut self, lines: Lines) {
        self.progress.follow(&lines);
        let reader = Reader::new(lines, self.format).with_tags(&self.tags);
        self.reader = Some(
            reader
                .with_tokenizer(self.tokenizer)
                .with_lattice_scales(self.scales),
        );
    }

    fn hint_at_prose(&mut self, record: &Record) {
        if !self.may_hint || !self.tokenizer.looks_raw(&record.sentence) {
            return;
        }
        let hint = match self.tokenizer.check() {
            Ok(()) => "this looks like raw prose; to split it into tokens, give --input text",
            Err(_) => "this looks like raw text; lexhead needs its words, with spaces between them",
        };
        self.may_hint = false;
        note(record.error(hint));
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
