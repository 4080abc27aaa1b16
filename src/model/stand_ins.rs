//! Tokens that the model would misread as they are typed.

use super::ModelData;
use crate::Token;
use compact_str::CompactString;
use lexhead_preprocess::{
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
        let dollar = self.language.labels.currency.as_str();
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

    /// Where two tokens are parts of one word, writes the treebank's mark on both sides of the cut.
    pub(super) fn mark_cuts(&self, tokens: &[Token], spelled: &mut [CompactString]) {
        let mark = &self.language.labels.split_mark;
        if !mark.is_empty() {
            for place in 1..tokens.len() {
                let (left, right) = (&tokens[place - 1], &tokens[place]);
                if left.end == right.start
                    && left.text.ends_with(char::is_alphabetic)
                    && right.text.starts_with(char::is_alphabetic)
                {
                    spelled[place - 1].push_str(mark);
                    spelled[place].insert_str(0, mark);
                }
            }
        }
    }

    /// Every tag but those of brackets, if an unseen word is in danger of getting one of those.
    pub(super) fn tags_of_non_bracket(&self, spelled: &str) -> Vec<Tag> {
        let looks_like_one = spelled.contains("B-")
            && (spelled.contains("-L") || spelled.contains("-R"))
            || !spelled.contains(char::is_alphanumeric);
        let brackets = &self.language.labels.brackets;
        if !looks_like_one || is_escape(spelled) || brackets.is_empty() {
            return Vec::new();
        }
        let is_allowed = |tag: &Tag| {
            !brackets
                .iter()
                .any(|it| it == self.grammar.name(tag.label()))
        };
        self.grammar.tags().filter(is_allowed).collect()
    }
}
