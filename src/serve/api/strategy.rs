//! Strategies of the heuristic search, to and from JSON.

use crate::serve::{reply::Refusal, request::Fields};
use lexhead::search::{Criterion, Strategy};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

pub const KEYS: [&str; 5] = [
    "strategy",
    "weights",
    "threshold",
    "insertion",
    "expression",
];

/// Changes `strategy` as the fields say. A name is that of a built-in one, never of a file.
pub fn read(fields: &mut Fields, mut strategy: Strategy) -> Result<Strategy, Refusal> {
    if let Some(name_or_text) = fields.take::<String>("strategy")? {
        strategy = name_or_text
            .parse()
            .map_err(|cause| Refusal::invalid(format!("`strategy`: {cause}")))?;
    }
    let weights = fields.take::<BTreeMap<String, f32>>("weights")?;
    for (criterion, weight) in weights.into_iter().flatten() {
        strategy.set_weight(criterion.parse()?, weight)?;
    }
    if let Some(share) = fields.take("threshold")? {
        strategy.set_threshold(share)?;
    }
    strategy.insertion = fields.choice("insertion")?.unwrap_or(strategy.insertion);
    if let Some(text) = fields.take::<String>("expression")? {
        strategy.set_expression(&text).map_err(|error| {
            Refusal::invalid(format!("`expression`: {}", error.cause)).at(error.position)
        })?;
    }
    Ok(strategy)
}

pub fn describe(strategy: &Strategy) -> Value {
    let weigh = |&criterion: &Criterion| (criterion.to_string(), json!(strategy.weight(criterion)));
    json!({
        "weights": Map::from_iter(Criterion::ALL.iter().map(weigh)),
        "threshold": strategy.threshold(),
        "insertion": strategy.insertion.to_string(),
        "expression": strategy.expression(),
        "edited": strategy.is_edited(),
        "file": strategy.to_string(),
    })
}

pub fn built_in() -> Value {
    let entry = |&name| Some(json!({ "name": name, "file": Strategy::named(name)?.to_string() }));
    Strategy::NAMES.iter().filter_map(entry).collect()
}

pub fn criteria() -> Value {
    let entry = |one: &Criterion| json!({ "name": one.name(), "description": one.description() });
    Criterion::ALL.iter().map(entry).collect()
}
