//! The parser's options, as a request gives them.

use super::{Server, api::strategy, reply::Refusal, request::Fields};
use lexhead::{
    Options, Preset, ebl,
    search::{self, Method},
};
use std::num::NonZeroU16;

const KEYS: [&str; 16] = [
    "function_tags",
    "traces",
    "confidence",
    "preset",
    "kbest",
    "tagger",
    "beam",
    "cache",
    "search",
    "budget",
    "seeds",
    "all_paths",
    "lattice_weight",
    "ebl",
    "ebl_mode",
    "ebl_max_cost",
];

/// Equal settings make equal parsers.
#[derive(Clone)]
pub struct Settings {
    pub options: Options,
    /// The `kbest` asked for, if any.
    pub kbest: Option<usize>,
    source: Fields,
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        (&self.source, self.options.derivations) == (&other.source, other.options.derivations)
    }
}

impl Settings {
    pub fn read(server: &Server, fields: &mut Fields) -> Result<Self, Refusal> {
        let source = fields.split_off(&[&KEYS[..], &strategy::KEYS].concat());
        let mut fields = source.clone();
        let mut options = Options::with_preset(fields.choice("preset")?.unwrap_or_default());
        let kbest = fields.take("kbest")?;
        options.kbest = kbest.unwrap_or(1);
        let most = server.limits.max_kbest;
        if !(1..=most).contains(&options.kbest) {
            return Err(Refusal::invalid(format!(
                "`kbest` must be from 1 to {most} (--max-kbest)"
            )));
        }
        options.tagger = fields.choice("tagger")?.unwrap_or_default();
        options.beam = fields.choice("beam")?.unwrap_or_default();
        options.cache = fields.take("cache")?.unwrap_or(true);
        options.function_tags = fields.take("function_tags")?.unwrap_or(false);
        options.traces = fields.take("traces")?.unwrap_or(false);
        options.confidence = fields.take("confidence")?.unwrap_or(false);
        options.search = read_search(server, &mut fields)?;
        options.ebl = read_ebl(server, &mut fields)?;
        Ok(Self {
            options,
            kbest,
            source,
        })
    }

    /// Whether a batch of sentences takes only moments.
    pub fn is_quick(&self) -> bool {
        self.options.kbest == 1
            && self.options.preset != Preset::Collins
            && self.options.search.method == Method::Beam
    }
}

fn read_search(server: &Server, fields: &mut Fields) -> Result<search::Options, Refusal> {
    // As on the command line, an option of one search implies that search.
    let mut method = fields.choice("search")?;
    let heuristic = strategy::KEYS.into_iter().chain(["all_paths"]);
    let owners =
        (heuristic.map(|key| (key, Method::Heuristic))).chain([("seeds", Method::TreeClimb)]);
    for (key, owner) in owners.filter(|(key, _)| fields.has(key)) {
        if *method.get_or_insert(owner) != owner {
            return Err(Refusal::invalid(format!(
                "`{key}` needs the search `{owner}`"
            )));
        }
    }
    let mut options = server.defaults.search.clone();
    options.method = method.unwrap_or_default();
    if options.method == Method::Beam && fields.has("budget") {
        return Err(Refusal::invalid(
            "`budget` needs a search other than `beam`",
        ));
    }
    let most = server.limits.max_budget as u64;
    options.budget = fields.take("budget")?.unwrap_or(most);
    if options.budget > most {
        return Err(Refusal::invalid(format!(
            "`budget` may be at most {most} (--max-budget)"
        )));
    }
    let seeds = fields.take::<NonZeroU16>("seeds")?;
    options.seeds = seeds.map_or(options.seeds, |seeds| seeds.get().into());
    options.all_paths = fields.take("all_paths")?.unwrap_or(false);
    options.lattice_weight =
        non_negative(fields, "lattice_weight")?.unwrap_or(options.lattice_weight);
    options.strategy = strategy::read(fields, options.strategy)?;
    Ok(options)
}

fn read_ebl(server: &Server, fields: &mut Fields) -> Result<Option<ebl::Options>, Refusal> {
    let is_tuned = fields.has("ebl_mode") || fields.has("ebl_max_cost");
    let is_wanted = fields.take("ebl")?;
    if !is_wanted.unwrap_or(is_tuned || server.defaults.ebl.is_some()) {
        return Ok(None);
    }
    let mut options = (server.defaults.ebl.clone()).ok_or_else(|| {
        Refusal::invalid("there is no index: give one with `lexhead serve --ebl`")
    })?;
    options.mode = fields.choice("ebl_mode")?.unwrap_or(options.mode);
    options.max_cost = non_negative(fields, "ebl_max_cost")?.unwrap_or(options.max_cost);
    Ok(Some(options))
}

fn non_negative(fields: &mut Fields, key: &str) -> Result<Option<f32>, Refusal> {
    match fields.take::<f32>(key)? {
        Some(number) if number < 0.0 || number.is_infinite() => Err(Refusal::invalid(format!(
            "`{key}` must be a finite number, 0 or more"
        ))),
        number => Ok(number),
    }
}
