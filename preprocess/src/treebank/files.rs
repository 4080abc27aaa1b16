//! Finding the files of a treebank.

use crate::{Error, Result};
use std::{
    io,
    path::{Path, PathBuf},
};
use walkdir::{DirEntry, WalkDir};

/// What is published beside trees, by the first part of the name and by extension.
const OTHER_NAMES: &str = "readme license licence copying copyright notice changes changelog \
    authors citation manifest makefile thumbs desktop __macosx";
const OTHER_EXTENSIONS: &str = "md rst html htm pdf ps doc docx tex xml dtd json yml yaml toml \
    csv tsv log bak orig swp py pl sh prm tok pos raw conll conllu zip tar tgz png jpg";

/// The files that `paths` name, with each folder's files at any depth in sorted order.
///
/// In folders, hidden files, backups and documentation are left out. `-` is kept as it is.
pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let path = path.as_ref();
        let failed = |cause| Error::io(path.display(), cause);
        if path == Path::new("-") || !path.metadata().map_err(failed)?.is_dir() {
            found.push(path.to_owned());
            continue;
        }
        let before = found.len();
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
        for entry in (walk.into_iter()).filter_entry(|e| e.depth() == 0 || may_hold_trees(e)) {
            let entry = entry.map_err(|cause| failed(cause.into()))?;
            if entry.file_type().is_file() {
                found.push(entry.into_path());
            }
        }
        if found.len() == before {
            let cause = "there are no treebank files in this folder";
            return Err(failed(io::Error::new(io::ErrorKind::NotFound, cause)));
        }
    }
    Ok(found)
}

fn may_hold_trees(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let among = |list: &str, part| list.split(' ').any(|other| other == part);
    let stem = name.split(['.', '-']).next().unwrap_or(name);
    let extension = name.rsplit_once('.').map_or("", |(_, last)| last);
    let is_other = among(OTHER_NAMES, stem) || among(OTHER_EXTENSIONS, extension);
    let is_hidden = name.starts_with('.') || name.ends_with('~');
    !is_hidden && (extension == "mrg" || !is_other)
}
