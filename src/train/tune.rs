//! Finding the guide's weights and floors on trees that neither it nor the Collins model has seen.

use super::{Corpus, Draft, counts};
use crate::{
    Model, Options, Parser, Result, Sentence, Tree,
    eval::{Params, Totals},
    model::{Grammar, Tuning},
};

/// Trees are held out in runs, so that their documents are mostly unseen too.
const RUN: usize = 40;
const MAX_RUNS: usize = 20;
/// At most one tree in this many is held out.
const SHARE: usize = 10;
/// Differences in F1 smaller than this are noise.
const TOLERANCE: f64 = 0.15;

/// The trees to learn from, and those held out.
pub(super) fn split(trees: &[Tree]) -> (Vec<&Tree>, Vec<&Tree>) {
    let runs = (trees.len() / (SHARE * RUN)).min(MAX_RUNS);
    let is_held_out = |place: usize| {
        let stride = trees.len().checked_div(runs);
        stride.is_some_and(|stride| (stride / 2..stride / 2 + RUN).contains(&(place % stride)))
    };
    let with = |held_out| (0..trees.len()).filter(move |&place| is_held_out(place) == held_out);
    [false, true]
        .map(|held_out| with(held_out).map(|place| &trees[place]).collect())
        .into()
}

pub(super) fn tune(corpus: &Corpus, grammar: &Grammar, draft: &Draft) -> Result<Tuning> {
    let (kept, held_out) = split(&corpus.trees);
    let mut tuning = Tuning::default();
    if held_out.is_empty() {
        return Ok(tuning);
    }
    let mut events = corpus.events.clone();
    held_out
        .iter()
        .for_each(|tree| events.add_tree(&corpus.rules, tree, -1));
    let counted = counts::count(&kept, &events, grammar);
    let model = Draft {
        counted,
        ..draft.clone()
    }
    .model()?;
    let gold: Vec<Tree> = held_out
        .iter()
        .map(|tree| corpus.rules.restore(tree))
        .collect();

    // Each setting in turn takes the first of its values that is about as good as any.
    type Setting = (fn(&mut Tuning) -> &mut f32, &'static [f32]);
    let settings: [Setting; 4] = [
        (|tuning| &mut tuning.span_weight, &[2.5, 3.5, 1.7, 1.0]),
        (|tuning| &mut tuning.head_weight, &[1.2, 2.5, 0.5]),
        (|tuning| &mut tuning.span_floor, &[0.025, 0.008, 0.002]),
        (|tuning| &mut tuning.head_floor, &[0.025, 0.008, 0.002]),
    ];
    for (setting, values) in settings {
        let mut scores = Vec::new();
        for &value in values {
            *setting(&mut tuning) = value;
            scores.push(f1(&model, tuning, &gold)?);
        }
        let best = scores.iter().copied().fold(0.0, f64::max);
        let chosen = scores.iter().position(|&score| score >= best - TOLERANCE);
        *setting(&mut tuning) = values[chosen.unwrap_or(0)];
    }
    Ok(tuning)
}

fn f1(model: &Model, tuning: Tuning, gold: &[Tree]) -> Result<f64> {
    let sentences: Vec<_> = gold
        .iter()
        .map(|tree| Sentence::from_words(tree.words()))
        .collect();
    let parses = Parser::with_tuning(model, Options::default(), tuning)?.parse_batch(sentences);
    let (params, mut totals) = (Params::default(), Totals::default());
    for (gold, parse) in gold.iter().zip(parses) {
        totals.add(&params.compare(gold, parse?.tree())?);
    }
    Ok(totals.brackets.f1())
}
