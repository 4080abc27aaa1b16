//! `/v1/parse`, `/v1/tag` and `/v1/tokenize`.

use super::sentences;
use crate::serve::{
    Server,
    pool::Job,
    reply::{self, Refusal, Reply},
    request::{Fields, Request},
    settings::Settings,
};
use lexhead::{
    Parse,
    output::{self, Format},
};
use serde::Serialize;
use std::sync::Arc;

const MAX_ROOT: usize = 40;

pub fn parse(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let mut fields = request.fields(server.limits.max_body)?;
    let mut output = output_options(server, &mut fields)?;
    let settings = Settings::read_for(output.format, server, &mut fields)?;
    (output.kbest, output.doubts) = (settings.kbest, settings.options.confidence);
    let mut sentences = sentences::read(server, &mut fields, settings.options.kbest)?;
    for (number, sentence) in (1..).zip(&mut sentences) {
        output.format.number(&mut sentence.origin, number);
    }
    fields.finish()?;
    Ok(Job::parse(settings, sentences, move |_, parses| {
        Ok(write(&output, &parses))
    }))
}

fn output_options(server: &Server, fields: &mut Fields) -> Result<output::Options, Refusal> {
    let format = fields.take::<String>("output")?;
    let format = format.map_or(Ok(Format::Json), |name| name.parse())?;
    let mut output = output::Options::for_language(format, server.model.language())?;
    output.binarize = fields.take("binarize")?.unwrap_or(false);

    output.width = fields.take("width")?.unwrap_or(output.width);
    output.root = fields.take("root")?.unwrap_or(output.root);
    if output.root.len() > MAX_ROOT {
        return Err(Refusal::invalid(format!(
            "`root` must have at most {MAX_ROOT} bytes"
        )));
    }
    output.check()?;
    Ok(output)
}

fn write(output: &output::Options, parses: &[Parse]) -> Reply {
    let items = parses.iter().map(|parse| {
        let mut text = output.render(parse);
        text.truncate(text.trim_end_matches('\n').len());
        match output.format {
            Format::Json => text,
            _ => serde_json::Value::from(text).to_string(),
        }
    });
    let items = Vec::from_iter(items).join(",");
    reply::of_type(reply::JSON, format!("{{\"sentences\":[{items}]}}\n"))
}

pub fn tag(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    list_tokens(server, &request, true)
}

pub fn tokenize(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    list_tokens(server, &request, false)
}

#[derive(Serialize)]
struct Answer<'a> {
    sentences: Vec<Tokens<'a>>,
}

#[derive(Serialize)]
struct Tokens<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a serde_json::value::RawValue>,
    tokens: Vec<Token<'a>>,
}

#[derive(Serialize)]
struct Token<'a> {
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tag: Option<String>,
    start: usize,
    end: usize,
}

fn list_tokens(server: &Server, request: &Request, with_tags: bool) -> Result<Job, Refusal> {
    let mut fields = request.fields(server.limits.max_body)?;
    let mut options = fields.split_off(if with_tags {
        &["preset", "tagger"]
    } else {
        &[]
    });
    let settings = Settings::read(server, &mut options)?;
    let sentences = sentences::read(server, &mut fields, 1)?;
    fields.finish()?;
    let tokens = sentences.iter().map(|one| one.tokens.len()).sum();
    Ok(Job::other(settings, tokens, move |parser| {
        let mut listed = Vec::new();
        for (number, sentence) in (1..).zip(&sentences) {
            let tags = with_tags
                .then(|| parser.tag(sentence))
                .transpose()
                .map_err(|cause| Refusal::invalid(format!("sentence {number}: {cause}")))?;
            let mut tags = tags.into_iter().flatten();
            let tokens = sentence.tokens.iter().map(|token| Token {
                text: &token.text,
                tag: tags.next(),
                start: token.start,
                end: token.end,
            });
            listed.push(Tokens {
                id: sentence
                    .origin
                    .id()
                    .and_then(|id| serde_json::from_str(id).ok()),
                tokens: tokens.collect(),
            });
        }
        Ok(reply::json(&Answer { sentences: listed }))
    }))
}
