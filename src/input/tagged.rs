//! A line of `word/TAG`, `word/TAG|TAG` or plain `word`, or one with another tagger's separator.

use super::{Unplaced, tags::TagSet, tokens};
use crate::{Sentence, Token};

const SLASH: char = '/';
/// Of Stanford's tagger and OpenNLP, of the C&C tools, and of CoreNLP's Chinese.
const OTHER_SEPARATORS: [char; 3] = ['_', '|', '#'];

pub(super) fn read(line: &str, tags: &TagSet) -> Unplaced<Sentence> {
    let tokens = tokens::read(line);
    if let [_, second] = &tokens[..]
        && line.trim().contains('\t')
        && second.text.len() > 1
        && tags.lists(&second.text)
    {
        return Err("expected a sentence of word/TAG, found a word and its tag in columns; give such input as --input conllu".to_owned());
    }
    let separator = separator(&tokens, tags);
    let tokens = tokens
        .into_iter()
        .map(|token| untag(token, separator, tags));
    tokens.collect::<Unplaced<_>>().map(Sentence::new)
}

/// The one before the most tags. It is the slash unless another plainly is.
fn separator(tokens: &[Token], tags: &TagSet) -> char {
    let count = |separator: char| {
        let fields = || {
            tokens
                .iter()
                .filter_map(|token| token.text.rsplit_once(separator))
                .filter(|(word, _)| !word.is_empty())
                .map(|(_, field)| field)
        };
        // Tags of another tag set must be reported, not taken for parts of the words.
        let is_like_tag = |field: &&str| {
            !field.is_empty()
                && !field.contains(char::is_lowercase)
                && !field.starts_with(char::is_numeric)
        };
        match fields().filter(is_like_tag).count() {
            all if all == tokens.len() && (all > 1 || separator == SLASH) => all,
            _ => fields()
                .filter(|field| field.split('|').all(|tag| tags.lists(tag)))
                .count(),
        }
    };
    let mut best = (count(SLASH), SLASH);
    if best.0 < tokens.len() {
        for (count, other) in OTHER_SEPARATORS.map(|other| (count(other), other)) {
            best = if count > best.0 { (count, other) } else { best };
        }
    }
    best.1
}

fn untag(token: Token, separator: char, tags: &TagSet) -> Unplaced<Token> {
    let Some((word, field)) = token.text.rsplit_once(separator) else {
        return Ok(token);
    };
    let is_fraction = field.starts_with(|c: char| c.is_ascii_digit());
    let is_escaped = word.ends_with('\\') && field.contains(char::is_lowercase);
    if tokens::trim(word).is_empty() || (is_fraction || is_escaped) && !tags.lists(field) {
        return Ok(token);
    }
    let mut token = Token::new(word, token.start);
    if !field.is_empty() {
        token.tags = tags.read(field, word).map_err(|cause| {
            let may_be_a_word = separator == SLASH && field.contains(char::is_lowercase);
            let advice = "; if the slash is part of an untagged word, end the word with another";
            cause + if may_be_a_word { advice } else { "" }
        })?;
    }
    Ok(token)
}
