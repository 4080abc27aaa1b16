use std::{fmt::Display, io};

/// A result whose error is lexhead's, unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. Each message is one line that a user can act on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A line of a text file is wrong.
    #[error("{file}:{line}: {cause}")]
    #[non_exhaustive]
    Input {
        /// The file's name.
        file: String,
        /// Counted from 1.
        line: usize,
        /// What is wrong.
        cause: String,
    },
    /// A model or an index is damaged, foreign or too new.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Stored {
        /// The file's name.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// An argument is wrong: a blank token, an unknown tag, crossing constraints.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// An [`Error::Io`].
    pub fn io(file: impl Display, cause: io::Error) -> Self {
        let file = file.to_string();
        Self::Io { file, cause }
    }

    /// An [`Error::Input`], at a line counted from 1.
    pub fn input(file: impl Display, line: usize, cause: impl Display) -> Self {
        let file = file.to_string();
        let cause = cause.to_string();
        Self::Input { file, line, cause }
    }

    /// An [`Error::Stored`].
    pub fn stored(file: impl Display, cause: impl Display) -> Self {
        let file = file.to_string();
        let cause = cause.to_string();
        Self::Stored { file, cause }
    }

    /// An [`Error::Invalid`].
    pub fn invalid(cause: impl Display) -> Self {
        Self::Invalid(cause.to_string())
    }
}

/// As much of a user's word as a one-line message can show.
pub fn excerpt(word: &str) -> String {
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let mut chars = word.chars().map(visible);
    let mut shown: String = chars.by_ref().take(40).collect();
    shown.extend(chars.next().map(|_| '…'));
    shown
}
