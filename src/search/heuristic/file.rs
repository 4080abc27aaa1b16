//! Strategy files: a line with the format's version, then a setting a line.

use super::{Criterion, Insertion, Strategy};
use crate::{
    Error, Result,
    input::{Encoding, Lines},
};
use lexhead_preprocess::{excerpt, write_atomically};
use std::{fmt, path::Path};

const MAGIC: &str = "lexhead-strategy";
const VERSION: &str = "1";

impl Strategy {
    /// One of the built-in [`NAMES`](Self::NAMES), or else the strategy in a file.
    pub fn find(name_or_file: &str) -> Result<Self> {
        match Self::named(name_or_file) {
            Some(strategy) => Ok(strategy),
            None if Path::new(name_or_file).exists() => Self::open(name_or_file),
            None => Err(Error::invalid(format!(
                "`{name_or_file}` is neither a file nor a built-in strategy ({})",
                Self::NAMES.join(", ")
            ))),
        }
    }

    /// Reads a strategy file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Lines::open(path.as_ref(), Encoding::default())?)
    }

    /// Writes a strategy file. Criteria that are closures are left out.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |out| write!(out, "{self}"))
    }

    pub(super) fn read(mut lines: Lines) -> Result<Self> {
        let mut strategy = Self::new(Insertion::default());
        let mut has_version = false;
        let mut given = Vec::new();
        while let Some(line) = lines.next().transpose()? {
            let line = line.split('#').next().unwrap_or_default().trim();
            let result = match (line.is_empty(), has_version) {
                (true, _) => continue,
                (_, false) => check_version(line),
                (_, true) => strategy.set(line, &mut given),
            };
            result.map_err(|cause| lines.error(cause))?;
            has_version = true;
        }
        if has_version {
            Ok(strategy)
        } else {
            Err(Error::stored(lines.name(), "the strategy file is empty"))
        }
    }

    fn set(&mut self, line: &str, given: &mut Vec<String>) -> Result<()> {
        let (name, value) = line
            .split_once('=')
            .map(|(name, value)| (name.trim(), value.trim()))
            .ok_or_else(|| Error::invalid("expected `name = value`"))?;
        if given.iter().any(|earlier| earlier == name) {
            return Err(Error::invalid(format!("`{name}` is given twice")));
        }
        given.push(name.to_owned());
        let fail = |_| Error::invalid(format!("`{}` is not a number", excerpt(value)));
        match name {
            "insertion" => self.insertion = value.parse()?,
            "threshold" => self.set_threshold(value.parse().map_err(fail)?)?,
            "expression" => self.set_expression(value)?,
            _ => {
                let edit = given.iter().any(|name| name == "expression");
                let edit = edit.then(|| self.expression());
                self.set_weight(name.parse()?, value.parse().map_err(fail)?)?;
                edit.map_or(Ok(()), |text| self.set_expression(&text))?;
            }
        }
        Ok(())
    }
}

fn check_version(line: &str) -> Result<()> {
    match line.strip_prefix(MAGIC).map(str::trim) {
        Some(VERSION) => Ok(()),
        Some(other) => Err(Error::invalid(format!(
            "the strategy has format `{}`, and this lexhead reads format {VERSION}",
            excerpt(other)
        ))),
        None => Err(Error::invalid(format!(
            "a strategy file begins with `{MAGIC} {VERSION}`"
        ))),
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{MAGIC} {VERSION}\ninsertion = {}", self.insertion)?;
        writeln!(out, "threshold = {}", self.threshold())?;
        for &criterion in Criterion::ALL {
            writeln!(out, "{criterion} = {}", self.weight(criterion))?;
        }
        let mark = if self.is_edited() { "" } else { "# " };
        writeln!(out, "{mark}expression = {}", self.expression())
    }
}
