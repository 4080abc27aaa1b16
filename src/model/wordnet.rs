//! WordNet's database files, as a source of parts of speech.

use crate::{
    Error, Language, Result,
    language::wordnet::{Class, Inflection, Morphology},
};
use compact_str::CompactString;
use hashbrown::HashMap;
use lexhead_preprocess::text::{Encoding, Lines};
use std::{fmt, path::Path, sync::Arc};

/// A bit for each class.
#[derive(Clone, Copy, Default)]
struct Listing {
    lemma: u8,
    irregular: u8,
}

/// The words of WordNet, for tagging those that a model has never seen. It is cheap to clone.
#[derive(Clone)]
pub struct WordNet {
    words: Arc<HashMap<CompactString, Listing>>,
    morphology: Arc<Morphology>,
}

impl WordNet {
    /// Reads `index.noun`, `noun.exc` and their like from a folder, or from `dict` within it.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let given = folder.as_ref();
        let folders = [given.to_owned(), given.join("dict")];
        let Some(folder) = folders.iter().find(|it| it.join("index.noun").is_file()) else {
            let cause = "expected WordNet's folder, which has the file index.noun";
            return Err(Error::stored(given.display(), cause));
        };
        let morphology = Morphology::read(Language::english())?;
        let mut words: HashMap<_, Listing> = HashMap::new();
        for (Class { name, .. }, bit) in morphology.classes() {
            for word in first_fields(&folder.join(format!("index.{name}")))? {
                words.entry(word).or_default().lemma |= bit;
            }
            for word in first_fields(&folder.join(format!("{name}.exc")))? {
                words.entry(word).or_default().irregular |= bit;
            }
        }
        Ok(Self {
            words: Arc::new(words),
            morphology: Arc::new(morphology),
        })
    }

    /// The Penn tags that a word may have, inflected or not. There are none if it is not listed.
    pub fn tags(&self, word: &str) -> Vec<&'static str> {
        let lower = word.to_lowercase();
        let mut tags = Vec::new();
        let listing = |word: &str| self.words.get(word).copied().unwrap_or_default();
        for (class, bit) in self.morphology.classes() {
            let is_lemma = |word: &str| listing(word).lemma & bit != 0;
            if is_lemma(&lower) {
                tags.extend(&class.base);
            }
            let mut matching = class.inflections.iter().filter_map(|inflection| {
                Some((lower.strip_suffix(inflection.ending)?, inflection))
            });
            if listing(&lower).irregular & bit != 0 {
                let first = matching.clone().next();
                tags.extend(first.map_or(&class.irregular, |(_, inflection)| &inflection.tags));
            }
            let has_base = |(stem, inflection): &(&str, &Inflection)| {
                inflection
                    .bases
                    .iter()
                    .any(|base| is_lemma(&format!("{stem}{base}")))
            };
            if let Some((_, inflection)) = matching.find(has_base) {
                tags.extend(&inflection.tags);
            }
        }
        if !tags.is_empty() && lower != word {
            tags.extend(&self.morphology.name);
        }
        tags.sort_unstable();
        tags.dedup();
        tags
    }
}

/// The word that begins each line. The licence's lines begin with a blank and a number.
fn first_fields(path: &Path) -> Result<Vec<CompactString>> {
    let mut lines = Lines::open(path, Encoding::default())?;
    let mut words = Vec::new();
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
        write!(out, "WordNet({} words)", self.words.len())
    }
}
