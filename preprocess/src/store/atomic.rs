use crate::{Error, Result};
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files that are half written, and lets no other begin or finish while `end` runs.
/// For a process that is being stopped.
pub fn abandon_writes(end: impl FnOnce()) {
    let paths = unfinished();
    for path in paths.iter() {
        drop(fs::remove_file(path));
    }
    end();
}

/// Writes a file under a temporary name and renames it, so that it is never seen half written.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    replace(path, write).map_err(|cause| Error::io(path.display(), cause))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    // A device or a pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return fill(&File::create(path)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    // Unlike a private temporary file, this one gets the user's usual permissions.
    let temporary = tempfile::Builder::new()
        .prefix(".lexhead-")
        .make_in(folder, |name| {
            let mut paths = unfinished();
            File::create_new(name).inspect(|_| paths.push(name.to_owned()))
        })?;
    let written = fill(temporary.as_file()).and_then(|()| temporary.as_file().sync_all());
    let mut paths = unfinished();
    paths.retain(|other| other != temporary.path());
    written?;
    temporary.persist(path)?;
    Ok(())
}

#[test]
fn an_abandoned_write_leaves_only_the_older_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model");
    fs::write(&path, "old").unwrap();
    let count = || fs::read_dir(folder.path()).unwrap().count();
    let result = write_atomically(&path, |out| {
        assert_eq!(count(), 2);
        abandon_writes(|| assert_eq!(count(), 1));
        out.write_all(b"new")
    });
    assert!(result.is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
}
