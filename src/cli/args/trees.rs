//! Reading the trees that the arguments name.

use super::{EncodingArgs, LanguageArgs, report_skipped};
use crate::cli::pipeline::{Item, note};
use lexhead::{Error, Language, Result, Tree, input::Trees};
use std::{path::PathBuf, sync::Arc, vec};

/// So many trees show their conventions.
const READ_AHEAD: usize = 30_000;

pub struct PlacedTree {
    pub tree: Tree,
    pub file: Arc<str>,
    pub line: usize,
    /// Among all the trees, from 1.
    pub number: usize,
}

impl Item for PlacedTree {
    fn weight(&self) -> usize {
        self.tree.leaves().count()
    }
}

/// The trees of all the files, each of which is opened when its turn comes.
pub struct AllTrees {
    files: vec::IntoIter<PathBuf>,
    encoding: EncodingArgs,
    /// `None` if a bad tree is an error.
    skipped: Option<usize>,
    read: usize,
    trees: Option<(Arc<str>, Trees)>,
    /// The trees that have been read ahead.
    held: vec::IntoIter<PlacedTree>,
}

impl AllTrees {
    pub fn new(files: Vec<PathBuf>, encoding: EncodingArgs, skip_bad: bool) -> Self {
        Self {
            files: files.into_iter(),
            encoding,
            skipped: skip_bad.then_some(0),
            read: 0,
            trees: None,
            held: Vec::new().into_iter(),
        }
    }

    /// The pack that was named. For `auto`, this reads ahead.
    pub fn language(&mut self, args: &LanguageArgs) -> Result<Option<Language>> {
        args.open(|| {
            let held = self.take(READ_AHEAD).collect::<Result<Vec<_>>>()?;
            let trees = held.iter().map(|it| it.tree.clone()).collect();
            self.held = held.into_iter();
            Ok(trees)
        })
    }
}

impl Iterator for AllTrees {
    type Item = Result<PlacedTree>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(tree) = self.held.next() {
            return Some(Ok(tree));
        }
        loop {
            while let Some((file, trees)) = &mut self.trees
                && let Some(tree) = trees.next()
            {
                match (tree, &mut self.skipped) {
                    (Err(error), Some(skipped)) if trees.can_resume() => {
                        *skipped += 1;
                        note(error);
                    }
                    (tree, _) => {
                        self.read += 1;
                        let (file, line, number) = (file.clone(), trees.line(), self.read);
                        return Some(tree.map(|tree| PlacedTree {
                            tree,
                            file,
                            line,
                            number,
                        }));
                    }
                }
            }
            let Some(file) = self.files.next() else {
                let skipped = self.skipped.take()?;
                report_skipped(skipped, self.read);
                let cause = "there is no whole tree in the input";
                return (skipped > 0 && self.read == 0).then(|| Err(Error::invalid(cause)));
            };
            match self.encoding.open(&file) {
                Ok(lines) => self.trees = Some((lines.name().into(), Trees::new(lines))),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
