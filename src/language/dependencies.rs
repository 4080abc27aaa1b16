//! `dependencies.rules` and `morphology.rules`, which explain their own statements.

use crate::{Language, Result, query::Pattern};
use hashbrown::HashMap;
use lexhead_preprocess::language::files::{DEPENDENCIES, MORPHOLOGY, expected};

/// With its definitions filled in.
const LONGEST_PATTERN: usize = 100_000;
const FORMS: [&str; 6] = [
    "define NAME MEANING...",
    "move CATEGORIES PATTERN",
    "head CATEGORIES first|last PATTERN",
    "link CATEGORIES RELATION PATTERN",
    "upos TAGS RELATIONS UPOS PATTERN",
    "feats TAGS UPOS FEATURES PATTERN",
];

/// It gives its value if its pattern holds.
#[derive(Clone)]
pub(crate) struct Rule {
    pub value: &'static str,
    /// Of a rule for words: the relations or parts of speech that it is for, or none for all.
    pub only: Vec<&'static str>,
    pub pattern: usize,
}

/// Rules by the category that they are for, in their order. Those under `*` are for all.
#[derive(Default)]
pub(crate) struct RuleList(HashMap<&'static str, Vec<Rule>>);

impl RuleList {
    pub fn of(&self, category: &str) -> &[Rule] {
        self.0
            .get(category)
            .or_else(|| self.0.get("*"))
            .map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, categories: Vec<&'static str>, rule: Rule) {
        if categories == ["*"] {
            self.0.entry("*").or_default();
            for list in self.0.values_mut() {
                list.push(rule.clone());
            }
            return;
        }
        for category in categories {
            let mut list = self.of(category).to_vec();
            list.push(rule.clone());
            self.0.insert(category, list);
        }
    }
}

#[derive(Default)]
pub(crate) struct UdRules {
    pub patterns: Vec<Pattern>,
    pub moves: RuleList,
    pub heads: RuleList,
    pub links: RuleList,
    pub upos: RuleList,
    pub features: RuleList,
}

impl UdRules {
    pub fn read(language: Language) -> Result<Self> {
        let (mut rules, mut defined) = (Self::default(), Vec::<(String, Vec<&str>)>::new());
        let mut numbers = HashMap::new();
        let mut add = |fields: &[&'static str]| {
            let meaning = |name| {
                defined
                    .iter()
                    .find(|(known, _)| known == name)
                    .map_or(name, |(_, meaning)| meaning[0])
            };
            let names = |field: &'static str| {
                Vec::from_iter(field.split('|').flat_map(|it| meaning(it).split('|')))
            };
            let (list, value, categories, only, pattern) = match fields[..] {
                ["define", name, ref meaning @ ..] if !meaning.is_empty() => {
                    defined.push((format!("{{{name}}}"), meaning.to_vec()));
                    return Ok(());
                }
                ["move", categories, ref it @ ..] => (&mut rules.moves, "", categories, "*", it),
                ["head", categories, end @ ("first" | "last"), ref it @ ..] => {
                    (&mut rules.heads, end, categories, "*", it)
                }
                ["link", categories, relation, ref it @ ..] => {
                    (&mut rules.links, relation, categories, "*", it)
                }
                ["upos", tags, only, upos, ref it @ ..] => (&mut rules.upos, upos, tags, only, it),
                ["feats", tags, only, features, ref it @ ..] => {
                    (&mut rules.features, features, tags, only, it)
                }
                _ => return Err(expected(fields, &FORMS)),
            };
            let mut text = if pattern.is_empty() {
                "__".into()
            } else {
                pattern.join(" ")
            };
            for (name, meaning) in defined.iter().rev() {
                if text.contains(name) {
                    text = text.replace(name, &meaning.join(" "));
                }
                if text.len() > LONGEST_PATTERN {
                    return Err(format!("the pattern has over {LONGEST_PATTERN} bytes"));
                }
            }
            if !numbers.contains_key(&text) {
                numbers.insert(text.clone(), rules.patterns.len());
                rules
                    .patterns
                    .push(text.parse::<Pattern>().map_err(|cause| cause.to_string())?);
            }
            let only = if only == "*" { Vec::new() } else { names(only) };
            list.add(
                names(categories),
                Rule {
                    value,
                    only,
                    pattern: numbers[&text],
                },
            );
            Ok(())
        };
        language.each_statement(DEPENDENCIES, &mut add)?;
        language.each_statement(MORPHOLOGY, &mut add)?;
        Ok(rules)
    }
}
