//! What a sentence's file says of it besides its words. It is carried through to the output.

use std::sync::Arc;

/// A sentence's id, and the annotation that came with it. It is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin(Option<Arc<Details>>);

#[derive(Debug, PartialEq, Eq)]
struct Details {
    id: Option<String>,
    conllu: Vec<String>,
}

impl Origin {
    /// `id` must be JSON.
    pub(crate) fn new(id: Option<String>, conllu: Vec<String>) -> Self {
        Self((id.is_some() || !conllu.is_empty()).then(|| Arc::new(Details { id, conllu })))
    }

    pub(crate) fn named(name: Option<&str>, conllu: Vec<String>) -> Self {
        Self::new(
            name.map(|name| serde_json::Value::from(name).to_string()),
            conllu,
        )
    }

    /// Its id as JSON: the `id` of an object, the `sent_id` of CoNLL-U, or a lattice's `UTTERANCE`.
    pub fn id(&self) -> Option<&str> {
        self.0.as_ref()?.id.as_deref()
    }

    /// The comments and rows of the sentence's block, if it was read from CoNLL-U.
    pub fn conllu(&self) -> &[String] {
        self.0.as_ref().map_or(&[], |details| &details.conllu)
    }
}
