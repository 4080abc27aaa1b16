//! One parse against its gold tree.

use super::{Annotation, Counts, Params};
use crate::{Error, Result, Tree};
use serde::Serialize;
use std::{borrow::Cow, cmp::Reverse};

/// Stands above the trees of a line that has several, and is no bracket. No file can spell it.
pub(super) const NO_ROOT: &str = " ";

/// A bracket, in tokens of the sentence, without the punctuation at its edges.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// The phrase's label, without function tags.
    pub label: String,
    /// The index of its first token.
    pub start: usize,
    /// Exclusive.
    pub end: usize,
}

/// A scored word that the parser tagged wrongly.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WrongTag {
    /// Its index in [`Comparison::tokens`].
    pub token: usize,
    /// The right tag.
    pub gold: String,
    /// The parser's tag.
    pub parsed: String,
}

/// How a sentence enters the totals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a parse, which was scored.
    #[default]
    Scored,
    /// There is no parse, so every gold bracket is missing.
    Unparsed,
    /// Strict scoring leaves the sentence out, for it has no parse.
    Skipped,
    /// Strict scoring leaves the sentence out, for this fault in its words or its brackets.
    Error(String),
}

/// Where a parse and its gold tree agree and differ. Brackets are listed outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the sentence was scored.
    pub status: Status,
    /// The gold tree's words without its traces: what spans index.
    pub tokens: Vec<String>,
    /// The length that is held against [`Params::cutoff`].
    pub length: usize,
    /// Brackets of both trees, under their gold labels.
    pub matched: Vec<Span>,
    /// Brackets of the gold tree alone.
    pub missing: Vec<Span>,
    /// Brackets of the parse alone.
    pub extra: Vec<Span>,
    /// How many brackets of the parse cross a gold one.
    pub crossing: usize,
    /// How many words are scored: all but punctuation.
    pub words: usize,
    /// How many of the scored words have the right tag.
    pub correct_tags: usize,
    /// The other scored words.
    pub wrong_tags: Vec<WrongTag>,
    /// How the function tags and empty elements compare.
    pub annotation: Annotation,
    /// The places of the extra brackets among the parse's constituents.
    pub(crate) wrong_constituents: Vec<usize>,
}

impl Comparison {
    /// The numbers of matched, gold and parsed brackets.
    pub fn brackets(&self) -> Counts {
        let matched = self.matched.len();
        Counts {
            matched,
            gold: matched + self.missing.len(),
            parsed: matched + self.extra.len(),
        }
    }

    /// Whether the parse has just the gold brackets.
    pub fn is_exact(&self) -> bool {
        self.status == Status::Scored && self.missing.is_empty() && self.extra.is_empty()
    }
}

/// The leaves of a tree without its traces, and which of them are scored.
struct Words<'a> {
    leaves: Vec<&'a Tree>,
    scored: Vec<usize>,
}

impl<'a> Words<'a> {
    fn of(tree: &'a Tree, params: &Params) -> Self {
        let leaves: Vec<_> = tree
            .leaves()
            .filter(|leaf| !params.is_trace(leaf))
            .collect();
        let is_deleted = |tag: &str| params.deleted.iter().any(|it| it == tag);
        let scored = (0..leaves.len()).filter(|&i| !is_deleted(params.tag(leaves[i])));
        let scored = scored.collect();
        Self { leaves, scored }
    }

    fn scored_leaves(&self) -> Vec<&'a Tree> {
        self.scored.iter().map(|&i| self.leaves[i]).collect()
    }
}

/// A bracket over scored words.
#[derive(Clone, Copy)]
struct Bracket<'a> {
    label: &'a str,
    /// With its function tags.
    full_label: &'a str,
    /// Among its tree's constituents.
    place: usize,
    start: usize,
    end: usize,
}

impl Bracket<'_> {
    fn order(&self) -> (usize, Reverse<usize>) {
        (self.start, Reverse(self.end))
    }
}

impl Params {
    /// Scores a parse, or the lack of one. Either tree may have a root wrapper, function tags
    /// and traces.
    ///
    /// # Errors
    /// If the trees have different words. Strict scoring gives [`Status::Error`] instead.
    pub fn compare(&self, gold: &Tree, parsed: Option<&Tree>) -> Result<Comparison> {
        let (gold, parsed) = (&*self.standard(gold), parsed.map(|it| self.standard(it)));
        let parsed = parsed.as_deref();
        let mut ours = Words::of(gold, self);
        let counts = |leaf: &&Tree| !is_among(leaf, &self.deleted_for_length);
        let mut result = Comparison {
            tokens: ours.leaves.iter().map(|leaf| word(leaf).into()).collect(),
            length: gold.leaves().filter(counts).count(),
            ..Comparison::default()
        };
        let mut found = Vec::new();
        match parsed.map(|tree| (tree, Words::of(tree, self))) {
            Some((parsed, mut theirs)) if !(self.strict && theirs.scored.is_empty()) => {
                match self.align(&mut ours, &mut theirs) {
                    Ok(()) => self.compare_tags(&ours, &theirs, &mut result),
                    Err(cause) if self.strict => {
                        result.status = Status::Error(cause);
                        return Ok(result);
                    }
                    Err(cause) => return Err(Error::invalid(cause)),
                }
                found = self.brackets(parsed, &theirs);
            }
            _ if self.strict => {
                result.status = Status::Skipped;
                return Ok(result);
            }
            _ => result.status = Status::Unparsed,
        }
        if !self.strict {
            result
                .annotation
                .add_empty_elements(&self.language.rules, gold, parsed, &ours.scored);
        }
        let wanted = self.brackets(gold, &ours);
        result.words = ours.scored.len();
        result.crossing = crossing(&wanted, &found, result.words);
        self.compare_brackets(&wanted, &found, &ours, &mut result);
        Ok(result)
    }

