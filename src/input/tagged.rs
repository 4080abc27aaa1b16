//! A line of `word/TAG`, `word/TAG|TAG` or plain `word`.

use super::{Unplaced, tags::TagSet, tokens};
use crate::{Sentence, Token};

pub(super) fn read(line: &str, tags: &TagSet) -> Unplaced<Sentence> {
    let tokens = tokens::read(line).into_iter().map(|t| untag(t, tags));
    tokens.collect::<Unplaced<_>>().map(Sentence::new)
}

fn untag(token: Token, tags: &TagSet) -> Unplaced<Token> {
    let Some((word, field)) = token.text.rsplit_once('/') else {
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
            let may_be_a_word = field.contains(char::is_lowercase);
            let advice = "; if the slash is part of an untagged word, end the word with another";
            cause + if may_be_a_word { advice } else { "" }
        })?;
    }
    Ok(token)
}
