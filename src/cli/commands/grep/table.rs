//! Counts by file.

use hashbrown::HashMap;
use lexhead::input::Lines;
use std::{
    io::{self, Write},
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// Each file's trees, its words, and then each pattern's matches.
type Rows = HashMap<Arc<str>, Vec<usize>>;
const FIRST_PATTERN: usize = 2;

pub struct Table {
    rows: Mutex<Rows>,
    width: usize,
}

impl Table {
    pub fn new(patterns: usize) -> Self {
        Self {
            rows: Mutex::default(),
            width: FIRST_PATTERN + patterns,
        }
    }

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, file: &Arc<str>, words: usize, counts: &[usize]) {
        let mut rows = self.rows();
        let row = rows
            .entry(file.clone())
            .or_insert_with(|| vec![0; self.width]);
        for (total, count) in row.iter_mut().zip([1, words].iter().chain(counts)) {
            *total += count;
        }
    }

    pub fn matches(&self) -> usize {
        self.rows()
            .values()
            .flat_map(|row| &row[FIRST_PATTERN..])
            .sum()
    }

    /// A file that was named twice comes once, with the counts of both readings.
    fn in_order(&self, files: &[PathBuf]) -> Vec<(String, Vec<usize>)> {
        let (rows, mut seen) = (self.rows(), hashbrown::HashSet::new());
        let names = files.iter().map(|path| Lines::name_of(path));
        let row = |name: String| {
            let counts = rows.get(name.as_str()).cloned();
            (name, counts.unwrap_or_else(|| vec![0; self.width]))
        };
        names
            .filter(|name| seen.insert(name.clone()))
            .map(row)
            .collect()
    }

    pub fn write_names(&self, out: &mut impl Write, files: &[PathBuf]) -> io::Result<()> {
        let mut matched = self
            .in_order(files)
            .into_iter()
            .filter(|(_, counts)| counts[FIRST_PATTERN] > 0);
        matched.try_for_each(|(name, _)| writeln!(out, "{name}"))
    }

    pub fn write_csv<'a>(
        &self,
        out: &mut impl Write,
        files: &[PathBuf],
        names: impl Iterator<Item = &'a str>,
    ) -> io::Result<()> {
        let headings = ["file", "trees", "tokens"].into_iter().chain(names);
        writeln!(out, "{}", Vec::from_iter(headings.map(cell)).join(","))?;
        for (name, counts) in self.in_order(files) {
            out.write_all(cell(&name).as_bytes())?;
            counts
                .iter()
                .try_for_each(|count| write!(out, ",{count}"))?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// An apostrophe keeps a spreadsheet from running what looks like a formula.
fn cell(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let text = if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