    /// A sentence that strict scoring leaves out, for a line that cannot be read.
    pub(super) fn malformed(&self, gold: Option<&Tree>, cause: &str) -> Comparison {
        let unparsed = gold.and_then(|gold| self.compare(gold, None).ok());
        Comparison {
            status: Status::Error(cause.to_owned()),
            ..unparsed.unwrap_or_default()
        }
    }

    /// Whether two trees are of the same sentence.
    pub(super) fn same_sentence(&self, gold: &Tree, parsed: &Tree) -> bool {
        let (gold, parsed) = (self.standard(gold), self.standard(parsed));
        let ours = Words::of(&gold, self);
        let theirs = Words::of(&parsed, self);
        self.check_words(&ours.leaves, &theirs.leaves).is_ok()
    }

    pub(super) fn same_label(&self, a: &str, b: &str) -> bool {
        equal(&self.equal_labels, a, b)
    }

    pub(super) fn same_word(&self, a: &str, b: &str) -> bool {
        equal(&self.equal_words, a, b)
            || (!self.strict && super::spelling::same(self.language, a, b))
    }

    /// With its empty elements as lexhead writes them.
    fn standard<'a>(&self, tree: &'a Tree) -> Cow<'a, Tree> {
        let mut tree = Cow::Borrowed(tree);
        if self.language.rules.has_own_nulls() && !self.strict {
            self.language.rules.standardise(tree.to_mut());
        }
        tree
    }

    /// `NP` of `NP-SBJ=1`. EVALB, unlike the model, does not cut a label at `|`.
    fn category<'a>(&self, label: &'a str) -> &'a str {
        match label.find(['-', '=']) {
            _ if !self.language.is_penn => self.language.rules.category(label),
            Some(cut) if cut > 0 => &label[..cut],
            _ => label,
        }
    }

    /// A model's tags have no function tags or indices, though a treebank's may.
    fn tag<'a>(&self, leaf: &'a Tree) -> &'a str {
        if self.strict || self.language.is_penn {
            leaf.label()
        } else {
            self.category(leaf.label())
        }
    }

    fn is_trace(&self, leaf: &Tree) -> bool {
        self.language.rules.is_null(leaf.label()) && (!self.strict || is_among(leaf, &self.deleted))
    }

    /// Settles which words are scored, and checks that both trees have them.
    fn align(&self, ours: &mut Words, theirs: &mut Words) -> Result<(), String> {
        if !self.strict {
            theirs.scored.clone_from(&ours.scored);
            return self.check_words(&ours.leaves, &theirs.leaves);
        }
        if ours.scored.len() != theirs.scored.len() {
            self.keep_disputed_quotes(ours, theirs);
        }
        self.check_words(&ours.scored_leaves(), &theirs.scored_leaves())
    }

    /// `QUOTE_LABEL`: a mark that only one tree takes for punctuation is scored in both.
    fn keep_disputed_quotes(&self, ours: &mut Words, theirs: &mut Words) {
        let is_quote =
            |leaf| is_among(leaf, &self.quote_tags) && ["'", "\"", "/"].contains(&word(leaf));
        for (i, (&a, &b)) in ours.leaves.iter().zip(&theirs.leaves).enumerate() {
            match (is_among(a, &self.deleted), is_among(b, &self.deleted)) {
                (true, false) if is_quote(a) && is_quote(b) => ours.scored.push(i),
                (false, true) if is_quote(a) && is_quote(b) => theirs.scored.push(i),
                _ => {}
            }
        }
        ours.scored.sort_unstable();
        theirs.scored.sort_unstable();
    }

    fn check_words(&self, gold: &[&Tree], parsed: &[&Tree]) -> Result<(), String> {
        let wanted = gold.len();
        let found = parsed.len();
        let mut pairs = gold.iter().zip(parsed).map(|(a, b)| (word(a), word(b)));
        match pairs.find(|(a, b)| !self.same_word(a, b)) {
            _ if self.strict && wanted != found => {
                Err(format!("Length unmatch ({wanted}|{found})"))
            }
            Some((a, b)) if self.strict => Err(format!("Words unmatch ({a}|{b})")),
            Some((a, b)) => Err(format!(
                "the parse has `{b:.60}` where the gold tree has `{a:.60}`"
            )),
            None if wanted != found => Err(format!(
                "the parse has {found} words and the gold tree {wanted}"
            )),
            None => Ok(()),
        }
    }

    fn compare_tags(&self, ours: &Words, theirs: &Words, result: &mut Comparison) {
        for (&token, &other) in ours.scored.iter().zip(&theirs.scored) {
            let gold = self.tag(ours.leaves[token]);
            let parsed = self.tag(theirs.leaves[other]);
            if self.same_label(gold, parsed) {
                result.correct_tags += 1;
            } else {
                let gold = gold.into();
                let parsed = parsed.into();
                result.wrong_tags.push(WrongTag {
                    token,
                    gold,
                    parsed,
                });
            }
        }
    }

    /// The brackets that count, sorted by [`Bracket::order`].
    fn brackets<'a>(&self, tree: &'a Tree, words: &Words) -> Vec<Bracket<'a>> {
        let mut scored_before = vec![0];
        let mut token = 0;
        let mut scored = 0;
        for leaf in tree.leaves() {
            if !self.is_trace(leaf) {
                scored += usize::from(words.scored.get(scored) == Some(&token));
                token += 1;
            }
            scored_before.push(scored);
        }
        let is_root =
            |label| label == NO_ROOT || !self.strict && self.language.rules.is_wrapper(label);
        let is_deleted = |label| {
            self.deleted
                .iter()
                .any(|other| self.same_label(label, other))
        };
        tree.constituents()
            .into_iter()
            .enumerate()
            .skip_while(|(_, phrase)| is_root(phrase.label))
            .map(|(place, phrase)| Bracket {
                full_label: phrase.label,
                place,
                label: self.category(phrase.label),
                start: scored_before[phrase.start],
                end: scored_before[phrase.end],
            })
            .filter(|bracket| bracket.start < bracket.end && !is_deleted(bracket.label))
            .collect()
    }

    /// Matches one to one, so that a repeated bracket needs a repeated partner.
    fn compare_brackets(
        &self,
        wanted: &[Bracket],
        found: &[Bracket],
        words: &Words,
        result: &mut Comparison,
    ) {
        debug_assert!(found.is_sorted_by_key(Bracket::order));
        let span = |bracket: &Bracket| Span {
            label: bracket.label.into(),
            start: words.scored[bracket.start],
            end: words.scored[bracket.end - 1] + 1,
        };
        let mut taken = vec![false; found.len()];
        for bracket in wanted {
            let first = found.partition_point(|other| other.order() < bracket.order());
            let fits =
                |other: &Bracket| !self.labelled || self.same_label(bracket.label, other.label);
            let partner = (first..found.len())
                .take_while(|&i| found[i].order() == bracket.order())
                .find(|&i| !taken[i] && fits(&found[i]));
            match partner {
                Some(i) => {
                    taken[i] = true;
                    result.matched.push(span(bracket));
                    if !self.strict {
                        let labels = [bracket.full_label, found[i].full_label];
                        result.annotation.add_labels(&self.language.rules, labels);
                    }
                }
                None => result.missing.push(span(bracket)),
            }
        }
        let left = found.iter().zip(taken).filter(|(_, taken)| !taken);
        (result.extra, result.wrong_constituents) =
            left.map(|(it, _)| (span(it), it.place)).unzip();
    }
}

