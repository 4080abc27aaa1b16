//! The embedded English model.

use super::{FORMAT, Model};
use bytes::Bytes;
use lexhead_preprocess::store::SectionFile;

/// Whether the name `english` stands for the embedded model. If it does not, the linker leaves
/// that model out of a program that never calls [`Model::english`].
pub(super) const HAS_NAME: bool = cfg!(any(feature = "command", not(feature = "no-english")));

impl Model {
    /// The embedded English model, trained on the MASC and CRAFT treebanks and read in place.
    pub fn english() -> Self {
        let bytes = Bytes::from_static(lexhead_english::model());
        SectionFile::new("the embedded model", bytes, FORMAT)
            .and_then(Self::from_file)
            .expect("the embedded model is valid")
    }

    /// The embedded model, for a caller that was given its name.
    pub(super) fn english_by_name() -> Self {
        if HAS_NAME {
            Self::english()
        } else {
            unreachable!("`Model::list` does not offer the embedded model")
        }
    }
}
