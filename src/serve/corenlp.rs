//! The protocol of Stanford's CoreNLP server, for tokens, sentences, tags and trees.

use super::{
    Server,
    pool::Job,
    reply::{self, Refusal, Reply},
    request::{Fields, Request},
    settings::Settings,
};
use lexhead::{Sentence, Token, input::Tokenizer};
use serde::Serialize;
use serde_json::{Map, Value};
use std::{collections::HashMap, sync::Arc};

/// `lemma` is passed over, since NLTK always asks for it.
const ANNOTATORS: [&str; 5] = ["tokenize", "ssplit", "pos", "parse", "lemma"];

pub fn annotate(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let properties = Properties::read(&request)?;
    properties.check()?;
    let text = if request.has_type("application/x-www-form-urlencoded") {
        percent_decode(&request.text(server.limits.max_body)?)
    } else {
        request.text(server.limits.max_body)?.into_owned()
    };
    let sentences = split(&text, &properties, server.model.splits_hyphens());
    server.limits.check_work(&sentences, 1)?;

    let settings = Settings::read(server, &mut Fields::default())?;
    let asks_for = |name| properties.annotators().any(|asked| asked == name);
    if asks_for("parse") {
        return Ok(Job::parse(settings, sentences, move |_, parses| {
            let analyses = parses.iter().filter_map(|parse| {
                let tree = parse.tree()?;
                let tags = tree.leaves().map(|leaf| leaf.label().to_owned()).collect();
                Some((&parse.tokens[..], tags, Some(format!("(ROOT {tree})"))))
            });
            Ok(document(&text, analyses))
        }));
    }
    let wants_tags = asks_for("pos");
    let tokens = sentences.iter().map(|one| one.tokens.len()).sum();
    Ok(Job::other(settings, tokens, move |parser| {
        let mut analyses = Vec::new();
        for sentence in &sentences {
            let tags = wants_tags.then(|| parser.tag(sentence)).transpose()?;
            analyses.push((&sentence.tokens[..], tags.unwrap_or_default(), None));
        }
        Ok(document(&text, analyses.into_iter()))
    }))
}

/// The keys of the JSON in `properties`, and the query's other parameters.
struct Properties(HashMap<String, String>);

impl Properties {
    fn read(request: &Request) -> Result<Self, Refusal> {
        let mut all: HashMap<String, String> = request.query().into_owned().collect();
        if let Some(json) = all.remove("properties") {
            let object: Map<String, Value> = serde_json::from_str(&json).map_err(|cause| {
                Refusal::invalid(format!("`properties` must be a JSON object: {cause}"))
            })?;
            all.extend(object.into_iter().map(|(key, value)| match value {
                Value::String(text) => (key, text),
                other => (key, other.to_string()),
            }));
        }
        Ok(Self(all))
    }

    fn is(&self, key: &str, value: &str) -> bool {
        (self.0.get(key)).is_some_and(|given| given.eq_ignore_ascii_case(value))
    }

    fn annotators(&self) -> impl Iterator<Item = &str> {
        let list = self.0.get("annotators").map_or("parse", String::as_str);
        list.split([',', ' ']).filter(|name| !name.is_empty())
    }

    /// Refuses what would change the answer if we could do it. Other properties are passed over.
    fn check(&self) -> Result<(), Refusal> {
        let is_not = |key, allowed: &[&str]| {
            self.0.contains_key(key) && !allowed.iter().any(|value| self.is(key, value))
        };
        let reason = if let Some(name) = self.annotators().find(|name| !ANNOTATORS.contains(name)) {
            format!("lexhead has no annotator `{name}`; it has tokenize, ssplit, pos and parse")
        } else if let Some(key) = self.0.keys().find(|key| key.ends_with(".model")) {
            format!("`{key}`: a request cannot name a file; give the model to `lexhead serve`")
        } else if is_not("outputFormat", &["json"]) {
            "the only `outputFormat` is json; /v1/parse has others".to_owned()
        } else if is_not("inputFormat", &["text"]) {
            "the only `inputFormat` is text".to_owned()
        } else if is_not("pipelineLanguage", &["en", "english"]) {
            "the only `pipelineLanguage` is English".to_owned()
        } else {
            return Ok(());
        };
        Err(Refusal::invalid(reason))
    }
}

