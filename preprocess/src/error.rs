use std::{fmt::Display, io};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. Each message is one line that a user can act on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Io { file: String, cause: io::Error },
    /// A line of a text file is wrong.
    #[error("{file}:{line}: {cause}")]
    #[non_exhaustive]
    Input {
        file: String,
        line: usize,
        cause: String,
    },
    /// A model or an index is damaged, foreign or too new.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Stored { file: String, cause: String },
    /// An argument is wrong: a blank token, an unknown tag, crossing constraints.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    pub fn io(file: impl Display, cause: io::Error) -> Self {
        let file = file.to_string();
        Self::Io { file, cause }
    }

    pub fn input(file: impl Display, line: usize, cause: impl Display) -> Self {
        let (file, cause) = (file.to_string(), cause.to_string());
        Self::Input { file, line, cause }
    }

    pub fn stored(file: impl Display, cause: impl Display) -> Self {
        let (file, cause) = (file.to_string(), cause.to_string());
        Self::Stored { file, cause }
    }

    pub fn invalid(cause: impl Display) -> Self {
        Self::Invalid(cause.to_string())
    }
}
