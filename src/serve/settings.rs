//! The parser's options, as a request gives them.

use super::{Server, reply::Refusal, request::Fields};
use crate::{Options, Preset};

const KEYS: &[&str] = &["preset", "kbest", "tagger", "beam", "cache"];

/// Equal settings make equal parsers.
#[derive(Clone, Default)]
pub struct Settings {
    pub options: Options,
    /// The `kbest` asked for, if any.
    pub kbest: Option<usize>,
    source: Fields,
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Settings {
    pub fn read(server: &Server, fields: &mut Fields) -> Result<Self, Refusal> {
        let source = fields.split_off(KEYS);
        let mut fields = source.clone();
        let mut options = Options::with_preset(fields.choice("preset")?.unwrap_or_default());
        let kbest = fields.take("kbest")?;
        options.kbest = kbest.unwrap_or(1);
        let most = server.limits.max_kbest;
        if !(1..=most).contains(&options.kbest) {
            return Err(Refusal::invalid(format!(
                "`kbest` must be from 1 to {most} (--max-kbest)"
            )));
        }
        options.tagger = fields.choice("tagger")?.unwrap_or_default();
        options.beam = fields.choice("beam")?.unwrap_or_default();
        options.cache = fields.take("cache")?.unwrap_or(true);
        Ok(Self {
            options,
            kbest,
            source,
        })
    }

    /// Whether a batch of sentences takes only moments.
    pub fn is_quick(&self) -> bool {
        self.options.kbest == 1 && self.options.preset != Preset::Collins
    }
}
