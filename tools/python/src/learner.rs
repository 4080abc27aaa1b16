//! Learning an EBL index.

use crate::{
    background,
    engine::{Engine, Pool},
    errors::exception,
    input::Input,
    tree::Tree,
};
use lexhead::ebl::{self, Index};
use pyo3::{exceptions::PyValueError, prelude::*};
use std::{path::PathBuf, sync::Arc};

#[pyclass(module = "lexhead._native")]
pub struct Learner {
    pool: Arc<Pool>,
    /// Gone once it is saved.
    learner: Option<ebl::Learner>,
}

impl Learner {
    fn learner(&mut self) -> PyResult<&mut ebl::Learner> {
        self.learner
            .as_mut()
            .ok_or_else(|| PyValueError::new_err("the index is already saved"))
    }
}

#[pymethods]
impl Learner {
    #[new]
    fn new(engine: &Engine, extend: Option<PathBuf>) -> PyResult<Self> {
        let model = &engine.0.model;
        let learner = match extend {
            Some(path) => {
                Index::open(path).and_then(|index| ebl::Learner::extending(model, &index))
            }
            None => Ok(ebl::Learner::new(model)),
        };
        Ok(Self {
            pool: engine.0.clone(),
            learner: Some(learner.map_err(exception)?),
        })
    }

    /// Returns whether the tree had anything to teach.
    fn add_tree(&mut self, tree: &Tree) -> PyResult<bool> {
        let learner = self.learner()?;
        tree.content()
            .map_or(Ok(false), |tree| learner.add_tree(tree).map_err(exception))
    }

    /// Learns from a tree in brackets, whose function tags and traces still count.
    fn add_brackets(&mut self, text: &str) -> PyResult<bool> {
        let learner = self.learner()?;
        text.parse()
            .and_then(|tree| learner.add_tree(&tree))
            .map_err(exception)
    }

    fn add_sentence(
        &mut self,
        sentence: &Bound<'_, PyAny>,
        tokenized: bool,
        kbest: Option<usize>,
    ) -> PyResult<bool> {
        let (pool, input) = (self.pool.clone(), Input::new(sentence, tokenized)?);
        let parse = background::run(sentence.py(), move || {
            pool.parse(
                &input.into_sentence(pool.tokenizer())?,
                kbest.unwrap_or(ebl::Learner::PARSES),
            )
        })?;
        self.learner()?.add_parse(&parse).map_err(exception)
    }

    fn save(&mut self, py: Python<'_>, output: PathBuf) -> PyResult<()> {
        self.learner()?;
        let learner = self.learner.take().expect("it was just there");
        let index = background::run(py, || learner.finish().map_err(exception))?;
        py.detach(|| index.save(output)).map_err(exception)
    }
}
