//! Sentences from lines, in any format.

use super::{
    Format, LatticeScales, Lines, Tokenizer, collins, conllu, json, lattice, tagged, tags::TagSet,
    text::Prose, tokens,
};
use crate::{Error, Result, Sentence};
use std::sync::Arc;

/// A sentence and where it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The tokens, with any tags and spans that came with them.
    pub sentence: Sentence,
    /// The name of its file.
    pub file: Arc<str>,
    /// The line on which it begins, from 1.
    pub line: usize,
}

impl Record {
    /// An error in this sentence, with its file and line.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.file, self.line, cause)
    }
}

/// The sentences of a file or a pipe, each as soon as it is complete. They end at the first error.
///
/// In the formats with a sentence a line, an empty line gives a sentence without tokens.
pub struct Reader {
    lines: Lines,
    file: Arc<str>,
    format: Format,
    tags: TagSet,
    prose: Prose,
    scales: LatticeScales,
    failed: bool,
}

impl Reader {
    /// Reads sentences in this format. It takes any tag until [`with_tags`](Self::with_tags).
    pub fn new(lines: Lines, format: Format) -> Self {
        Self {
            file: lines.name().into(),
            lines,
            format,
            tags: TagSet::default(),
            prose: Prose::new(Tokenizer::default()),
            scales: LatticeScales::default(),
            failed: false,
        }
    }

    /// Makes any tag but these an error.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.tags = TagSet::of(tags);
        self
    }

    /// Sets how raw prose is split.
    pub fn with_tokenizer(mut self, tokenizer: Tokenizer) -> Self {
        self.prose = Prose::new(tokenizer);
        self
    }

    /// Sets how a lattice's scores are weighed against each other.
    pub fn with_lattice_scales(mut self, scales: LatticeScales) -> Self {
        self.scales = scales;
        self
    }

    fn read(&mut self) -> Result<Option<(Sentence, usize)>> {
        let tags = &self.tags;
        let tokenizer = self.prose.tokenizer();
        let read_line: &dyn Fn(&str) -> _ = match self.format {
            Format::Text => return self.prose.read(&mut self.lines),
            Format::Conllu => return conllu::read(&mut self.lines, tags),
            Format::Lattice => return lattice::slf::read(&mut self.lines, self.scales),
            Format::Tokens => &|line| Ok(Sentence::new(tokens::read(line))),
            Format::Tagged => &|line| tagged::read(line, tags),
            Format::Collins => &|line| collins::read(line, tags),
            Format::Json => &|line| json::read(line, tags, tokenizer),
        };
        let Some(line) = self.lines.next().transpose()? else {
            return Ok(None);
        };
        let sentence = read_line(&line).map_err(|cause| self.lines.error(cause))?;
        Ok(Some((sentence, self.lines.number())))
    }
}

impl Iterator for Reader {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        let found = self.read().transpose()?;
        self.failed = found.is_err();
        Some(found.map(|(sentence, line)| Record {
            sentence,
            file: self.file.clone(),
            line,
        }))
    }
}