/// The body is one value, not a form, so its `&` and `=` are text.
fn percent_decode(body: &str) -> String {
    let value = body.replace('&', "%26").replace('=', "%3D");
    (form_urlencoded::parse(value.as_bytes()).map(|(text, _)| text)).collect()
}

/// As in CoreNLP, an empty line is no sentence.
fn split(text: &str, properties: &Properties, splits_hyphens: bool) -> Vec<Sentence> {
    let tokenizer = Tokenizer::new(splits_hyphens);
    let is_one = properties.is("ssplit.isOneSentence", "true");
    let by_line = properties.is("ssplit.eolonly", "true");
    let at_blanks = properties.is("tokenize.whitespace", "true");
    let parts =
        match !is_one && (by_line || properties.is("ssplit.newlineIsSentenceBreak", "always")) {
            true => text.split_inclusive(['\n', '\r']).collect(),
            false => vec![text],
        };
    let mut sentences = Vec::new();
    let mut offset = 0;
    for part in parts {
        let mut found = match (at_blanks, is_one || by_line) {
            (false, true) => vec![tokenizer.sentence(part)],
            (false, false) => tokenizer.sentences(part),
            (true, is_whole) => {
                let is_end =
                    |token: &Token| !is_whole && token.text.chars().all(|c| ".?!".contains(c));
                let tokens = between_blanks(part);
                Vec::from_iter(
                    (tokens.split_inclusive(is_end)).map(|run| Sentence::new(run.to_vec())),
                )
            }
        };
        for token in found.iter_mut().flat_map(|sentence| &mut sentence.tokens) {
            (token.start, token.end) = (token.start + offset, token.end + offset);
        }
        sentences.extend(found.into_iter().filter(|one| !one.tokens.is_empty()));
        offset += part.chars().count();
    }
    sentences
}

fn between_blanks(text: &str) -> Vec<Token> {
    let mut start = 0;
    let place = |word: &str| {
        let token = Token::new(word, start);
        start = token.end + 1;
        (!word.is_empty()).then_some(token)
    };
    text.split(char::is_whitespace).filter_map(place).collect()
}

#[derive(Serialize)]
struct Document<'a> {
    sentences: Vec<AnnotatedSentence<'a>>,
}

#[derive(Serialize)]
struct AnnotatedSentence<'a> {
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    parse: Option<String>,
    tokens: Vec<AnnotatedToken<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct AnnotatedToken<'a> {
    index: usize,
    word: &'a str,
    original_text: &'a str,
    character_offset_begin: usize,
    character_offset_end: usize,
    codepoint_offset_begin: usize,
    codepoint_offset_end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pos: Option<String>,
}

/// An analysis is a sentence's tokens, its tags if any, and its tree.
fn document<'a>(
    text: &str,
    analyses: impl Iterator<Item = (&'a [Token], Vec<String>, Option<String>)>,
) -> Reply {
    // Java counts in UTF-16, where each of these characters takes two places.
    let wide = text.chars().enumerate().filter(|(_, c)| c.len_utf16() == 2);
    let wide = Vec::from_iter(wide.map(|(place, _)| place));
    let in_utf16 = |offset: usize| offset + wide.partition_point(|&place| place < offset);
    let sentences = analyses.enumerate().map(|(index, (tokens, tags, parse))| {
        let mut tags = tags.into_iter();
        let tokens = (1..).zip(tokens).map(|(index, token)| AnnotatedToken {
            index,
            word: &token.text,
            original_text: &token.text,
            character_offset_begin: in_utf16(token.start),
            character_offset_end: in_utf16(token.end),
            codepoint_offset_begin: token.start,
            codepoint_offset_end: token.end,
            pos: tags.next(),
        });
        AnnotatedSentence {
            index,
            parse,
            tokens: tokens.collect(),
        }
    });
    reply::json(&Document {
        sentences: sentences.collect(),
    })
}
