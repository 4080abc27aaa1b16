//! What `lexhead.Pattern` searches with.

use crate::{errors::exception, tree::Tree};
use lexhead::{
    Language,
    query::{Node, Pattern, Searcher},
};
use pyo3::prelude::*;
use std::sync::Mutex;

/// A node, and whether its word is meant.
type Found = (Tree, bool);

#[pyclass(frozen, module = "lexhead._native")]
pub struct Finder {
    pattern: Pattern,
    searcher: Mutex<(Language, Searcher)>,
}

#[pymethods]
impl Finder {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        let pattern: Pattern = text.parse().map_err(exception)?;
        Ok(Self {
            searcher: (Language::english(), Searcher::new([pattern.clone()])).into(),
            pattern,
        })
    }

    #[allow(clippy::type_complexity)]
    fn find(
        &self,
        py: Python<'_>,
        tree: &Tree,
        all_matches: bool,
    ) -> PyResult<Vec<(Found, Vec<(String, Found)>)>> {
        let Some((whole, first)) = tree.whole() else {
            return Ok(Vec::new());
        };
        let search = |searcher: &mut Searcher| {
            searcher.all_matches = all_matches;
            searcher.search(&whole).matches(0)
        };
        // Never waits: another thread may be using the warm one.
        let language = tree.language();
        let fresh = || Searcher::new([self.pattern.clone()]).with_language(language);
        let matches = py.detach(|| match self.searcher.try_lock() {
            Ok(mut warm) => {
                if warm.0 != language {
                    *warm = (language, fresh());
                }
                search(&mut warm.1)
            }
            Err(_) => search(&mut fresh()),
        });
        let found = |node: Node| (tree.at(first + node.place), node.is_word);
        let matches = matches.map_err(exception)?.into_iter().map(|it| {
            let named = it
                .named
                .iter()
                .map(|(name, node)| (name.to_string(), found(*node)));
            (found(it.node), named.collect())
        });
        Ok(matches.collect())
    }
}
