//! A JSON object a line: `tokens` or `text`, and optionally `id`, `tags`, `required` and `forbidden`.

use super::{Tokenizer, Unplaced, tags::TagSet, tokens};
use crate::{Bracket, Origin, Sentence, Token};
use serde_json::{Value, value::RawValue};
use std::collections::HashMap;

/// Other keys are passed over, but these would be constraints that silently do nothing.
const MISTAKEN_KEYS: [&str; 5] = ["constraints", "brackets", "spans", "require", "forbid"];

pub(super) fn read(line: &str, tags: &TagSet, tokenizer: Tokenizer) -> Unplaced<Sentence> {
    let line = tokens::trim(line);
    if line.is_empty() {
        return Ok(Sentence::default());
    }
    let object: Value = serde_json::from_str(line).map_err(|error| {
        let cause = error.to_string().replace("line 1 column", "column");
        format!("expected a JSON object on one line: {cause}")
    })?;
    if let Some(key) = MISTAKEN_KEYS.iter().find(|&&key| !object[key].is_null()) {
        return Err(format!(
            "unknown key `{key}`: spans go in `required` or `forbidden`"
        ));
    }
    let mut tokens = match (&object, &object["tokens"], &object["text"]) {
        (Value::Array(items), ..) | (_, Value::Array(items), _) => read_tokens(items, tags)?,
        (_, Value::Null, Value::String(text)) => {
            tokenizer.check().map_err(|cause| cause.to_string())?;
            tokenizer.sentence(text).tokens
        }
        _ => return Err("expected an object with a list of `tokens`, or with `text`".to_owned()),
    };
    if !object["tags"].is_null() {
        let given = list(&object, "tags")?;
        if given.len() != tokens.len() {
            let given = given.len();
            let tokens = tokens.len();
            return Err(format!("there are {given} `tags` for {tokens} tokens"));
        }
        for (token, value) in tokens.iter_mut().zip(given) {
            token.tags = read_tags(value, &token.text, tags)?;
        }
    }
    let mut sentence = Sentence::new(tokens);
    sentence.required = read_spans(&object, "required", sentence.tokens.len())?;
    sentence.forbidden = read_spans(&object, "forbidden", sentence.tokens.len())?;
    if object.get("id").is_some() {
        sentence.origin = Origin::new(id_as_written(line), Vec::new());
    }
    Ok(sentence)
}

/// A `Value` would round a long number.
fn id_as_written(line: &str) -> Option<String> {
    let keys: HashMap<String, &RawValue> = serde_json::from_str(line).ok()?;
    Some(keys.get("id")?.get().to_owned())
}

fn list<'a>(object: &'a Value, key: &str) -> Unplaced<&'a [Value]> {
    match &object[key] {
        Value::Null => Ok(&[]),
        Value::Array(items) => Ok(items),
        _ => Err(format!("`{key}` must be a list")),
    }
}

/// An offset or an index, small enough to be added to.
fn number(value: &Value) -> Option<usize> {
    value
        .as_u64()?
        .try_into()
        .ok()
        .filter(|&number| number < usize::MAX / 2)
}

fn read_tokens(items: &[Value], tags: &TagSet) -> Unplaced<Vec<Token>> {
    let mut position = 0;
    let read = |(index, item): (usize, &Value)| {
        let text = item
            .as_str()
            .or(item["text"].as_str())
            .ok_or_else(|| format!("token {index} must be a string, or an object with `text`"))?;
        if tokens::trim(text).is_empty() {
            return Err(format!("token {index} is blank"));
        }
        let mut token = Token::new(text, number(&item["start"]).unwrap_or(position));
        token.end = number(&item["end"])
            .filter(|&end| end > token.start)
            .unwrap_or(token.end);
        token.tags = read_tags(item.get("tags").unwrap_or(&item["tag"]), text, tags)?;
        position = token.end + 1;
        Ok(token)
    };
    items.iter().enumerate().map(read).collect()
}

fn read_tags(value: &Value, word: &str, tags: &TagSet) -> Unplaced<Vec<String>> {
    let check = |tag: &Value| match tag {
        Value::String(tag) => tags.check(tag, word),
        _ => Err("a token's tags must be a string, a list of strings or null".to_owned()),
    };
    match value {
        Value::Null => Ok(Vec::new()),
        Value::Array(items) => items.iter().map(check).collect(),
        tag => Ok(vec![check(tag)?]),
    }
}

fn read_spans(object: &Value, key: &str, length: usize) -> Unplaced<Vec<Bracket>> {
    let read = |item| {
        let span = read_span(item).ok_or_else(|| {
            format!("a `{key}` span must be [start, end], [start, end, label] or an object with those keys")
        })?;
        let (start, end) = (span.start, span.end);
        if start >= end || end > length {
            return Err(format!(
                "the `{key}` span {start}..{end} is empty or outside the {length} tokens"
            ));
        }
        Ok(span)
    };
    list(object, key)?.iter().map(read).collect()
}

fn read_span(item: &Value) -> Option<Bracket> {
    let (start, end, label) = match item {
        Value::Array(parts) if parts.len() <= 3 => (&item[0], &item[1], &item[2]),
        _ => (&item["start"], &item["end"], &item["label"]),
    };
    let label = match label {
        Value::Null => None,
        label => Some(label.as_str()?),
    };
    Some(Bracket::new(number(start)?, number(end)?, label))
}
