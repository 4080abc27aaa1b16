//! `wordnet.rules`: the tags of WordNet's parts of speech and inflections.

use crate::{Language, Result};
use lexhead_preprocess::language::files::{WORDNET, expected};

type Tags = Vec<&'static str>;

const FORMS: [&str; 5] = [
    "class NAME TAG...",
    "ending ENDING BASES TAG...",
    "unchanged TAGS WORD...",
    "irregular TAG...",
    "name TAG...",
];

/// A part of speech: the name of its files, and its tags.
#[derive(Default)]
pub struct Class {
    pub name: &'static str,
    pub base: Tags,
    /// An irregular form takes the tags of the first that it ends in.
    pub inflections: Vec<Inflection>,
    /// The tags of any other irregular form.
    pub irregular: Tags,
}

pub struct Inflection {
    pub ending: &'static str,
    /// What may stand in the ending's place in the base form.
    pub bases: Vec<&'static str>,
    pub tags: Tags,
}

/// What the language pack says of WordNet.
#[derive(Default)]
pub struct Morphology {
    pub classes: Vec<Class>,
    /// The further tags of a word with a capital.
    pub name: Tags,
}

impl Morphology {
    pub fn read(language: Language) -> Result<Self> {
        let mut morphology = Self::default();
        language.each_statement(WORDNET, |fields| {
            match (fields, morphology.classes.last_mut()) {
                (["class", name, tags @ ..], _) => morphology.classes.push(Class {
                    name,
                    base: tags.into(),
                    ..Class::default()
                }),
                (["ending", ending, bases, tags @ ..], Some(class)) => {
                    let bases = bases.split('|').filter(|&base| base != "-");
                    class.inflections.push(Inflection {
                        ending,
                        bases: bases.map(|base| base.trim_matches('0')).collect(),
                        tags: tags.into(),
                    });
                }
                (["unchanged", tags, words @ ..], Some(class)) => {
                    class
                        .inflections
                        .extend(words.iter().map(|&word| Inflection {
                            ending: word,
                            bases: vec![word],
                            tags: tags.split('|').collect(),
                        }));
                }
                (["irregular", tags @ ..], Some(class)) => class.irregular = tags.into(),
                (["name", tags @ ..], _) => morphology.name = tags.into(),
                _ => return Err(expected(fields, &FORMS)),
            }
            Ok(())
        })?;
        Ok(morphology)
    }

    /// Each class with a bit of its own.
    pub fn classes(&self) -> impl Iterator<Item = (&Class, u8)> {
        self.classes.iter().zip((0..u8::BITS).map(|bit| 1 << bit))
    }
}
