//! Learning from held-out trees how often each preset is right.

use super::in_parallel;
use crate::{
    Model, Options, Parser, Preset, Result, Sentence, Tree,
    eval::Params,
    model::{Calibration, Observation, Settings},
};
use std::collections::BTreeMap;

/// No part of `model` has learned from `gold`.
pub(super) fn calibrate(
    model: &Model,
    gold: &[Tree],
    settings: &Settings,
) -> Result<BTreeMap<String, Calibration>> {
    let calibrations = in_parallel(Preset::ALL, |&preset| {
        let tuning = settings.tuning(preset.name());
        let parser = Parser::with_tuning(model, Options::with_preset(preset), tuning)?;
        let calibration = Calibration::fit(&observe(parser, gold)?, model.labels().count());
        Ok((preset.name().to_owned(), calibration))
    })?;
    Ok(calibrations.into_iter().collect())
}

fn observe(mut parser: Parser, gold: &[Tree]) -> Result<Vec<Observation>> {
    let (params, mut observations) = (Params::of(parser.model().language())?, Vec::new());
    let sentences = gold.iter().map(|tree| Sentence::from_words(tree.words()));
    for (gold, parsed) in gold
        .iter()
        .zip(parser.parse_with_features(sentences.collect()))
    {
        if let (parse, Some(features)) = parsed? {
            let comparison = params.compare(gold, parse.tree())?;
            let right = (0..features.phrases.len())
                .map(|place| !comparison.wrong_constituents.contains(&place))
                .collect();
            observations.push((features, right, comparison.is_exact()));
        }
    }
    Ok(observations)
}
