//! Pairing the trees of a gold file with those of a parsed file.

use super::{
    Comparison, Params, Status,
    entries::{self, Content, Entry},
};
use crate::{Error, Language, Result, Tree};
use lexhead_preprocess::{language::Inventory, text::Lines};
use std::{path::PathBuf, sync::Arc};

/// So many trees show their scheme.
const SAMPLE: usize = 2000;

/// A gold tree and its parse: where each begins in its file, and how they compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The name of the gold tree's file.
    pub gold_file: Arc<str>,
    /// The name of the parse's file.
    pub parsed_file: Arc<str>,
    /// The line on which the gold tree begins.
    pub gold_line: usize,
    /// The line of its parse.
    pub parsed_line: usize,
    /// How they compare.
    pub comparison: Comparison,
}

/// Compares each tree of `gold` with its parse.
///
/// `(())` is a missing parse. So is an empty line where a parse is lacking; other empty lines
/// are only spacing.
///
/// # Errors
/// Names the first line that is malformed or at which the files are out of step.
pub fn compare_files(gold: Lines, parsed: Lines, params: &Params) -> Result<Vec<Pair>> {
    compare_treebanks([Ok(gold)], [Ok(parsed)], params)
}

/// Compares gold trees with parses as [`compare_files`] does, where each side is several files in a row.
pub fn compare_treebanks(
    gold: impl IntoIterator<Item = Result<Lines>>,
    parsed: impl IntoIterator<Item = Result<Lines>>,
    params: &Params,
) -> Result<Vec<Pair>> {
    Treebank::read(gold, params.strict)?.compare(&Treebank::read(parsed, params.strict)?, params)
}

/// What a user has said of how to score. The rest comes from the language's pack.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scoring {
    /// The name or the folder of a [pack](Language), or `auto` to work one out from the gold trees.
    pub language: Option<PathBuf>,
    /// The pack to use if none is named, such as a model's. Without either it is English.
    pub default_language: Option<Language>,
    /// Parameters in place of the pack's.
    pub params: Option<Params>,
    /// Whether to score [just as EVALB does](Params::strict).
    pub strict: bool,
    /// A [limit on errors](Params::max_errors) in place of the parameters'.
    pub max_errors: Option<usize>,
    /// A [cutoff](Params::cutoff) in place of the parameters'.
    pub cutoff: Option<usize>,
}

impl Scoring {
    /// Settles the parameters, and [compares](compare_treebanks) two treebanks by them. `warn` is
    /// told if the two seem to follow different schemes, or another than the pack's.
    pub fn compare(
        self,
        gold: impl IntoIterator<Item = Result<Lines>>,
        parsed: impl IntoIterator<Item = Result<Lines>>,
        warn: impl FnOnce(String),
    ) -> Result<(Params, Vec<Pair>)> {
        let gold = Treebank::read(gold, self.strict)?;
        let parsed = Treebank::read(parsed, self.strict)?;
        let open = |name| Language::open_or_infer(name, || Ok(gold.trees().cloned().collect()));
        let language = self
            .language
            .map(open)
            .transpose()?
            .or(self.default_language);
        let is_chosen = language.is_some() || self.params.is_some();
        let language = language.unwrap_or_default();
        let mut params = self.params.map_or_else(|| Params::of(language), Ok)?;
        (params.language, params.strict) = (language, self.strict);
        params.max_errors = self.max_errors.unwrap_or(params.max_errors);
        params.cutoff = self.cutoff.unwrap_or(params.cutoff);
        if let Some(warning) = gold.warning(&parsed, language, is_chosen) {
            warn(warning);
        }
        let pairs = gold.compare(&parsed, &params)?;
        Ok((params, pairs))
    }
}

/// The gold trees or the parses, from any number of files.
struct Treebank {
    /// The name of the last file.
    name: String,
    entries: Vec<Entry>,
}

impl Treebank {
    fn read(files: impl IntoIterator<Item = Result<Lines>>, is_strict: bool) -> Result<Self> {
        let (mut name, mut entries) = (String::new(), Vec::new());
        for lines in files {
            let lines = lines?;
            name = lines.name().to_owned();
            entries.extend(entries::read(lines, is_strict)?);
        }
        Ok(Self { name, entries })
    }

    fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.entries.iter().filter_map(Entry::tree)
    }

    /// What to tell the user if these gold trees and their parses follow different schemes, or if
    /// the language was left to be English and is not.
    fn warning(&self, parsed: &Self, language: Language, is_chosen: bool) -> Option<String> {
        let [gold, other] = [self, parsed].map(|side| {
            let mut labels = Inventory::default();
            for tree in side.trees().take(SAMPLE) {
                labels.add(&language.rules, tree);
            }
            labels
        });
        if let Some([own, others]) = gold.other_scheme(&other) {
            return Some(format!(
                "warning: {} and {} seem to follow different annotation schemes, so the score says little. Only the gold trees have: {own}. Only the parses have: {others}",
                self.name, parsed.name
            ));
        }
        (!is_chosen && gold.is_enough() && gold.is_foreign_to(&language.rules)).then(|| {
            let name = gold.built_in_pack().unwrap_or("auto");
            format!("these labels are not the Penn Treebank's, so their punctuation may be scored; to leave it out, give the language `{name}`")
        })
    }

    fn compare(self, parsed: &Self, params: &Params) -> Result<Vec<Pair>> {
        let (gold_name, mut wanted) = (self.name, self.entries);
        let (parsed_name, parsed) = (&parsed.name, &parsed.entries);
        wanted.retain(|entry| !matches!(entry.content, Content::Blank | Content::Failure));
        if !wanted.iter().any(|entry| entry.tree().is_some()) {
            return Err(Error::invalid(format!("{gold_name}: no trees")));
        }
        let found = parses_of(&wanted, parsed, params);
        let mut pairs = Vec::with_capacity(wanted.len());
        let mut errors = 0;
        for (gold, parse) in wanted.iter().zip(&found) {
            let out_of_step = |cause: &dyn std::fmt::Display| {
                parse.error(format!(
                    "out of step with {}:{}: {cause}",
                    gold.file, gold.line
                ))
            };
            let comparison = compare(gold, parse, params).map_err(|why| out_of_step(&why))?;
            if let Status::Error(cause) = &comparison.status {
                // EVALB looks at its count before it adds to it.
                if errors > params.max_errors {
                    let limit = params.max_errors;
                    return Err(out_of_step(&format!(
                        "{cause}, and there are too many errors for a MAX_ERROR (-e) of {limit}"
                    )));
                }
                errors += 1;
            }
            pairs.push(Pair {
                gold_file: gold.file.clone(),
                parsed_file: parse.file.clone(),
                gold_line: gold.line,
                parsed_line: parse.line,
                comparison,
            });
        }
        let ends = |name| format!("out of step: {name} ends after {} trees", pairs.len());
        match (wanted.get(pairs.len()), found.get(pairs.len())) {
            (Some(gold), _) => Err(gold.error(ends(parsed_name))),
            (_, Some(parse)) => Err(parse.error(ends(&gold_name))),
            (None, None) => Ok(pairs),
        }
    }
}

fn compare(gold: &Entry, parse: &Entry, params: &Params) -> Result<Comparison> {
    match (&gold.content, &parse.content) {
        (Content::Tree(tree), Content::Malformed(cause)) => Ok(params.malformed(Some(tree), cause)),
        (Content::Tree(tree), _) => params.compare(tree, parse.tree()),
        (Content::Malformed(cause), _) => {
            Ok(params.malformed(None, &gold.error(cause).to_string()))
        }
        _ => unreachable!("only sentences are left among the gold entries"),
    }
}

/// The parses, with those empty lines that stand for a sentence of `gold`.
fn parses_of<'a>(gold: &[Entry], parsed: &'a [Entry], params: &Params) -> Vec<&'a Entry> {
    let filled = parsed.iter().filter(|entry| !entry.is_blank()).count();
    let mut lacking = gold.len().saturating_sub(filled);
    let mut parses = Vec::with_capacity(gold.len());
    for run in parsed.split_inclusive(|entry| !entry.is_blank()) {
        let (blanks, next) = run.split_at(run.partition_point(Entry::is_blank));
        let most = blanks.len().min(lacking);
        let fits = |&skip: &usize| {
            let trees = next
                .first()
                .and_then(Entry::tree)
                .and_then(|parse| Some((gold[parses.len() + skip].tree()?, parse)));
            trees.is_some_and(|(gold, parse)| params.same_sentence(gold, parse))
        };
        let skip = match most {
            0 => 0,
            _ => (0..=most).rev().find(fits).unwrap_or(most),
        };
        lacking -= skip;
        parses.extend(blanks[..skip].iter().chain(next));
    }
    parses
}
