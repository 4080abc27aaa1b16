//! Checking the tags that come with tokens.

use super::Unplaced;
use lexhead_preprocess::excerpt;
use std::collections::BTreeSet;

/// The tags that a model knows; by default, any tag.
#[derive(Default)]
pub(super) struct TagSet(Option<BTreeSet<String>>);

impl TagSet {
    pub fn of(tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Some(tags.into_iter().map(Into::into).collect()))
    }

    pub fn lists(&self, tag: &str) -> bool {
        self.0.as_ref().is_some_and(|tags| tags.contains(tag))
    }

    /// The tags in a field such as `NN|VB`.
    pub fn read(&self, field: &str, word: &str) -> Unplaced<Vec<String>> {
        if self.lists(field) {
            return Ok(vec![field.to_owned()]);
        }
        field.split('|').map(|tag| self.check(tag, word)).collect()
    }

    pub fn check(&self, tag: &str, word: &str) -> Unplaced<String> {
        // NLTK's tagger, among others, does not escape these.
        let tag = match tag {
            "(" => "-LRB-",
            ")" => "-RRB-",
            _ => tag,
        };
        if self.lists(tag) || self.0.is_none() && !tag.is_empty() {
            return Ok(tag.to_owned());
        }
        let tag = excerpt(tag);
        let word = excerpt(word);
        Err(format!("unknown tag `{tag}` on `{word}`"))
    }
}
