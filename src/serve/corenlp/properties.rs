//! What a request asks for.

use crate::serve::{reply::Refusal, request::Request};
use serde_json::{Map, Value};
use std::collections::HashMap;

const ANNOTATORS: [&str; 6] = ["tokenize", "ssplit", "pos", "lemma", "parse", "depparse"];

/// The keys in `properties` or `props`, and the query's other parameters.
pub struct Properties(HashMap<String, String>);

impl Properties {
    pub fn read(request: &Request) -> Result<Self, Refusal> {
        let mut all: HashMap<String, String> = request.query().into_owned().collect();
        for name in ["props", "properties"] {
            if let Some(text) = all.remove(name) {
                all.extend(pairs(&text).ok_or_else(|| {
                    Refusal::invalid(format!("`{name}` must be a JSON object, or a Python dict"))
                })?);
            }
        }
        Ok(Self(all))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.0
            .get(key)
            .is_some_and(|given| given.eq_ignore_ascii_case(value))
    }

    pub fn annotators(&self) -> impl Iterator<Item = &str> {
        let list = self.0.get("annotators").map_or("parse", String::as_str);
        list.split([',', ' ']).filter(|name| !name.is_empty())
    }

    pub fn splits_at_blanks(&self) -> bool {
        self.is("tokenize.whitespace", "true")
            || self.is("tokenize.language", "whitespace")
            || self.is("tokenize.class", "WhitespaceTokenizer")
    }

    /// Refuses what would change the answer if we could do it. Other properties are passed over.
    pub fn check(&self, language: lexhead::Language) -> Result<(), Refusal> {
        let is_not = |key, allowed: &[&str]| {
            self.0.contains_key(key) && !allowed.iter().any(|value| self.is(key, value))
        };
        let reason = if let Some(name) = self.annotators().find(|name| !ANNOTATORS.contains(name)) {
            format!(
                "lexhead has no annotator `{name}`; it has tokenize, ssplit, pos, lemma, parse and depparse"
            )
        } else if let Some(key) = self.0.keys().find(|key| key.ends_with(".model")) {
            format!("`{key}`: a request cannot name a file; give the model to `lexhead serve`")
        } else if is_not("outputFormat", &["json", "serialized"]) {
            "`outputFormat` must be json or serialized (in stanza, output_format=\"json\"); /v1/parse has others".to_owned()
        } else if is_not("inputFormat", &["text"]) {
            "the only `inputFormat` is text".to_owned()
        } else if is_not("pipelineLanguage", &[language.name()])
            && (!language.has_penn_labels() || is_not("pipelineLanguage", &["en", "english"]))
        {
            format!("the only `pipelineLanguage` is {}", language.name())
        } else {
            return Ok(());
        };
        Err(Refusal::invalid(reason))
    }
}

/// JSON, or else as loosely as CoreNLP reads: most clients send the `str` of a Python dict.
fn pairs(text: &str) -> Option<Vec<(String, String)>> {
    if let Ok(object) = serde_json::from_str::<Map<String, Value>>(text) {
        let plain = |value: Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        let flat = |(key, value)| match value {
            Value::Array(items) => (key, Vec::from_iter(items.into_iter().map(plain)).join(",")),
            other => (key, plain(other)),
        };
        return Some(object.into_iter().map(flat).collect());
    }
    if matches!(text.trim(), "" | "None" | "null") {
        return Some(Vec::new());
    }
    let mut rest = text.trim().strip_prefix('{')?.strip_suffix('}')?.trim();
    let mut pairs = Vec::new();
    while !rest.is_empty() {
        let key = scalar(&mut rest, ":=")?;
        rest = rest.strip_prefix([':', '='])?.trim_start();
        let value = match rest.strip_prefix('[') {
            Some(items) => {
                let (items, after) = items.split_once(']')?;
                rest = after.trim_start();
                items.replace(['\'', '"', ' '], "")
            }
            None => scalar(&mut rest, ",")?,
        };
        pairs.push((key, value));
        rest = rest
            .strip_prefix(',')
            .or(rest.is_empty().then_some(rest))?
            .trim_start();
    }
    Some(pairs)
}

/// Takes a string in either kind of quotation mark, or bare text up to one of `ends`.
fn scalar(rest: &mut &str, ends: &str) -> Option<String> {
    // Python 2 wrote `u'text'`.
    let text = rest
        .strip_prefix('u')
        .filter(|text| text.starts_with('\''))
        .unwrap_or(rest);
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
        let bare;
        (bare, *rest) = text.split_at(text.find(|c| ends.contains(c)).unwrap_or(text.len()));
        return Some(bare.trim().to_owned());
    };
    let (mut characters, mut value) = (text[1..].chars(), String::new());
    loop {
        match characters.next()? {
            '\\' => value.push(characters.next()?),
            c if c == quote => break,
            c => value.push(c),
        }
    }
    *rest = characters.as_str().trim_start();
    Some(value)
}

#[test]
fn properties_are_read_in_every_clients_spelling() {
    let wanted =
        [("annotators", "pos,parse"), ("x.y", "true")].map(|(k, v)| (k.to_owned(), v.to_owned()));
    for text in [
        r#"{"annotators": ["pos", "parse"], "x.y": true}"#,
        "{'annotators': 'pos,parse', 'x.y': true,}",
        "{u'annotators': ['pos', 'parse'], u'x.y': u'tr\\ue'}",
        r#" {annotators: "pos,parse", x.y=true} "#,
    ] {
        assert_eq!(pairs(text).unwrap(), wanted, "{text}");
    }
    for text in ["[]", "{'a': 'b}", "{'a' 'b'}", "{'a': 'b' 'c': 'd'}", "{a}"] {
        assert_eq!(pairs(text), None, "{text}");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let marks = Vec::from_iter("u'\"\\:,[] é".chars());
    for _ in 0..20_000 {
        let inside =
            String::from_iter((0..random.usize(..12)).filter_map(|_| random.choice(&marks)));
        let found = pairs(&format!("{{{inside}}}")).unwrap_or_default();
        assert!(found.len() <= inside.matches(':').count(), "{inside}");
    }
}
