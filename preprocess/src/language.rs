//! A language pack: the labels, spellings and word lists of one treebank's conventions.
//!
//! The pack's files lie in `languages/`, and each explains its own statements.

use crate::{Rules, rules::has};
use std::sync::LazyLock;

macro_rules! english {
    ($file:literal) => {
        include_str!(concat!("../languages/english/", $file))
    };
}

pub(crate) const ENGLISH_HEADS: &str = english!("heads.rules");
pub(crate) const ENGLISH_COMPLEMENTS: &str = english!("complements.rules");

static ENGLISH: LazyLock<Language> = LazyLock::new(|| Language {
    rules: Rules::english(),
    labels: Labels::read(english!("labels.rules")),
    quotes: Quotes::read(english!("quotes.rules")),
    agreement: english!("agreement.rules"),
    scoring: english!("scoring.prm"),
    wordnet: english!("wordnet.rules"),
    tokenizer: WordLists {
        abbreviations: english!("tokenizer/abbreviations.txt"),
        clitics: english!("tokenizer/clitics.txt"),
        closings: english!("tokenizer/closings.txt"),
        extensions: english!("tokenizer/extensions.txt"),
        fused: english!("tokenizer/fused.txt"),
        numbered: english!("tokenizer/numbered.txt"),
        openers: english!("tokenizer/openers.txt"),
        prefixes: english!("tokenizer/prefixes.txt"),
        suffixes: english!("tokenizer/suffixes.txt"),
        titles: english!("tokenizer/titles.txt"),
        units: english!("tokenizer/units.txt"),
        unsplit: english!("tokenizer/unsplit.txt"),
    },
});

/// One pack. A file that only one module reads is left as text for that module.
pub struct Language {
    /// The head and complement rules. A model records its own.
    pub rules: Rules,
    pub labels: Labels,
    pub quotes: Quotes,
    /// The features that EBL's stapler unifies.
    pub agreement: &'static str,
    /// An EVALB parameter file.
    pub scoring: &'static str,
    /// The tags of WordNet's parts of speech and inflections.
    pub wordnet: &'static str,
    pub tokenizer: WordLists,
}

/// The labels that only the output formats need.
#[derive(Default)]
pub struct Labels {
    pub root: &'static str,
    pub unknown: &'static str,
    punct: Vec<&'static str>,
}

/// How the treebank spells quotation marks and dashes.
#[derive(Default)]
pub struct Quotes {
    /// The opening mark and the closing one.
    pub double: [&'static str; 2],
    pub single: [&'static str; 2],
    /// Tokens with their spellings.
    spellings: Vec<(&'static str, &'static str)>,
}

/// The text of the tokenizer's files.
pub struct WordLists {
    pub abbreviations: &'static str,
    pub clitics: &'static str,
    pub closings: &'static str,
    pub extensions: &'static str,
    pub fused: &'static str,
    pub numbered: &'static str,
    pub openers: &'static str,
    pub prefixes: &'static str,
    pub suffixes: &'static str,
    pub titles: &'static str,
    pub units: &'static str,
    pub unsplit: &'static str,
}

impl Language {
    /// Penn Treebank English.
    #[inline]
    pub fn english() -> &'static Self {
        &ENGLISH
    }

    /// Whether Collins' parser sets this tag aside as punctuation.
    pub fn is_raised(&self, tag: &str) -> bool {
        has(&self.rules.raised, tag)
    }

    /// Whether a word with this tag depends on its head as punctuation.
    pub fn is_punct(&self, tag: &str) -> bool {
        self.is_raised(tag) || self.labels.punct.contains(&tag)
    }
}

impl Labels {
    fn read(file: &'static str) -> Self {
        let mut labels = Self::default();
        for fields in statements(file) {
            match fields[..] {
                ["root", label] => labels.root = label,
                ["unknown", label] => labels.unknown = label,
                ["punct", ref tags @ ..] => labels.punct.extend(tags),
                _ => unreachable!("{fields:?} is not a statement of labels.rules"),
            }
        }
        labels
    }
}

impl Quotes {
    fn read(file: &'static str) -> Self {
        let mut quotes = Self::default();
        for fields in statements(file) {
            match fields[..] {
                ["double", opening, closing] => quotes.double = [opening, closing],
                ["single", opening, closing] => quotes.single = [opening, closing],
                ["spell", spelling, ref tokens @ ..] => {
                    let pairs = tokens.iter().map(|&token| (token, spelling));
                    quotes.spellings.extend(pairs);
                }
                _ => unreachable!("{fields:?} is not a statement of quotes.rules"),
            }
        }
        quotes
    }

    /// The treebank's spelling of a typographic mark.
    pub(crate) fn spelling(&self, token: &str) -> Option<&'static str> {
        let listed = self.spellings.iter().find(|(typed, _)| *typed == token);
        listed.map(|&(_, spelling)| spelling)
    }
}

/// The fields of each line of a pack's file that is neither empty nor a comment.
pub fn statements(file: &str) -> impl Iterator<Item = Vec<&str>> {
    file.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| Vec::from_iter(line.split_whitespace()))
        .filter(|fields| !fields.is_empty())
}
