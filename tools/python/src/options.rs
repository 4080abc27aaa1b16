//! The keyword arguments of `lexhead.Parser`, in the library's terms.

use crate::errors::exception;
use clap::ValueEnum;
use lexhead::{Model, Options};
use pyo3::{exceptions::PyValueError, prelude::*};
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    model: Option<PathBuf>,
    preset: String,
    tagger: String,
}

impl Settings {
    pub fn model(&self) -> PyResult<Model> {
        let open = |path| Model::open(path).map_err(exception);
        self.model.as_ref().map_or(Ok(Model::english()), open)
    }

    pub fn options(&self) -> PyResult<Options> {
        let mut options = Options::with_preset(choose("preset", &self.preset)?);
        options.tagger = choose("tagger", &self.tagger)?;
        Ok(options)
    }
}

/// The value that the command line knows by `name`.
fn choose<T: ValueEnum>(option: &str, name: &str) -> PyResult<T> {
    T::from_str(name, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        let names = names.join(", ");
        PyValueError::new_err(format!("unknown {option} `{name}`; choose from {names}"))
    })
}
