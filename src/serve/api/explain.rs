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
    Annotations, Model, Parse, Parser,
    output::{self, Format},
    ud,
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
    fields.set("confidence", server.model.has_confidence());
    let mut settings = Settings::read(server, &mut fields)?;
    settings.options.derivations = true;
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
        let render = |format: Format| (format.to_string(), json!(render(format, &alone)));
        json!({
            "log_prob": candidate.log_prob,
            "score": candidate.score,
            "tree": flat(&candidate.tree),
            "derivation": flat(&candidate.derivation),
            "dependencies": candidate.tree.dependencies(),
            "events": parser.model().explain(&candidate.derivation).events,
            "guide": guide_scores.next(),
            "confidence": candidate.confidence.as_ref().map(|it| json!({ "sentence": it.sentence, "constituents": it.constituents })),
            "annotated": annotated(parser.model(), alone.clone()),
            "formats": Map::<String, Value>::from_iter(FORMATS.map(render)),
        })
    });
    Ok(reply::json(&json!({
        "words": Vec::from_iter(parse.tokens.iter().map(|token| &token.text)),
        "fallback": parse.fallback,
        "candidates": Vec::from_iter(candidates),
    })))
}

fn render(format: Format, parse: &Parse) -> Option<String> {
    Some(
        output::Options::for_language(format, parse.language)
            .ok()?
            .render(parse),
    )
}

/// A parse's one tree with function tags and traces, and any Universal Dependencies.
fn annotated(model: &Model, mut parse: Parse) -> Option<Value> {
    model.add_annotations(&mut parse, Annotations::ALL).ok()?;
    let tree = parse.candidates.first()?.full_tree();
    let word = |it: ud::Word| json!({ "lemma": it.lemma, "upos": it.upos, "feats": it.feats(), "head": it.head, "relation": it.relation });
    let has_ud = ud::require(parse.language).is_ok();
    let words =
        has_ud.then(|| Vec::from_iter(ud::words_in(parse.language, tree).into_iter().map(word)));
    let render = |format| render(format, &parse);
    Some(json!({
        "leaves": Vec::from_iter(tree.words()),
        "tree": flat(tree),
        "ud": words,
        "formats": {
            "ptb": render(Format::Ptb),
            "latex": render(Format::Latex),
            "svg": render(Format::Svg),
            "conllu": render(if has_ud { Format::Ud } else { Format::Conllu }),
        },
    }))
}