/// Gold brackets nest, so if any around one end of a bracket crosses it, the innermost does.
fn crossing(wanted: &[Bracket], found: &[Bracket], words: usize) -> usize {
    let mut waiting = wanted.iter().peekable();
    let mut open: Vec<&Bracket> = Vec::new();
    let mut around = Vec::with_capacity(words + 1);
    for gap in 0..=words {
        while open.pop_if(|bracket| bracket.end <= gap).is_some() {}
        around.push(open.last().copied());
        open.extend(std::iter::from_fn(|| {
            waiting.next_if(|next| next.start == gap)
        }));
    }
    let crosses = |bracket: &&Bracket| {
        around[bracket.start].is_some_and(|gold| gold.end < bracket.end)
            || around[bracket.end].is_some_and(|gold| gold.start > bracket.start)
    };
    found.iter().filter(crosses).count()
}

fn word(leaf: &Tree) -> &str {
    leaf.word().unwrap_or_default()
}

fn is_among(leaf: &Tree, tags: &[String]) -> bool {
    tags.iter().any(|tag| tag == leaf.label())
}

fn equal(pairs: &[[String; 2]], a: &str, b: &str) -> bool {
    a == b
        || pairs
            .iter()
            .any(|[x, y]| (x == a && y == b) || (x == b && y == a))
}
