//! Finding how much each preset should trust its guides, on trees that no part of the model has seen.

use super::in_parallel;
use crate::{
    Model, Options, Parser, Preset, Result, Sentence, Tree,
    eval::{Params, Totals},
    model::{Settings, Tuning},
};
use std::collections::BTreeMap;

/// Trees are held out in runs, so that their documents are mostly unseen too.
const RUN_LENGTH: usize = 40;
const MAX_RUNS: usize = 40;
/// At most one tree in this many is held out.
const HELD_OUT_ONE_IN: usize = 25;
/// A smaller gain in F1 is noise.
const LEAST_GAIN: f64 = 0.03;
/// With so many silver tokens, a guide is far stronger than the Collins model.
const MUCH_SILVER: usize = 5_000_000;
/// The F1 that a chart of twice as many edges must earn, under `best` and under the others.
const BEST_EDGE_PENALTY: f64 = 0.05;
const EDGE_PENALTY: f64 = 0.25;

/// Each changes one thing by a step up or down. A beam is measured in the same units as the
/// weights, so it must widen as they grow, or the search loses what the weights gain.
const MOVES: [fn(&mut Tuning, f32); 7] = [
    |it, step| {
        it.span_weight *= step;
        it.head_weight *= step;
        it.tag_weight *= step;
        it.beam_scale *= step;
    },
    |it, step| {
        it.span_cap *= step * step;
        it.span_weight /= step;
    },
    |it, step| it.span_bias += 0.4 * step.ln(),
    |it, step| it.head_weight *= step,
    |it, step| it.tag_weight *= step,
    |it, step| it.beam_scale *= step.sqrt(),
    |it, step| {
        it.span_floor *= step;
        it.head_floor *= step;
    },
];
const STEP: f32 = 1.5;
/// The most steps of one kind.
const MAX_STEPS: usize = 4;

/// The gold trees that the guides learn from, and those that tune and calibrate them.
#[derive(Default)]
pub(super) struct Split<'a> {
    pub kept: Vec<&'a Tree>,
    pub held_out: Vec<&'a Tree>,
}

impl<'a> Split<'a> {
    /// The teacher's `is_held_out` must agree.
    pub fn of(trees: &'a [Tree]) -> Self {
        let runs = (trees.len() / (HELD_OUT_ONE_IN * RUN_LENGTH)).min(MAX_RUNS);
        let mut split = Self::default();
        for (place, tree) in trees.iter().enumerate() {
            match trees.len().checked_div(runs) {
                Some(stride)
                    if (stride / 2..stride / 2 + RUN_LENGTH).contains(&(place % stride)) =>
                {
                    split.held_out.push(tree)
                }
                _ => split.kept.push(tree),
            }
        }
        split
    }
}

/// Tunes each guided preset by itself, since a stronger guide deserves more trust.
pub(super) fn tune(model: &Model, gold: &[Tree], settings: &mut Settings) -> Result<()> {
    if model.data().encoder.is_some() {
        return weigh_encoder(model, gold, settings);
    }
    let presets: &[Preset] = match model.data().guides.len() {
        1 => &[Preset::Default],
        _ => &[Preset::Default, Preset::Fast, Preset::Best],
    };
    let start = if settings.silver_tokens >= MUCH_SILVER {
        for_taught_guide()
    } else {
        Tuning::default()
    };
    let tunings = in_parallel(presets, |&preset| {
        coordinate_ascent(start, |tuning| objective(model, preset, tuning, gold))
    })?;
    settings.tuning = tunings[0];
    let names = presets.iter().map(|preset| preset.name().to_owned());
    settings.preset_tunings = names.zip(tunings).skip(1).collect();
    Ok(())
}

/// Where the climb starts for a guide that has read much silver. Its odds deserve more trust, and
/// no single move gains enough to find that out. These suit the English development sets.
fn for_taught_guide() -> Tuning {
    Tuning {
        head_weight: 0.5,
        span_cap: 9.0,
        beam_scale: 1.3,
        ..Tuning::default()
    }
}

