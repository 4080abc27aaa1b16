//! Reading existing trees by a language pack, with a model that may annotate them.

use lexhead::{Language, Model, Parse, Tree};
use lexhead_preprocess::Rules;

pub struct Scheme {
    pub model: Model,
    pub language: Language,
}

impl Scheme {
    /// With the pack that was named, or else the model's.
    pub fn new(model: Model, named: Option<Language>) -> Self {
        let language = named.unwrap_or(model.language());
        Self { model, language }
    }

    pub fn rules(&self) -> &Rules {
        match self.language == self.model.language() {
            true => &self.model.data().rules,
            false => &self.language.rules,
        }
    }

    pub fn parse_keeping(&self, tree: &Tree, function_tags: bool, traces: bool) -> Parse {
        Parse::of_tree(self.language, self.rules(), tree, function_tags, traces)
    }
}
