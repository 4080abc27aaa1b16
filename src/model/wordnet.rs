//! WordNet's database files, as a source of parts of speech.

use crate::{Error, Result};
use compact_str::CompactString;
use hashbrown::HashMap;
use lexhead_preprocess::text::{Encoding, Lines};
use std::{fmt, path::Path, sync::Arc};

/// A part of speech: the name of its files, and its Penn tags.
struct Class {
    name: &'static str,
    base: &'static [&'static str],
    /// An ending, what may replace it in the base form, and the tags that it gives.
    /// An irregular form takes the tags of the first that it ends in.
    endings: &'static [(
        &'static str,
        &'static [&'static str],
        &'static [&'static str],
    )],
    /// The tags of any other irregular form.
    irregular: &'static [&'static str],
}

const CLASSES: [Class; 4] = [
    Class {
        name: "noun",
        base: &["NN"],
        endings: &[
            ("s", &[""], &["NNS"]),
            ("es", &[""], &["NNS"]),
            ("ies", &["y"], &["NNS"]),
            ("men", &["man"], &["NNS"]),
        ],
        irregular: &["NNS"],
    },
    Class {
        name: "verb",
        base: &["VB", "VBP"],
        endings: &[
            ("s", &[""], &["VBZ"]),
            ("es", &[""], &["VBZ"]),
            ("ies", &["y"], &["VBZ"]),
            ("ed", &["", "e"], &["VBD", "VBN", "JJ"]),
            ("ing", &["", "e"], &["VBG", "NN", "JJ"]),
        ],
        irregular: &["VBD", "VBN"],
    },
    Class {
        name: "adj",
        base: &["JJ"],
        endings: &[("er", &["", "e"], &["JJR"]), ("est", &["", "e"], &["JJS"])],
        irregular: &["JJR", "JJS"],
    },
    Class {
        name: "adv",
        base: &["RB"],
        endings: &[("er", &[], &["RBR"]), ("est", &[], &["RBS"])],
        irregular: &["RBR", "RBS"],
    },
];

/// A bit for each class.
#[derive(Clone, Copy, Default)]
struct Listing {
    lemma: u8,
    irregular: u8,
}

/// The words of WordNet, for tagging those that a model has never seen. It is cheap to clone.
#[derive(Clone)]
pub struct WordNet(Arc<HashMap<CompactString, Listing>>);

impl WordNet {
    /// Reads `index.noun`, `noun.exc` and their like from a folder, or from `dict` within it.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let given = folder.as_ref();
        let folders = [given.to_owned(), given.join("dict")];
        let Some(folder) = folders.iter().find(|it| it.join("index.noun").is_file()) else {
            let cause = "expected WordNet's folder, which has the file index.noun";
            return Err(Error::stored(given.display(), cause));
        };
        let mut words: HashMap<_, Listing> = HashMap::new();
        for (Class { name, .. }, bit) in CLASSES.iter().zip([1, 2, 4, 8]) {
            for word in first_fields(&folder.join(format!("index.{name}")))? {
                words.entry(word).or_default().lemma |= bit;
            }
            for word in first_fields(&folder.join(format!("{name}.exc")))? {
                words.entry(word).or_default().irregular |= bit;
            }
        }
        Ok(Self(Arc::new(words)))
    }

    /// The Penn tags that a word may have, inflected or not. There are none if it is not listed.
    pub fn tags(&self, word: &str) -> Vec<&'static str> {
        let (lower, mut tags) = (word.to_lowercase(), Vec::new());
        let listing = |word: &str| self.0.get(word).copied().unwrap_or_default();
        for (class, bit) in CLASSES.iter().zip([1, 2, 4, 8]) {
            let is_lemma = |word: &str| listing(word).lemma & bit != 0;
            if is_lemma(&lower) {
                tags.extend(class.base);
            }
            let mut endings = (class.endings.iter()).filter_map(|&(ending, bases, tags)| {
                Some((lower.strip_suffix(ending)?, bases, tags))
            });
            if listing(&lower).irregular & bit != 0 {
                tags.extend(endings.clone().next().map_or(class.irregular, |it| it.2));
            }
            let has_base = |(stem, bases, _): &(&str, &[&str], _)| {
                bases.iter().any(|base| is_lemma(&format!("{stem}{base}")))
            };
            tags.extend(endings.find(has_base).map_or(&[][..], |it| it.2));
        }
        // Any word can be part of a name.
        if !tags.is_empty() && lower != word {
            tags.extend(["NNP", "NNPS"]);
        }
        tags.sort_unstable();
        tags.dedup();
        tags
    }
}

/// The word that begins each line. The licence's lines begin with a blank and a number.
fn first_fields(path: &Path) -> Result<Vec<CompactString>> {
    let (mut lines, mut words) = (Lines::open(path, Encoding::default())?, Vec::new());
    while let Some(line) = lines.next().transpose()? {
        let mut fields = line.split_whitespace();
        match (fields.next(), fields.next()) {
            (Some(word), Some(_)) if line.starts_with(word) || word.parse::<u8>().is_err() => {
                words.push(word.into());
            }
            (Some(word), None) if line.starts_with(word) => {
                return Err(lines.error("expected a word and what WordNet says of it"));
            }
            _ => {}
        }
    }
    Ok(words)
}

impl fmt::Debug for WordNet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "WordNet({} words)", self.0.len())
    }
}
