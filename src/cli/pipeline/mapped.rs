//! A filter maps its model, so as to start at once. This stops it if the file is then overwritten.

use crate::cli::signals;
use std::{fs::File, io, path::Path, sync::OnceLock, time::SystemTime};

static WATCHED: OnceLock<(String, File, State)> = OnceLock::new();

type State = (u64, Option<SystemTime>);

fn state(file: &File) -> io::Result<State> {
    file.metadata()
        .map(|facts| (facts.len(), facts.modified().ok()))
}

/// Call it before mapping. A file that is replaced by renaming does not count as changed.
pub fn watch(path: &Path) {
    if path.is_file()
        && let Ok(file) = File::open(path)
        && let Ok(before) = state(&file)
    {
        WATCHED.get_or_init(|| (path.display().to_string(), file, before));
        signals::explain_bus_errors();
    }
}

/// Fails if what has been worked out so far may have come from a changed model.
pub fn check() -> io::Result<()> {
    match WATCHED.get() {
        Some((name, file, before)) if state(file)? != *before => Err(io::Error::other(format!(
            "{name}: the model's file was overwritten while in use; replace it with mv, not cp"
        ))),
        _ => Ok(()),
    }
}
