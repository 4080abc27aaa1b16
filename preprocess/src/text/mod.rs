//! The one place where bytes become lines of text.

use crate::{Error, Result};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

/// A character encoding of input files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Work it out from the bytes.
    #[default]
    Guess,
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

/// The lines of a file or a pipe, without their endings.
pub struct Lines {
    name: String,
    number: usize,
    source: io::Lines<BufReader<Box<dyn Read + Send>>>,
}

impl Lines {
    /// Opens a file; `-` is standard input.
    pub fn open(path: &Path, encoding: Encoding) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::new("<stdin>", io::stdin(), encoding));
        }
        let file = File::open(path).map_err(|cause| Error::io(path.display(), cause))?;
        Ok(Self::new(&path.display().to_string(), file, encoding))
    }

    /// Reads `source`, which error messages call `name`.
    pub fn new(name: &str, source: impl Read + Send + 'static, _encoding: Encoding) -> Self {
        let source: Box<dyn Read + Send> = Box::new(source);
        Self {
            name: name.to_owned(),
            number: 0,
            source: BufReader::new(source).lines(),
        }
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self::new(name, io::Cursor::new(text.to_owned()), Encoding::Utf8)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line last read, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// An error in the line last read.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.name, self.number, cause)
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.source.next()?;
        self.number += 1;
        Some(line.map_err(|cause| self.error(cause)))
    }
}
