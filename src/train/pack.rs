//! Choosing a corpus's language pack, and saying if it does not suit the trees.

use super::{Corpus, CorpusOptions};
use crate::{Language, Result, ebl, eval::Params, model::WordNet, ud};
use lexhead_preprocess::{
    Mends, Rules,
    language::{AUTO, Inventory, files},
    text::Lines,
};
use std::path::{Path, PathBuf};

/// A built-in pack that has a head rule for this share of the phrases needs no warning.
const ENOUGH_COVERAGE: f64 = 0.98;

/// Opens a pack, and checks those of its files that are read only when they are used.
pub(crate) fn open(name_or_folder: &Path) -> Result<Language> {
    let language = Language::open(name_or_folder)?;
    if !is_built_in(name_or_folder) {
        Params::of(language)?;
        ud::check(language)?;
        ebl::check(language)?;
        WordNet::check(language)?;
    }
    Ok(language)
}

fn is_built_in(name: &Path) -> bool {
    Language::NAMES.iter().any(|it| name.as_os_str() == *it)
}

pub(super) fn replaces_rules(options: &CorpusOptions) -> bool {
    options.head_rules.is_some() || options.complement_rules.is_some()
}

/// The pack with the files that the options replace. English stays as it is, with the rules and
/// the mends beside it, so that older releases can read its models.
pub(super) fn amended(
    language: Language,
    options: &CorpusOptions,
) -> Result<(Language, Rules, Option<Mends>)> {
    let open = |path: &Option<PathBuf>| path.as_deref().map(|it| Lines::open(it, options.encoding));
    let heads = open(&options.head_rules).transpose()?;
    let complements = open(&options.complement_rules).transpose()?;
    let mends = open(&options.mend_rules).transpose()?;
    if language.is_english() {
        let rules = Rules::with_files(heads, complements)?;
        return Ok((language, rules, mends.map(Mends::read).transpose()?));
    }
    let mut pack = language.files.clone();
    for (file, lines) in [
        (files::HEADS, heads),
        (files::COMPLEMENTS, complements),
        (files::MENDS, mends),
    ] {
        lines.map_or(Ok(()), |lines| pack.replace(file, lines))?;
    }
    let language = Language::from_files(pack)?;
    Ok((language, language.rules.clone(), None))
}

/// At most one message.
pub(super) fn warning(corpus: &Corpus, options: &CorpusOptions) -> Option<String> {
    let (rules, mut labels) = (&corpus.rules, Inventory::default());
    corpus.trees.iter().for_each(|tree| labels.add(rules, tree));
    let is_english = rules.statements() == Language::english().rules.statements();
    let is_users = match options.language.as_deref() {
        None if is_english => return labels.is_foreign_to(rules).then(|| suggestion(&labels)),
        _ if replaces_rules(options) => true,
        Some(name) if name.as_os_str() != AUTO => !is_built_in(name),
        // The rules were made for these trees, or came with their events.
        _ => return None,
    };
    let is_worth_saying =
        is_users || labels.coverage(rules) < ENOUGH_COVERAGE || labels.is_foreign_to(rules);
    let misfits = labels.misfits(rules).filter(|_| is_worth_saying)?;
    Some(format!("warning: {misfits}"))
}

fn suggestion(labels: &Inventory) -> String {
    let own = labels
        .built_in_pack()
        .map(|it| format!("`--language {}`, or ", it.name()));
    format!(
        "warning: these labels are not the Penn Treebank's, so the English rules will make a poor parser. Give {}`--language auto`",
        own.unwrap_or_default()
    )
}
