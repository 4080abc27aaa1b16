//! The protocol of Stanford's CoreNLP server, for tokens, sentences, tags, trees and searches.

mod document;
mod properties;
mod tregex;

pub use tregex::tregex;

use super::{
    Server,
    pool::Job,
    reply::Refusal,
    request::{Fields, Request},
    settings::Settings,
};
use document::{Analysis, Document};
use lexhead::{Capability, Sentence, Token, input::Tokenizer, output::Format, ud};
use properties::Properties;
use std::sync::Arc;

/// What a request asks for, its text, and the sentences of that.
fn read(
    server: &Server,
    request: &Request,
) -> Result<(Properties, String, Vec<Sentence>), Refusal> {
    let properties = Properties::read(request)?;
    let tokenizer = server.model.tokenizer();
    properties.check(server.model.language())?;
    if !properties.splits_at_blanks() {
        tokenizer.check()?;
    }
    let text = if request.has_type("application/x-www-form-urlencoded") {
        percent_decode(&request.text(server.limits.max_body)?)
    } else {
        request.text(server.limits.max_body)?.into_owned()
    };
    let sentences = split(&text, &properties, tokenizer);
    server.limits.check_work(&sentences, 1)?;
    Ok((properties, text, sentences))
}

pub fn annotate(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let (properties, text, sentences) = read(server, &request)?;
    let settings = Settings::read(server, &mut Fields::default())?;
    let asks_for = |name| properties.annotators().any(|asked| asked == name);
    let is_binary = properties.is("outputFormat", "serialized");
    let [wants_tree, wants_dependencies, wants_lemmas] =
        ["parse", "depparse", "lemma"].map(asks_for);
    let language = server.model.language();
    if wants_dependencies || wants_lemmas {
        ud::require(language)?;
    }
    let lemmas = wants_lemmas.then_some(language);
    if wants_dependencies {
        server.model.require(Capability::FunctionTags)?;
        server.model.require(Capability::Traces)?;
    }
    let write = move |document: Document| {
        if is_binary {
            document.to_protobuf()
        } else {
            document.to_json()
        }
    };
    if wants_tree || wants_dependencies {
        return Ok(Job::parse(settings, sentences, move |parser, parses| {
            let mut analyses = Vec::new();
            for (parse, tree) in parses.iter().filter_map(|it| Some((it, it.tree()?))) {
                let mut dependencies = Vec::new();
                if wants_dependencies {
                    let mut annotated = parse.clone();
                    parser
                        .model()
                        .add_annotations(&mut annotated, Format::Ud.annotations())?;
                    dependencies =
                        ud::words_in(parse.language, annotated.candidates[0].full_tree());
                }
                analyses.push(Analysis {
                    tokens: &parse.tokens,
                    tags: tree.leaves().map(|leaf| leaf.label().to_owned()).collect(),
                    tree: wants_tree.then_some(tree),
                    dependencies,
                });
            }
            Ok(write(Document::new(&text, analyses, lemmas)))
        }));
    }
    let wants_tags = asks_for("pos") || wants_lemmas;
    let tokens = sentences.iter().map(|one| one.tokens.len()).sum();
    Ok(Job::other(settings, tokens, move |parser| {
        let mut analyses = Vec::new();
        for sentence in &sentences {
            let tags = wants_tags
                .then(|| parser.tag(sentence))
                .transpose()?
                .unwrap_or_default();
            analyses.push(Analysis {
                tokens: &sentence.tokens,
                tags,
                tree: None,
                dependencies: Vec::new(),
            });
        }
        Ok(write(Document::new(&text, analyses, lemmas)))
    }))
}

/// The body is one value, not a form, so its `&` and `=` are text.
fn percent_decode(body: &str) -> String {
    let value = body.replace('&', "%26").replace('=', "%3D");
    form_urlencoded::parse(value.as_bytes())
        .map(|(text, _)| text)
        .collect()
}

/// As in CoreNLP, an empty line is no sentence.
fn split(text: &str, properties: &Properties, tokenizer: Tokenizer) -> Vec<Sentence> {
    let is_one = properties.is("ssplit.isOneSentence", "true");
    let by_line = properties.is("ssplit.eolonly", "true");
    let at_blanks = properties.splits_at_blanks();
    let parts = if !is_one && (by_line || properties.is("ssplit.newlineIsSentenceBreak", "always"))
    {
        text.split_inclusive(['\n', '\r']).collect()
    } else {
        vec![text]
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
                    tokens
                        .split_inclusive(is_end)
                        .map(|run| Sentence::new(run.to_vec())),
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
