//! Learning from held-out trees how often each preset is right.

use crate::{
    Model, Options, Parser, Preset, Result, Sentence, Tree,
    eval::Params,
    model::{Calibration, Observation},
};
use std::{collections::BTreeMap, panic::resume_unwind, thread};

/// No part of `model` has learned from `gold`.
pub(super) fn calibrate(model: &Model, gold: &[Tree]) -> Result<BTreeMap<String, Calibration>> {
    let presets = [
        Preset::Default,
        Preset::Fast,
        Preset::Best,
        Preset::Guide,
        Preset::Collins,
    ];
    let fit = |preset: Preset| {
        let calibration = Calibration::fit(&observe(model, preset, gold)?, model.labels().count());
        Ok((preset.name().to_owned(), calibration))
    };
    thread::scope(|scope| {
        let threads = presets.map(|preset| scope.spawn(move || fit(preset)));
        let results = threads.into_iter().map(|thread| thread.join());
        (results.map(|it| it.unwrap_or_else(|panic| resume_unwind(panic)))).collect()
    })
}

fn observe(model: &Model, preset: Preset, gold: &[Tree]) -> Result<Vec<Observation>> {
    let mut parser = Parser::new(model, Options::with_preset(preset))?;
    let (params, mut observations) = (Params::of(model.language())?, Vec::new());
    for gold in gold {
        parser.signs = Some(Vec::new());
        let parse = parser.parse_sentence(&Sentence::from_words(gold.words()))?;
        let signs = parser.signs.take().and_then(|mut signs| signs.pop());
        if let Some((tree, signs)) = parse.tree().zip(signs) {
            let comparison = params.compare(gold, Some(tree))?;
            let right = Vec::from_iter(
                (0..signs.phrases.len()).map(|it| !comparison.wrong_constituents.contains(&it)),
            );
            observations.push((signs, right, comparison.is_exact()));
        }
    }
    Ok(observations)
}
