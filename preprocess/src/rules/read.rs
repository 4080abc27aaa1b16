//! The statements of a rule file.

use super::{Base, HeadRule, Labels, Rules, Subjectless};
use crate::{
    Result,
    symbols::{Side, Subcat},
    text::Lines,
};

/// Real rule files have about fifty statements.
const MAX_STATEMENTS: usize = 10_000;

impl Rules {
    pub(crate) fn read(&mut self, mut lines: Lines) -> Result<()> {
        let before = self.statements.len();
        while let Some(line) = lines.next() {
            self.add(&line?).map_err(|cause| lines.error(cause))?;
        }
        if self.statements.len() == before {
            return Err(lines.error("the file holds no rules"));
        }
        Ok(())
    }

    /// Adds one line. Only whole lines are comments, since `#` is also a Penn tag.
    pub(crate) fn add(&mut self, line: &str) -> Result<(), String> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let Some((&keyword, rest)) = fields.split_first() else {
            return Ok(());
        };
        if keyword.starts_with('#') {
            return Ok(());
        }
        if self.statements.len() == MAX_STATEMENTS {
            return Err(format!("there are more than {MAX_STATEMENTS} rules"));
        }
        match self.list(keyword) {
            Some(list) => list.extend(owned(rest)),
            None => self.add_structured(keyword, rest)?,
        }
        if self.slots.len() >= Subcat::SLOTS {
            return Err(format!("at most {} slots can be named", Subcat::SLOTS - 1));
        }
        self.statements.push(fields.join(" "));
        Ok(())
    }

    fn list(&mut self, keyword: &str) -> Option<&mut Labels> {
        Some(match keyword {
            "adjunct" => &mut self.adjuncts,
            "clause" => &mut self.clauses,
            "conjunction" => &mut self.conjunctions,
            "flat" => &mut self.flat,
            "head-after-hyphen" => &mut self.head_after_hyphen,
            "hyphen" => &mut self.hyphens,
            "null" => &mut self.nulls,
            "punctuation" => &mut self.punctuation,
            "raise" => &mut self.raised,
            "slots" => &mut self.slots,
            "unlikely-head" => &mut self.unlikely_heads,
            "verb" => &mut self.verbs,
            "wrapper" => &mut self.wrappers,
            _ => return None,
        })
    }

    fn add_structured(&mut self, keyword: &str, fields: &[&str]) -> Result<(), String> {
        let expected = |form| Err(format!("expected `{keyword} {form}`"));
        match (keyword, fields) {
            ("head", [parents, from @ ("left" | "right"), choices @ ..]) => {
                let either = |choice: &&str| alternatives(choice);
                let rule = HeadRule {
                    from: from.parse::<Side>()?,
                    choices: choices.iter().map(either).collect(),
                };
                for parent in alternatives(parents) {
                    self.heads.entry(parent).or_default().push(rule.clone());
                }
            }
            ("head", _) => return expected("PARENT left|right LABEL..."),
            ("complement", [parent, children @ ..]) => {
                self.complements
                    .entry_ref(*parent)
                    .or_default()
                    .extend(owned(children));
            }
            ("object", [parent, skipped @ ..]) => {
                self.objects
                    .entry_ref(*parent)
                    .or_default()
                    .extend(owned(skipped));
            }
            ("complement" | "object", _) => return expected("PARENT LABEL..."),
            ("separator", [sign]) if sign.chars().count() == 1 => {
                self.separator = sign.chars().next().filter(|&sign| sign != '-');
            }
            ("separator", _) => return expected("CHARACTER"),
            ("whole", tags) => {
                let (patterns, tags) = owned(tags).partition::<Labels, _>(|it| it.ends_with('*'));
                self.whole_patterns.extend(patterns);
                self.whole.extend(tags);
            }
            ("null-word", words) => self.null_words.extend(owned(words)),
            ("fragment", [label]) => self.fragment = Some(self.new_label(label)?),
            ("fragment", _) => return expected("LABEL"),
            ("base", [phrase, label, possessives @ ..]) => {
                self.base = Some(Base {
                    phrase: self.new_label(phrase)?,
                    label: self.new_label(label)?,
                    possessives: owned(possessives).collect(),
                });
            }
            ("base", _) => return expected("PHRASE NEW-LABEL POSSESSIVE-TAG..."),
            ("subjectless", [clause, label, head, function]) => {
                self.subjectless = Some(Subjectless {
                    clause: self.new_label(clause)?,
                    label: self.new_label(label)?,
                    head: (*head).to_owned(),
                    function: (*function).to_owned(),
                });
            }
            ("subjectless", _) => return expected("CLAUSE NEW-LABEL HEAD FUNCTION-TAG"),
            _ => return Err(format!("`{keyword}` is not a kind of rule")),
        }
        Ok(())
    }

    /// A label that will be written into trees, so it must read back as itself.
    fn new_label(&self, label: &str) -> Result<String, String> {
        if label.contains(['(', ')']) || self.category(label) != label {
            return Err(format!(
                "the label `{label}` may not hold a round bracket, a function tag or an index"
            ));
        }
        Ok(label.to_owned())
    }
}

/// The labels of `A|B`. A label's own `|` is written `\|`.
pub(crate) fn alternatives(choice: &str) -> Labels {
    let hidden = choice.replace("\\|", "\n");
    hidden.split('|').map(|it| it.replace('\n', "|")).collect()
}

fn owned<'a>(fields: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    fields.iter().map(|&field| field.to_owned())
}
