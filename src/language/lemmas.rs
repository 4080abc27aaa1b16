//! Lemmas, from lists of irregular forms and from endings.

use crate::{Language, Result};
use hashbrown::HashMap;
use lexhead_preprocess::language::files::{LEMMAS, expected};

const FORMS: [&str; 4] = [
    "cased TAG...",
    "named TAG...",
    "forms TAGS LEMMA:FORM,FORM...",
    "ending TAGS ENDINGS REPLACEMENT...",
];

#[derive(Default)]
pub(super) struct Lemmas {
    language: Language,
    cased: Vec<&'static str>,
    named: Vec<&'static str>,
    /// By form: the tags, and the lemma.
    forms: HashMap<&'static str, Vec<(&'static str, &'static str)>>,
    /// By tag: an ending, and what may replace it.
    endings: HashMap<&'static str, Vec<(&'static str, Vec<&'static str>)>>,
}

impl Lemmas {
    pub fn read(language: Language) -> Result<Self> {
        let mut lemmas = Self {
            language,
            ..Self::default()
        };
        language.each_statement(LEMMAS, |fields| {
            match fields[..] {
                ["cased", ref tags @ ..] => lemmas.cased.extend(tags),
                ["named", ref tags @ ..] => lemmas.named.extend(tags),
                ["forms", tags, ref entries @ ..] => {
                    for (lemma, forms) in entries.iter().filter_map(|it| it.split_once(':')) {
                        for form in forms.split(',') {
                            lemmas.forms.entry(form).or_default().push((tags, lemma))
                        }
                    }
                }
                ["ending", tags, endings, ref replacements @ ..] => {
                    for tag in tags.split('|') {
                        let rules = endings
                            .split('|')
                            .map(|ending| (ending, replacements.to_vec()));
                        lemmas.endings.entry(tag).or_default().extend(rules);
                    }
                }
                _ => return Err(expected(fields, &FORMS)),
            }
            Ok(())
        })?;
        Ok(lemmas)
    }

    pub fn of(&self, form: &str, tag: &str) -> String {
        let mut word = if self.cased.contains(&tag) {
            form.to_owned()
        } else {
            form.to_lowercase()
        };
        if self.named.contains(&tag) && word != form && !self.language.is_word(&word) {
            word = form.to_owned();
        }
        if word.contains('’') {
            word = word.replace('’', "'");
        }
        let mut listed = self.forms.get(word.as_str()).into_iter().flatten();
        if let Some((_, lemma)) = listed.find(|(tags, _)| tags.split('|').any(|own| own == tag)) {
            return (*lemma).to_owned();
        }
        let mut endings = self.endings.get(tag).into_iter().flatten();
        let Some((stem, replacements)) = endings.find_map(|(ending, replacements)| {
            Some((
                word.strip_suffix(ending).filter(|it| !it.is_empty())?,
                replacements,
            ))
        }) else {
            return word;
        };
        let mut lemma = None;
        for candidate in replacements.iter().filter_map(|it| replace(stem, it)) {
            let last_part = candidate.rsplit('-').next().unwrap_or("").to_lowercase();
            lemma = Some(candidate);
            if replacements.len() > 1 && self.language.is_word(&last_part) {
                break;
            }
        }
        lemma.unwrap_or(word)
    }
}

fn replace(stem: &str, replacement: &str) -> Option<String> {
    match replacement {
        "-" => Some(stem.into()),
        "<" => {
            let last = stem.chars().next_back()?;
            stem.strip_suffix(last)
                .filter(|it| it.ends_with(last))
                .map(Into::into)
        }
        _ => Some([stem, replacement].concat()),
    }
}
