//! A guide's training state on disk, from which a stopped run goes on.

use crate::{Error, Result, guide::train::Trainer};
use lexhead_preprocess::{
    store::{Format, SectionFile, SectionWriter},
    write_atomically,
};
use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

const FORMAT: Format = Format {
    magic: *b"LEXHEADC",
    version: 1,
    noun: "checkpoint",
};
const INTERVAL: Duration = Duration::from_secs(10);

pub(super) struct Checkpoint {
    folder: PathBuf,
    path: PathBuf,
    /// A hash of all that decides the guide.
    job: [u8; 8],
    saved: Instant,
}

impl Checkpoint {
    pub fn new(folder: &Path, guide: &str, job: u64) -> Self {
        Self {
            folder: folder.to_owned(),
            path: folder.join(guide),
            job: job.to_le_bytes(),
            saved: Instant::now(),
        }
    }

    /// A checkpoint that is missing, damaged or of another job leaves the trainer at its start.
    pub fn resume(&self, trainer: &mut Trainer) {
        if let Ok(file) = SectionFile::open(&self.path, FORMAT)
            && file
                .require_verified("job")
                .is_ok_and(|job| *job == self.job)
            && let Ok(state) = file.require_verified("state")
        {
            trainer.restore(&state);
        }
    }

    /// Saves now and then, and at the end of any run that was long enough to be saved before.
    pub fn offer(&mut self, trainer: &mut Trainer) -> Result<()> {
        if self.saved.elapsed() >= INTERVAL || (trainer.is_done() && self.path.exists()) {
            self.save(trainer)?;
        }
        Ok(())
    }

    fn save(&mut self, trainer: &mut Trainer) -> Result<()> {
        fs::create_dir_all(&self.folder).map_err(|it| Error::io(self.folder.display(), it))?;
        let state = trainer.state();
        let mut file = SectionWriter::default();
        file.add("job", &self.job).add("state", &state);
        write_atomically(&self.path, |out| out.write_all(&file.finish(FORMAT)))?;
        self.saved = Instant::now();
        Ok(())
    }
}

/// Deletes the guides' checkpoints, any that a killed run left half written, and then the folder
/// if nothing else is in it.
pub(super) fn remove(folder: &Path, guides: &[&str]) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if guides.contains(&&*name) || name.starts_with(".lexhead-") {
            let _ = fs::remove_file(entry.path());
        }
    }
    let _ = fs::remove_dir(folder);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::{
        Shape,
        tests::{corpus, treebank},
    };

    #[test]
    fn only_a_whole_checkpoint_of_the_same_job_is_taken_up() {
        let parent = tempfile::tempdir().unwrap();
        let (folder, corpus) = (parent.path().join("saved"), corpus(&treebank(3, 1)));
        let fresh = || Trainer::new(&corpus, Shape::SMALL, 1);
        let resumed = |job| {
            let mut trainer = fresh();
            Checkpoint::new(&folder, "small", job).resume(&mut trainer);
            trainer.state()
        };
        let mut trainer = fresh();
        trainer.advance().unwrap();
        Checkpoint::new(&folder, "small", 7)
            .save(&mut trainer)
            .unwrap();
        assert!(resumed(7) == trainer.state());
        assert!(resumed(8) == fresh().state());
        let mut bytes = fs::read(folder.join("small")).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(folder.join("small"), bytes).unwrap();
        assert!(resumed(7) == fresh().state());
        remove(&folder, &["small"]);
        assert!(!folder.exists());
    }
}
