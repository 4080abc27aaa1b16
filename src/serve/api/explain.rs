//! `/v1/explain`: all that can be said of one sentence's trees.

use super::{flat, sentences};
use crate::serve::{
    Server,
    pool::Job,
    reply::{self, Outcome, Refusal},
    request::Request,
    settings::Settings,
};
use lexhead::{
    Parse, Parser,
    output::{self, Format},
};
use serde_json::{Map, Value, json};
use std::sync::Arc;

/// Bounds tokens times trees, since each brings about 3 KB of events.
const MAX_EXPLAINED: usize = 5000;
const FORMATS: [Format; 4] = [Format::Ptb, Format::Latex, Format::Svg, Format::Conllu];

pub fn explain(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let mut fields = request.fields(server.limits.max_body)?;
    // A tree from the index has no search behind it to explain.
    fields.set("ebl", false);
    let settings = Settings::read(server, &mut fields)?;
    let sentence =
        sentences::read_one(server, &mut fields, MAX_EXPLAINED / settings.options.kbest)?;
    fields.finish()?;
    Ok(Job::parse(settings, vec![sentence], |parser, parses| {
        describe(parser, &parses[0])
    }))
}

fn describe(parser: &mut Parser, parse: &Parse) -> Outcome {
    let mut guide_scores = parser.guide_scores(parse)?.into_iter();
    let mut alone = parse.clone();
    let candidates = parse.candidates.iter().map(|candidate| {
        alone.candidates = vec![candidate.clone()];
        let render = |format: Format| {
            (
                format.to_string(),
                output::Options::new(format).render(&alone).into(),
            )
        };
        json!({
            "log_prob": candidate.log_prob,
            "score": candidate.score,
            "tree": flat(&candidate.tree),
            "derivation": flat(&candidate.derivation),
            "dependencies": candidate.tree.dependencies(),
            "events": parser.model().explain(&candidate.derivation).events,
            "guide": guide_scores.next(),
            "formats": Map::<String, Value>::from_iter(FORMATS.map(render)),
        })
    });
    Ok(reply::json(&json!({
        "words": Vec::from_iter(parse.tokens.iter().map(|token| &token.text)),
        "fallback": parse.fallback,
        "candidates": Vec::from_iter(candidates),
    })))
}
