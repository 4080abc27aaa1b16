//! Tokens that the model would misread as they are typed.

use super::ModelData;
use compact_str::CompactString;
use lexhead_preprocess::{
    Language,
    disguise::{is_currency_sign, unmask},
    spelling::is_escape,
    symbols::Tag,
};

impl ModelData {
    /// What to look a token up as.
    pub(super) fn stand_in(&self, typed: &str) -> CompactString {
        let is_ordinary = |byte| matches!(byte, b','..=b'~' | b'\'') && byte != b';';
        if typed.len() < 2 || typed.bytes().all(is_ordinary) && !typed.contains(':') {
            return typed.into();
        }
        let is_known = |word: &str| self.lexicon.find(word).is_some();
        let mut word = unmask(typed);
        // In a script of its own, an unknown word is no better known without its disguise.
        let gains = || {
            is_known(&word) || word.chars().count() == 1 || typed.contains(|c: char| c.is_ascii())
        };
        if word != typed && (is_known(typed) || word.trim().is_empty() || !gains()) {
            word = typed.into();
        }
        let dollar = Language::english().labels.currency;
        let country = word.strip_suffix(is_currency_sign);
        let is_money = country.is_some_and(|country| {
            country.is_empty()
                || country.len() <= 3
                    && country.bytes().all(|byte| byte.is_ascii_uppercase())
                    && !is_known(&word)
        });
        if is_money && self.grammar.tag(dollar).is_some() {
            return dollar.into();
        }
        if word.contains("://") || word.starts_with("www.") {
            word = word
                .replace(['(', ')'], "")
                .replace("-LRB-", "")
                .replace("-RRB-", "")
                .into();
        }
        word
    }

    /// Every tag but those of brackets, if an unseen word is in danger of getting one of those.
    pub(super) fn tags_of_non_bracket(&self, spelled: &str) -> Vec<Tag> {
        let looks_like_one = spelled.contains("B-")
            && (spelled.contains("-L") || spelled.contains("-R"))
            || !spelled.contains(char::is_alphanumeric);
        if !looks_like_one || is_escape(spelled) {
            return Vec::new();
        }
        let brackets = &Language::english().labels.brackets;
        let is_allowed = |tag: &Tag| !brackets.contains(&self.grammar.name(tag.label()));
        self.grammar.tags().filter(is_allowed).collect()
    }
}
