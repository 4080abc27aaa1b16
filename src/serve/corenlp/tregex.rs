//! `/tregex`

use super::document::{ROOT, utf16_offsets};
use crate::serve::{
    Server,
    api::grep::Finder,
    pool::Job,
    reply::{self, Refusal},
    request::{Fields, Request},
    settings::Settings,
};
use lexhead::{Token, query::Node};
use serde_json::{Map, Value, json};
use std::sync::Arc;

pub fn tregex(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let (properties, text, sentences) = super::read(server, &request)?;
    let settings = Settings::read(server, &mut Fields::default())?;
    Ok(Job::parse(settings, sentences, move |parser, parses| {
        let finder = Finder::new(parser.model().language(), properties.get("pattern"), true)?;
        let trees = Vec::from_iter(parses.iter().filter_map(|it| Some(it.tree()?.under(ROOT))));
        let in_utf16 = utf16_offsets(&text);
        let mut sentences = Vec::new();
        for (index, (parse, matches)) in parses.iter().zip(finder.find(&trees)?).enumerate() {
            let describe =
                |node: Node| describe(node, &parse.tokens[node.start..node.end], &in_utf16);
            let numbered = matches.iter().enumerate().map(|(number, found)| {
                let named = found
                    .named
                    .iter()
                    .map(|(name, node)| json!({ name.to_string(): describe(*node) }));
                let mut object = describe(found.node);
                object["sentIndex"] = index.into();
                object["namedNodes"] = named.collect();
                (number.to_string(), object)
            });
            sentences.push(Map::from_iter(numbered));
        }
        Ok(reply::json(&json!({ "sentences": sentences })))
    }))
}

fn describe(node: Node, tokens: &[Token], in_utf16: impl Fn(usize) -> usize) -> Value {
    let (start, end) = (tokens[0].start, tokens[tokens.len() - 1].end);
    json!({
        "characterOffsetBegin": in_utf16(start),
        "characterOffsetEnd": in_utf16(end),
        "codepointOffsetBegin": start,
        "codepointOffsetEnd": end,
        "match": format!("{node}\n"),
        "spanString": Vec::from_iter(tokens.iter().map(|it| it.text.as_str())).join(" "),
    })
}
