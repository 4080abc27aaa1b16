//! Scoring one file of CoNLL-U against another.

use super::{spelling, totals::percent};
use crate::{
    Error, Result,
    input::{Format, Lines, Reader, Record},
};
use serde_json::json;
use std::fmt;

/// How many words are right in each respect. Punctuation counts, and subtypes of relations do not.
/// `Display` gives a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DependencyScores {
    /// The sentences compared.
    pub sentences: usize,
    /// The number of words that were compared.
    pub words: usize,
    /// Words with the right head.
    pub heads: usize,
    /// Words with the right head and relation.
    pub relations: usize,
    /// Words with the right universal part of speech.
    pub upos: usize,
    /// Words with the right treebank tag.
    pub xpos: usize,
    /// Words with just the right features.
    pub features: usize,
    /// Words with the right lemma, or with none in the gold file.
    pub lemmas: usize,
}

/// Whether a file begins as CoNLL-U does. No line is used up.
pub fn is_conllu(lines: &mut Lines) -> bool {
    let is_row = |text: &str| text.starts_with("1\t") || text.starts_with("1-");
    let is_comment = |text: &str| {
        let key = text.strip_prefix('#').unwrap_or("").trim_start();
        ["sent_id", "text", "newdoc", "newpar", "global."]
            .iter()
            .any(|it| key.starts_with(it))
    };
    lines.name().trim_end_matches(".gz").ends_with(".conllu")
        || lines
            .peek_text()
            .is_some_and(|text| is_row(text) || is_comment(text))
}

impl DependencyScores {
    /// Scores one file of CoNLL-U against another. It fails where they differ in their sentences or words.
    pub fn compare(gold: Lines, parsed: Lines) -> Result<Self> {
        let names = [&gold, &parsed].map(|it| it.name().to_owned());
        let [mut gold, mut parsed] = [gold, parsed].map(|it| Reader::new(it, Format::Conllu));
        let mut scores = Self::default();
        loop {
            let ends = |name| {
                format!(
                    "out of step: {name} ends after {} sentences",
                    scores.sentences
                )
            };
            match (gold.next().transpose()?, parsed.next().transpose()?) {
                (Some(gold), Some(parsed)) => scores.add(&gold, &parsed)?,
                (Some(gold), None) => return Err(gold.error(ends(&names[1]))),
                (None, Some(parsed)) => return Err(parsed.error(ends(&names[0]))),
                (None, None) if scores.sentences > 0 => return Ok(scores),
                (None, None) => return Err(Error::invalid(format!("{}: no sentences", names[0]))),
            }
        }
    }

    fn add(&mut self, gold: &Record, parsed: &Record) -> Result<()> {
        let (own, other) = (&gold.sentence, &parsed.sentence);
        let is_same = |(a, b)| a == b || spelling::same(crate::Language::english(), a, b);
        if own.tokens.len() != other.tokens.len() || !own.words().zip(other.words()).all(is_same) {
            return Err(parsed.error(format!(
                "out of step with {}:{}: the words differ",
                gold.file, gold.line
            )));
        }
        self.sentences += 1;
        for (gold, parsed) in rows(gold).zip(rows(parsed)) {
            let agree = |column: usize| usize::from(gold[column] == parsed[column]);
            let [own, other] = [&gold, &parsed].map(|row| row[7].split(':').next());
            self.words += 1;
            self.lemmas += agree(2).max((gold[2] == "_").into());
            self.upos += agree(3);
            self.xpos += agree(4);
            self.features += agree(5);
            self.heads += agree(6);
            self.relations += agree(6) * usize::from(own == other);
        }
        Ok(())
    }

    fn shares(&self) -> [(&'static str, f64); 6] {
        let counts = [
            ("UAS", self.heads),
            ("LAS", self.relations),
            ("UPOS", self.upos),
            ("XPOS", self.xpos),
            ("Features", self.features),
            ("Lemmas", self.lemmas),
        ];
        counts.map(|(name, count)| (name, percent(count, self.words)))
    }

    /// One object on one line, with percentages under `uas`, `las`, `upos`, `xpos`, `features`
    /// and `lemmas`.
    pub fn to_json(&self) -> String {
        let mut object = json!({ "sentences": self.sentences, "words": self.words });
        for (name, share) in self.shares() {
            object[name.to_lowercase()] = share.into();
        }
        object.to_string()
    }
}

fn rows(record: &Record) -> impl Iterator<Item = Vec<&str>> {
    let lines = record.sentence.origin.conllu().iter();
    let rows = lines.map(|line| Vec::from_iter(line.split('\t')));
    rows.filter(|row| row[0].parse::<usize>().is_ok())
}

impl fmt::Display for DependencyScores {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:9} = {:6}", "Sentences", self.sentences)?;
        writeln!(out, "{:9} = {:6}", "Words", self.words)?;
        self.shares()
            .iter()
            .try_for_each(|(name, share)| writeln!(out, "{name:9} = {share:6.2}"))
    }
}
