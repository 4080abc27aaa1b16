//! The input of Collins' parser: `3 Owls NNS hunt VBP . .`

use super::{Unplaced, tags::TagSet, tokens};
use crate::Sentence;
use lexhead_preprocess::excerpt;

pub(super) fn read(line: &str, tags: &TagSet) -> Unplaced<Sentence> {
    let mut fields = tokens::split(line).into_iter();
    let Some(first) = fields.next() else {
        return Ok(Sentence::default());
    };
    let count: usize = first.text.parse().map_err(|_| {
        let found = excerpt(&first.text);
        format!("expected the number of tokens, found `{found}`")
    })?;
    if count.checked_mul(2) != Some(fields.len()) {
        let found = fields.len();
        return Err(format!(
            "expected {count} words, each with its tag, but {found} fields follow the count"
        ));
    }
    let mut tokens = Vec::with_capacity(count);
    while let (Some(mut token), Some(tag)) = (fields.next(), fields.next()) {
        token.tags = tags.read(&tag.text, &token.text)?;
        tokens.push(token);
    }
    Ok(Sentence::new(tokens))
}
