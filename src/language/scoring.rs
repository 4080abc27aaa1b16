//! What counts in a score, and EVALB's parameter files.

use crate::{Error, Language, Result};
use lexhead_preprocess::{excerpt, language::files::SCORING, text::Lines, tree::NULL_TAG};

/// The rules of scoring. The default is Collins' usual setting, with no limit on errors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Params {
    /// Do just what EVALB does: each tree's own tags say what is punctuation, a sentence with no
    /// parse or with other words leaves the totals, and a root is a bracket like any other.
    pub strict: bool,
    /// Whether two brackets need the same label to match.
    pub labelled: bool,
    /// The longest sentence in the second block of the summary.
    pub cutoff: usize,
    /// Strict scoring stops, as EVALB does, at the second error past this number.
    pub max_errors: usize,
    /// The pack that says what roots, empty elements and function tags are.
    pub language: Language,
    pub(crate) deleted: Vec<String>,
    pub(crate) deleted_for_length: Vec<String>,
    pub(crate) quote_tags: Vec<String>,
    pub(crate) equal_labels: Vec<[String; 2]>,
    pub(crate) equal_words: Vec<[String; 2]>,
}

impl Default for Params {
    fn default() -> Self {
        Self::of(Language::english()).expect("the built-in parameters are valid")
    }
}

impl Params {
    /// A pack's own parameters, with no limit on errors. If it has none, its punctuation is not
    /// scored.
    pub fn of(language: Language) -> Result<Self> {
        let own = if language.files.has_statements(SCORING) {
            Self::read(language.files.lines(SCORING))?
        } else {
            Self {
                deleted: language.rules.unscored().cloned().collect(),
                deleted_for_length: vec![NULL_TAG.into()],
                ..Self::of_empty_file()
            }
        };
        Ok(Self {
            language,
            max_errors: usize::MAX,
            ..own
        })
    }

    fn of_empty_file() -> Self {
        Self {
            language: Language::english(),
            strict: false,
            labelled: true,
            cutoff: 40,
            max_errors: 10,
            deleted: Vec::new(),
            deleted_for_length: Vec::new(),
            quote_tags: Vec::new(),
            equal_labels: Vec::new(),
            equal_words: Vec::new(),
        }
    }

    /// Reads an EVALB parameter file. As in EVALB, only the labels that it names are deleted.
    pub fn read(mut lines: Lines) -> Result<Self> {
        let mut params = Self::of_empty_file();
        let mut is_empty = true;
        while let Some(line) = lines.next() {
            let line = line?;
            let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
            let mut fields = line.split(blank).filter(|field| !field.is_empty());
            if let Some(key) = fields.next().filter(|key| !key.starts_with('#')) {
                let values: Vec<_> = fields.collect();
                params.set(key, &values).map_err(|why| lines.error(why))?;
                is_empty = false;
            }
        }
        if is_empty {
            return Err(Error::invalid(format!("{}: no parameters", lines.name())));
        }
        Ok(params)
    }

    fn set(&mut self, key: &str, values: &[&str]) -> Result<(), String> {
        let one = || take(key, values).map(|[value]| value);
        let number = || {
            let value = one()?;
            value
                .parse::<usize>()
                .map_err(|_| format!("{key} needs a number, not `{value}`"))
        };
        match key.to_ascii_uppercase().as_str() {
            "DEBUG" => drop(number()?),
            "MAX_ERROR" => self.max_errors = number()?,
            "CUTOFF_LEN" => self.cutoff = number()?,
            "LABELED" => self.labelled = number()? != 0,
            "DELETE_LABEL" => self.deleted.push(one()?),
            "DELETE_LABEL_FOR_LENGTH" => self.deleted_for_length.push(one()?),
            "QUOTE_LABEL" => self.quote_tags.push(one()?),
            "EQ_LABEL" => self.equal_labels.push(take(key, values)?),
            "EQ_WORD" => self.equal_words.push(take(key, values)?),
            _ => return Err(format!("`{}` is not an EVALB parameter", excerpt(key))),
        }
        Ok(())
    }
}

/// The values of a key, which a comment may follow. `#` is a tag too, so it can be a value.
fn take<const N: usize>(key: &str, values: &[&str]) -> Result<[String; N], String> {
    if values.len() < N || values.get(N).is_some_and(|rest| !rest.starts_with('#')) {
        let needed = if N == 1 { "one value" } else { "two values" };
        return Err(format!("{key} needs {needed}, but has {}", values.len()));
    }
    Ok(std::array::from_fn(|i| values[i].to_owned()))
}
