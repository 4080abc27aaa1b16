use super::{FORMAT, Model};
use bytes::Bytes;
use lexhead_preprocess::store::SectionFile;

impl Model {
    /// The embedded English model, trained on the MASC and CRAFT treebanks and read in place.
    pub fn english() -> Self {
        let bytes = Bytes::from_static(lexhead_english::model());
        (SectionFile::new("the embedded model", bytes, FORMAT).and_then(Self::from_file))
            .expect("the embedded model is valid")
    }
}
