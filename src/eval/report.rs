//! EVALB's report, column for column, and the same figures as JSON.

use super::{Comparison, Counts, Params, Status, Totals, totals::percent};
use serde_json::{Value, json};
use std::fmt;

const RULE: &str = "============================================================================";

/// The scores of a test set. `Display` gives EVALB's report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The totals of all sentences.
    pub all: Totals,
    /// The sentences no longer than [`Params::cutoff`].
    pub short: Totals,
    sentences: Vec<&'a Comparison>,
    cutoff: usize,
}

impl<'a> Report<'a> {
    /// Sums the comparisons that were made under these parameters.
    pub fn new(sentences: impl IntoIterator<Item = &'a Comparison>, params: &Params) -> Self {
        let sentences: Vec<_> = sentences.into_iter().collect();
        let each = sentences.iter().copied();
        let cutoff = params.cutoff;
        Self {
            all: each.clone().collect(),
            short: each.filter(|one| one.length <= cutoff).collect(),
            sentences,
            cutoff,
        }
    }

    /// One JSON object on one line: the totals, with those of the short sentences under `short`.
    pub fn to_json(&self) -> String {
        let mut object = totals_json(&self.all);
        object["short"] = totals_json(&self.short);
        object["short"]["cutoff"] = self.cutoff.into();
        object.to_string()
    }
}

fn counts_json(counts: &Counts) -> Value {
    json!({
        "recall": counts.recall(),
        "precision": counts.precision(),
        "f1": counts.f1(),
        "matched": counts.matched,
        "gold": counts.gold,
        "parsed": counts.parsed,
    })
}

fn totals_json(totals: &Totals) -> Value {
    let labels = totals
        .labels
        .iter()
        .map(|(label, counts)| (label, counts_json(counts)));
    let mut object = counts_json(&totals.brackets);
    object["sentences"] = totals.sentences.into();
    object["valid"] = totals.valid().into();
    object["errors"] = totals.errors.into();
    object["skipped"] = totals.skipped.into();
    object["unparsed"] = totals.unparsed.into();
    object["exact"] = totals.exact_match().into();
    object["average_crossing"] = totals.average_crossing().into();
    object["no_crossing"] = totals.no_crossing().into();
    object["two_or_less_crossing"] = totals.two_or_less_crossing().into();
    object["tagging_accuracy"] = totals.tagging_accuracy().into();
    object["labels"] = labels.collect();
    for (key, _, counts) in totals.annotation.reported() {
        object[key] = counts_json(&counts);
    }
    object
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(concat!(
            "  Sent.                        Matched  Bracket   Cross        Correct Tag\n",
            " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n",
        ))?;
        writeln!(out, "{RULE}")?;
        for (id, sentence) in (1..).zip(&self.sentences) {
            write_row(out, id, sentence)?;
        }
        writeln!(out, "{RULE}")?;
        write_sums(out, &self.all)?;
        writeln!(out, "=== Summary ===\n\n-- All --")?;
        write_summary(out, &self.all)?;
        writeln!(out, "\n-- len<={} --", self.cutoff)?;
        write_summary(out, &self.short)?;
        for (_, title, counts) in self.all.annotation.reported() {
            writeln!(out, "\n-- {title} --")?;
            for (name, share) in [
                ("Recall", counts.recall()),
                ("Precision", counts.precision()),
                ("F1", counts.f1()),
            ] {
                writeln!(out, "{name:25} = {share:6.2}")?;
            }
        }
        Ok(())
    }
}

fn write_row(out: &mut fmt::Formatter<'_>, id: usize, sentence: &Comparison) -> fmt::Result {
    let status = match sentence.status {
        Status::Scored | Status::Unparsed => 0,
        Status::Error(_) => 1,
        Status::Skipped => 2,
    };
    let counts @ Counts {
        matched,
        gold,
        parsed,
    } = sentence.brackets();
    let recall = counts.recall();
    let precision = counts.precision();
    let words = sentence.words;
    let tags = sentence.correct_tags;
    write!(out, "{id:4}  {:3}    {status}  ", sentence.length)?;
    write!(
        out,
        "{recall:6.2} {precision:6.2}   {matched:3}    {gold:3}  {parsed:3}"
    )?;
    write!(out, "    {:3}   {words:4}  {tags:4}", sentence.crossing)?;
    writeln!(out, "   {:6.2}", percent(tags, words))
}

fn write_sums(out: &mut fmt::Formatter<'_>, totals: &Totals) -> fmt::Result {
    let counts @ Counts {
        matched,
        gold,
        parsed,
    } = totals.brackets;
    let recall = counts.recall();
    let precision = counts.precision();
    let words = totals.words;
    let tags = totals.correct_tags;
    write!(
        out,
        "{recall:22.2} {precision:6.2} {matched:6} {gold:5} {parsed:5}"
    )?;
    let crossing = totals.crossing;
    write!(out, "  {crossing:5}  {words:5} {tags:5}")?;
    writeln!(out, "   {:6.2}", totals.tagging_accuracy())
}

fn write_summary(out: &mut fmt::Formatter<'_>, totals: &Totals) -> fmt::Result {
    for (name, count) in [
        ("Number of sentence", totals.sentences),
        ("Number of Error sentence", totals.errors),
        ("Number of Skip  sentence", totals.skipped),
        ("Number of Valid sentence", totals.valid()),
    ] {
        writeln!(out, "{name:25} = {count:6}")?;
    }
    for (name, figure) in [
        ("Bracketing Recall", totals.brackets.recall()),
        ("Bracketing Precision", totals.brackets.precision()),
        ("Bracketing FMeasure", totals.brackets.f1()),
        ("Complete match", totals.exact_match()),
        ("Average crossing", totals.average_crossing()),
        ("No crossing", totals.no_crossing()),
        ("2 or less crossing", totals.two_or_less_crossing()),
        ("Tagging accuracy", totals.tagging_accuracy()),
    ] {
        writeln!(out, "{name:25} = {figure:6.2}")?;
    }
    Ok(())
}
