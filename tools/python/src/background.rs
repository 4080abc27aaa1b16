//! Long work runs on a thread of its own, so that the caller stays free to notice Ctrl-C.

use crate::errors::contain;
use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use std::{
    process,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

const POLL: Duration = Duration::from_millis(50);
/// As large as a main thread's, because trees are walked by recursion.
const STACK: usize = 8 << 20;

pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let builder = thread::Builder::new().name("lexhead".into());
    builder.stack_size(STACK).spawn(work)?;
    Ok(())
}

/// Does `work` without the interpreter lock. If the wait is interrupted, the result is dropped.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    start(work)?.wait(py, || Ok(()))?
}

pub fn start<T: Send + 'static>(
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<Pending<PyResult<T>>> {
    let (sender, receiver) = bounded(1);
    spawn(move || drop(sender.send(contain(work).flatten())))?;
    Ok(Pending::new(receiver, process::id()))
}

/// A result that a thread of `process` will send.
pub struct Pending<T> {
    receiver: Receiver<T>,
    process: u32,
}

impl<T: Send> Pending<T> {
    pub fn new(receiver: Receiver<T>, process: u32) -> Self {
        Self { receiver, process }
    }

    /// Waits without the interpreter lock, but runs signal handlers and `tick` now and then.
    pub fn wait(&self, py: Python<'_>, mut tick: impl FnMut() -> PyResult<()>) -> PyResult<T> {
        if self.process != process::id() {
            return Err(PyRuntimeError::new_err(
                "this parsing began before a fork, and cannot go on in the child process",
            ));
        }
        loop {
            py.check_signals()?;
            match py.detach(|| self.receiver.recv_timeout(POLL)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => tick()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the work was abandoned"));
                }
            }
        }
    }
}

/// Tells threads, by being dropped, that their work is no longer wanted.
#[derive(Default)]
pub struct CancelOnDrop(Arc<AtomicBool>);

impl CancelOnDrop {
    /// A function that says whether the work is cancelled.
    pub fn watch(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let is_cancelled = self.0.clone();
        move || is_cancelled.load(Relaxed)
    }
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