/// The tuning of a model with an encoder, and of the presets that have their own. An encoder is
/// too slow to climb with, so these are fixed. They suit the English development sets.
pub(super) fn for_encoder(has_small_guide: bool) -> (Tuning, BTreeMap<String, Tuning>) {
    let mut tuning = Tuning {
        span_weight: 4.0,
        head_weight: 0.0,
        tag_weight: 2.5,
        span_bias: 0.4,
        head_floor: 0.0,
        beam_scale: 1.6,
        ..Tuning::default()
    };
    if !has_small_guide {
        return (tuning, BTreeMap::new());
    }
    (tuning.head_weight, tuning.head_floor) = (0.5, 0.005);
    let cascade = Tuning {
        min_expected_errors: 0.1,
        ..tuning
    };
    (tuning, [(Preset::Fast.name().into(), cascade)].into())
}

/// Gives the small guide beside an encoder an equal say, if that is better. It may be, where the
/// encoder has read little of the language.
fn weigh_encoder(model: &Model, gold: &[Tree], settings: &mut Settings) -> Result<()> {
    let equal = Tuning {
        encoder_share: 0.5,
        ..settings.tuning
    };
    let objective = |tuning| objective(model, Preset::Default, tuning, gold);
    if !model.data().guides.is_empty() && objective(equal)? > objective(settings.tuning)? {
        let all = settings
            .preset_tunings
            .values_mut()
            .chain([&mut settings.tuning]);
        for tuning in all {
            tuning.encoder_share = equal.encoder_share;
        }
    }
    Ok(())
}

/// Makes each kind of move for as long as it pays.
fn coordinate_ascent(start: Tuning, objective: impl Fn(Tuning) -> Result<f64>) -> Result<Tuning> {
    let mut best = (start, objective(start)?);
    for change in MOVES {
        for step in [STEP, 1.0 / STEP] {
            let before = best.0;
            for _ in 0..MAX_STEPS {
                let mut tuning = best.0;
                change(&mut tuning, step);
                match objective(tuning)? {
                    found if found > best.1 + LEAST_GAIN => best = (tuning, found),
                    _ => break,
                }
            }
            if best.0 != before {
                break;
            }
        }
    }
    Ok(best.0)
}

/// F1, less a price for the chart's work.
fn objective(model: &Model, preset: Preset, tuning: Tuning, gold: &[Tree]) -> Result<f64> {
    let sentences = Vec::from_iter(gold.iter().map(|tree| Sentence::from_words(tree.words())));
    let mut parser = Parser::with_tuning(model, Options::with_preset(preset), tuning)?;
    let (params, mut totals) = (Params::of(model.language())?, Totals::default());
    for (gold, parse) in gold.iter().zip(parser.parse_batch(sentences)) {
        totals.add(&params.compare(gold, parse?.tree())?);
    }
    let doublings = (parser.stats().edges.max(1) as f64).log2();
    let penalty = if preset == Preset::Best {
        BEST_EDGE_PENALTY
    } else {
        EDGE_PENALTY
    };
    Ok(totals.brackets.f1() - penalty * doublings)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The teacher's tests have the same case.
    #[test]
    fn runs_of_trees_are_held_out() {
        let trees = (0..2500).map(|it| format!("(NP (CD {it}))").parse().unwrap());
        let trees: Vec<Tree> = trees.collect();
        let held_out = Split::of(&trees).held_out.into_iter().flat_map(Tree::words);
        assert!(held_out.eq((625..665).chain(1875..1915).map(|it| it.to_string())));
    }

    #[test]
    fn the_climb_reaches_a_peak_that_is_several_steps_away() {
        let distance = |found: f32, wanted: f32| f64::from((found / wanted).ln().abs());
        let objective = |it: Tuning| {
            Ok(-distance(it.span_weight, 8.0)
                - 0.5 * distance(it.head_weight / it.span_weight, 0.2))
        };
        let found = coordinate_ascent(Tuning::default(), objective).unwrap();
        assert!(objective(found).unwrap() > -0.15, "{found:?}");
        assert!(found.beam_scale > 3.0, "{found:?}");
    }
}
