//! Sums over many sentences.

use super::{Annotation, Comparison, Status};
use std::{collections::BTreeMap, ops::AddAssign};

/// Brackets counted, and the percentages that follow. A share of nothing is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Brackets of both trees.
    pub matched: usize,
    /// Brackets of the gold tree.
    pub gold: usize,
    /// Brackets of the parse.
    pub parsed: usize,
}

impl Counts {
    /// The percentage of gold brackets that were matched.
    pub fn recall(&self) -> f64 {
        percent(self.matched, self.gold)
    }

    /// The percentage of the parse's brackets that were matched.
    pub fn precision(&self) -> f64 {
        percent(self.matched, self.parsed)
    }

    /// The harmonic mean of recall and precision.
    pub fn f1(&self) -> f64 {
        percent(2 * self.matched, self.gold + self.parsed)
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.matched += other.matched;
        self.gold += other.gold;
        self.parsed += other.parsed;
    }
}

/// The scores of a set of sentences.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// All sentences, scored or not.
    pub sentences: usize,
    /// Sentences that strict scoring left out for their words.
    pub errors: usize,
    /// Sentences that strict scoring left out for having no parse.
    pub skipped: usize,
    /// Sentences with no parse that were scored as having no brackets.
    pub unparsed: usize,
    /// The brackets of all labels together.
    pub brackets: Counts,
    /// The brackets by label. A match counts under its gold label.
    pub labels: BTreeMap<String, Counts>,
    /// Scored words: all but punctuation.
    pub words: usize,
    /// Scored words with the right tag.
    pub correct_tags: usize,
    /// Brackets that cross a gold one.
    pub crossing: usize,
    /// Function tags and empty elements.
    pub annotation: Annotation,
    exact: usize,
    pub(super) uncrossed: usize,
    crossed_at_most_twice: usize,
}

impl Totals {
    /// Counts one more sentence.
    pub fn add(&mut self, sentence: &Comparison) {
        self.sentences += 1;
        match sentence.status {
            Status::Error(_) => return self.errors += 1,
            Status::Skipped => return self.skipped += 1,
            Status::Unparsed => self.unparsed += 1,
            Status::Scored => {}
        }
        self.brackets += sentence.brackets();
        self.annotation += sentence.annotation;
        self.words += sentence.words;
        self.correct_tags += sentence.correct_tags;
        self.crossing += sentence.crossing;
        self.exact += usize::from(sentence.is_exact());
        self.uncrossed += usize::from(sentence.crossing == 0);
        self.crossed_at_most_twice += usize::from(sentence.crossing <= 2);
        for (spans, matched, gold, parsed) in [
            (&sentence.matched, 1, 1, 1),
            (&sentence.missing, 0, 1, 0),
            (&sentence.extra, 0, 0, 1),
        ] {
            for span in spans {
                *self.labels.entry(span.label.clone()).or_default() += Counts {
                    matched,
                    gold,
                    parsed,
                };
            }
        }
    }

    /// How many sentences were scored.
    pub fn valid(&self) -> usize {
        self.sentences - self.errors - self.skipped
    }

    /// The percentage of sentences with just the gold brackets.
    pub fn exact_match(&self) -> f64 {
        percent(self.exact, self.valid())
    }

    /// Crossing brackets a sentence.
    pub fn average_crossing(&self) -> f64 {
        self.crossing as f64 / self.valid().max(1) as f64
    }

    /// The percentage of sentences with no crossing bracket.
    pub fn no_crossing(&self) -> f64 {
        percent(self.uncrossed, self.valid())
    }

    /// The percentage of sentences with at most two crossing brackets.
    pub fn two_or_less_crossing(&self) -> f64 {
        percent(self.crossed_at_most_twice, self.valid())
    }

    /// The percentage of scored words with the gold tag.
    pub fn tagging_accuracy(&self) -> f64 {
        percent(self.correct_tags, self.words)
    }
}

impl<'a> FromIterator<&'a Comparison> for Totals {
    fn from_iter<I: IntoIterator<Item = &'a Comparison>>(sentences: I) -> Self {
        let mut totals = Self::default();
        for one in sentences {
            totals.add(one);
        }
        totals
    }
}

pub(super) fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}
