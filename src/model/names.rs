//! Models by name, and the folders in which they are looked for.

use super::{Model, english, published};
use crate::{Error, Result};
use std::{
    env, io,
    path::{Path, PathBuf},
};

pub(crate) const EMBEDDED: &str = "english";
const EXTENSION: &str = "model";

/// A name that [`Model::open`] takes in place of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedModel {
    /// Such as `english-large`.
    pub name: String,
    /// Its file. The embedded model has none.
    pub path: Option<PathBuf>,
}

impl Model {
    /// The embedded model, then the first of each name in the [`folders`](Self::folders).
    pub fn list() -> Vec<NamedModel> {
        let mut found = Vec::new();
        if english::HAS_NAME {
            found.push(NamedModel {
                name: EMBEDDED.into(),
                path: None,
            });
        }
        for folder in Self::folders() {
            for path in files_in(&folder).unwrap_or_default() {
                let name = path
                    .file_stem()
                    .and_then(|stem| stem.to_str())
                    .unwrap_or("");
                if is_name(name) && found.iter().all(|other| other.name != name) {
                    found.push(NamedModel {
                        name: name.into(),
                        path: Some(path),
                    });
                }
            }
        }
        found
    }

    /// Where a name is looked for, as `NAME.model`: the folders in the variable `LEXHEAD_MODELS`,
    /// `models` in a clone of lexhead that holds the working folder or the running program, and
    /// the user's data folder.
    pub fn folders() -> Vec<PathBuf> {
        let listed = env::var_os("LEXHEAD_MODELS").unwrap_or_default();
        let listed = env::split_paths(&listed).filter(|it| !it.as_os_str().is_empty());
        let clone = |place: io::Result<PathBuf>| {
            let place = place.ok()?;
            let mut folders = place.ancestors().map(|folder| folder.join("models"));
            folders.find(|models| models.join("english/Cargo.toml").is_file())
        };
        let clones = [env::current_dir(), env::current_exe()].map(clone);
        let mut folders = Vec::from_iter(
            listed
                .chain(clones.into_iter().flatten())
                .chain(user_folder()),
        );
        folders.dedup();
        folders
    }
}

/// Where models are installed.
pub(crate) fn user_folder() -> Option<PathBuf> {
    // The variable counts on every system, not only on Linux.
    let chosen = env::var_os("XDG_DATA_HOME").map(PathBuf::from);
    let data = chosen
        .filter(|path| path.is_absolute())
        .or_else(dirs::data_local_dir)?;
    Some(data.join("lexhead/models"))
}

/// The `.model` files of a folder, in order.
pub(crate) fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::from_iter(folder.read_dir()?.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.is_file() && path.extension().is_some_and(|it| it == EXTENSION));
    paths.sort();
    Ok(paths)
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric)
        && text
            .chars()
            .all(|it| it.is_alphanumeric() || "-_".contains(it))
}

/// The file that a path or a name stands for, or `None` for the embedded model. A file in the
/// working folder comes before a name.
pub(crate) fn locate(given: &Path) -> Result<Option<PathBuf>> {
    let is_file = given.exists() && !given.is_dir();
    let Some(name) = given.to_str().filter(|text| is_name(text) && !is_file) else {
        return Ok(Some(given.to_owned()));
    };
    let mut known = Model::list();
    if let Some(place) = known.iter().position(|model| model.name == name) {
        return Ok(known.swap_remove(place).path);
    }
    let fault = if published::find(name).is_some() {
        "this model is not installed".into()
    } else if name == published::BUILT {
        format!("this model is not built: {}", published::HOW_TO_BUILD)
    } else if given.is_dir() {
        "it is a folder, and no model has this name".into()
    } else {
        "there is no such file, and no model has this name".into()
    };
    let names = Vec::from_iter(known.into_iter().map(|model| model.name)).join(", ");
    let cause = format!(
        "{fault}; the models here are: {names}. Add one with `lexhead model install FILE|FOLDER|URL`"
    );
    Err(Error::io(
        name,
        io::Error::new(io::ErrorKind::NotFound, cause),
    ))
}
