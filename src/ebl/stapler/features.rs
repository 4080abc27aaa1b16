//! Person, number and verb form, and their unification.

use crate::{Language, language::agreement::VALUES, model::Grammar};
use lexhead_preprocess::{
    language::files::AGREEMENT,
    symbols::{Label, Side, Tag},
};

/// A feature structure, as the set of `VALUES` that are still open. Unifying is intersecting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Features(u16);

impl Features {
    pub const ANY: Self = Self(Self::AGREEMENT | Self::FORM);
    const AGREEMENT: u16 = 0b00_0011_1111;
    const FORM: u16 = 0b11_1100_0000;

    /// A feature of which no value is named is left open.
    fn named(names: &str) -> Self {
        let place = |name| VALUES.iter().position(|&value| value == name);
        let set = names
            .split('|')
            .filter_map(place)
            .fold(0u16, |set, place| set | 1 << place);
        let unnamed = [Self::AGREEMENT, Self::FORM]
            .into_iter()
            .filter(|all| set & all == 0);
        Self(set | unnamed.sum::<u16>())
    }

    pub fn agrees_with(self, other: Self) -> bool {
        self.0 & other.0 & Self::AGREEMENT != 0
    }

    pub fn has_form_of(self, other: Self) -> bool {
        self.0 & other.0 & Self::FORM != 0
    }
}

/// What a tag gives to these words or, if none is listed, to all.
type Statement = (Features, Vec<&'static str>);

/// The labels of the children that a phrase shares features with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Equations {
    /// By side.
    pub agrees: [Option<Label>; 2],
    pub governs: Option<Label>,
}

pub(crate) struct FeatureRules {
    /// By tag: its own features, and those that it governs.
    tags: Vec<[Vec<Statement>; 2]>,
    /// By label.
    phrases: Vec<Equations>,
}

impl FeatureRules {
    pub fn new(language: Language, grammar: &Grammar) -> Self {
        let mut rules = Self {
            tags: vec![Default::default(); grammar.tag_count()],
            phrases: vec![Equations::default(); grammar.label_count()],
        };
        _ = language.each_statement(AGREEMENT, |fields| {
            rules.add(grammar, fields);
            Ok(())
        });
        rules
    }

    fn add(&mut self, grammar: &Grammar, fields: &[&'static str]) -> Option<()> {
        match *fields {
            [kind @ ("has" | "governs"), tag, values, ref words @ ..] => {
                let statements = &mut self.tags[grammar.tag(tag)?.index()];
                statements[usize::from(kind != "has")]
                    .push((Features::named(values), words.into()));
            }
            ["agree", parent, side, child] => {
                let side = side.parse::<Side>().ok()? as usize;
                self.phrases[grammar.label(parent)?.index()].agrees[side] = grammar.label(child);
            }
            ["govern", parent, child] => {
                self.phrases[grammar.label(parent)?.index()].governs = grammar.label(child);
            }
            _ => return None,
        }
        Some(())
    }

    /// A word's own features, and those that it governs.
    pub fn instantiate(&self, tag: Tag, word: &str) -> [Features; 2] {
        let matches = |(_, words): &&Statement| {
            words.is_empty() || words.iter().any(|listed| listed.eq_ignore_ascii_case(word))
        };
        self.tags[tag.index()].each_ref().map(|statements| {
            statements
                .iter()
                .find(matches)
                .map_or(Features::ANY, |&(features, _)| features)
        })
    }

    pub fn equations(&self, parent: Label) -> Equations {
        self.phrases
            .get(parent.index())
            .copied()
            .unwrap_or_default()
    }
}
