//! The library's errors as Python's.

use lexhead::Error;
use pyo3::{
    exceptions::{PyRuntimeError, PyValueError},
    prelude::*,
};
use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
};

pub fn exception(error: Error) -> PyErr {
    match &error {
        // The kind chooses among `FileNotFoundError` and its siblings.
        Error::Io { cause, .. } => io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Turns a panic into an ordinary exception, so that one sentence cannot end a long job.
pub fn contain<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied());
        PyRuntimeError::new_err(format!("a bug in lexhead: {}", cause.unwrap_or("a panic")))
    })
}
