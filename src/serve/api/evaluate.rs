//! `/v1/evaluate`: parses the sentences of gold trees, and says where it goes wrong.

use super::flat;
use crate::serve::{
    Server,
    pool::Job,
    reply::{self, Outcome, Refusal},
    request::{LINE, Request},
    settings::Settings,
};
use lexhead::{
    Parse, Sentence, Tree,
    eval::{Comparison, Counts, Params, Span, Totals},
    input::{Lines, Trees},
};
use serde_json::{Value, json};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

const WORST: usize = 50;
/// Lengths are grouped in tens, and the last group takes all longer ones.
const LENGTH_STEP: usize = 10;
const LENGTH_GROUPS: usize = 6;

struct Gold {
    line: usize,
    /// As written, which is how `lexhead eval` scores it.
    raw: Tree,
    plain: Tree,
}

pub fn evaluate(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let mut fields = request.query_fields();
    let settings = Settings::read(server, &mut fields)?;
    fields.finish()?;
    let lines = Lines::from_text(LINE, &request.text(server.limits.max_body)?);
    let mut trees = Trees::new(lines);
    let mut golds = Vec::new();
    while let Some(raw) = trees.next().transpose()? {
        if let Some(plain) = server.model.parse_of(&raw).candidates.pop() {
            let line = trees.line();
            let plain = plain.tree;
            golds.push(Gold { line, raw, plain });
        }
    }
    if golds.is_empty() {
        return Err(Refusal::invalid("the body has no bracketed tree"));
    }
    let sentences = Vec::from_iter(
        golds
            .iter()
            .map(|gold| Sentence::from_words(gold.plain.words())),
    );
    server
        .limits
        .check_work(&sentences, settings.options.kbest)?;
    Ok(Job::parse(settings, sentences, move |parser, parses| {
        report(&Params::of(parser.model().language())?, &golds, &parses)
    }))
}

fn report(params: &Params, golds: &[Gold], parses: &[Parse]) -> Outcome {
    let compare = |(gold, parse): (&Gold, &Parse)| params.compare(&gold.raw, parse.tree());
    let comparisons = golds
        .iter()
        .zip(parses)
        .map(compare)
        .collect::<Result<Vec<_>, _>>()?;
    let totals = Totals::from_iter(&comparisons);

    let errors = |place: usize| comparisons[place].missing.len() + comparisons[place].extra.len();
    let mut wrong = Vec::from_iter((0..golds.len()).filter(|&place| errors(place) > 0));
    wrong.sort_by_key(|&place| Reverse(errors(place)));
    let worst = wrong.iter().take(WORST).map(|&place| {
        let gold = &golds[place];
        let comparison = &comparisons[place];
        json!({
            "line": gold.line,
            "words": Vec::from_iter(gold.plain.words()),
            "brackets": scores(comparison.brackets()),
            "gold": marked(&gold.plain, &comparison.missing),
            "parsed": parses[place].tree().map(|tree| marked(tree, &comparison.extra)),
        })
    });
    let labels = totals
        .labels
        .iter()
        .map(|(label, &counts)| json!({ "label": label, "brackets": scores(counts) }));
    Ok(reply::json(&json!({
        "sentences": totals.sentences,
        "brackets": scores(totals.brackets),
        "exact_match": totals.exact_match(),
        "tagging_accuracy": totals.tagging_accuracy(),
        "labels": Vec::from_iter(labels),
        "lengths": by_length(&comparisons),
        "worst": Vec::from_iter(worst),
    })))
}

fn scores(counts: Counts) -> Value {
    json!({
        "matched": counts.matched,
        "gold": counts.gold,
        "parsed": counts.parsed,
        "precision": counts.precision(),
        "recall": counts.recall(),
        "f1": counts.f1(),
    })
}

fn by_length(comparisons: &[Comparison]) -> Vec<Value> {
    let mut groups: BTreeMap<usize, Totals> = BTreeMap::new();
    for comparison in comparisons {
        let group = (comparison.length.saturating_sub(1) / LENGTH_STEP).min(LENGTH_GROUPS - 1);
        groups.entry(group).or_default().add(comparison);
    }
    let describe = |(group, totals): (usize, Totals)| {
        json!({
            "from": group * LENGTH_STEP + 1,
            "to": (group + 1 < LENGTH_GROUPS).then_some((group + 1) * LENGTH_STEP),
            "sentences": totals.sentences,
            "brackets": scores(totals.brackets),
        })
    };
    groups.into_iter().map(describe).collect()
}

/// A tree with `wrong`, the places of these brackets among its constituents.
fn marked(tree: &Tree, brackets: &[Span]) -> Value {
    let phrases = tree.constituents();
    let mut wrong = BTreeSet::new();
    for bracket in brackets {
        // A bracket leaves out the punctuation at its edges, so its phrase is the lowest around it.
        let begun = phrases.partition_point(|phrase| phrase.start <= bracket.start);
        let lowest = (0..begun).rev().find(|place| {
            let phrase = &phrases[*place];
            phrase.label == bracket.label && bracket.end <= phrase.end && !wrong.contains(place)
        });
        wrong.extend(lowest);
    }
    let mut tree = flat(tree);
    tree["wrong"] = Value::from_iter(wrong);
    tree
}
