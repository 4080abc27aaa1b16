//! `/v1/grep`, and the limits on patterns that it shares with CoreNLP's `/tregex`.

use super::sentences;
use crate::serve::{
    Server,
    pool::Job,
    reply::{self, Refusal},
    request::Request,
    settings::Settings,
};
use lexhead::{
    Language, Tree,
    input::{Lines, Trees},
    query::{Match, Node, Pattern, Searcher},
};
use serde_json::{Map, Value, json};
use std::sync::Arc;

/// The nodes in all the subtrees of one answer.
const MAX_ANSWER_NODES: usize = 2_000_000;

/// Searches the trees of one request, within one budget for them all.
pub struct Finder {
    language: Language,
    pattern: Pattern,
    all_matches: bool,
}

impl Finder {
    pub fn new(
        language: Language,
        pattern: Option<&str>,
        all_matches: bool,
    ) -> Result<Self, Refusal> {
        let pattern = pattern.ok_or_else(|| Refusal::invalid("give a `pattern`"))?;
        Ok(Self {
            language,
            pattern: pattern.parse()?,
            all_matches,
        })
    }

    pub fn find<'t>(&self, trees: &'t [Tree]) -> Result<Vec<Vec<Match<'t>>>, Refusal> {
        let mut searcher = Searcher::new([self.pattern.clone()]).with_language(self.language);
        searcher.all_matches = self.all_matches;
        let (mut all, mut room) = (Vec::new(), MAX_ANSWER_NODES);
        for tree in trees {
            let matches = searcher.search(tree).matches(0).map_err(|_| {
                let most = Searcher::BUDGET;
                Refusal::invalid(format!(
                    "the pattern ran out of its budget of {most} steps for a request"
                ))
            })?;
            searcher.budget = searcher.budget.saturating_sub(searcher.steps());
            let nodes = matches.iter().flat_map(|found| {
                found
                    .named
                    .iter()
                    .map(|&(_, node)| node)
                    .chain([found.node])
            });
            for node in nodes {
                let size = node
                    .tree
                    .nodes()
                    .map(|it| 1 + it.word().map_or(0, str::len) / 16);
                room = room.checked_sub(size.sum()).ok_or_else(|| {
                    Refusal::invalid(format!(
                        "the matches have over {MAX_ANSWER_NODES} nodes, which is the limit"
                    ))
                })?;
            }
            all.push(matches);
        }
        Ok(all)
    }
}

pub fn grep(server: &Arc<Server>, request: Request) -> Result<Job, Refusal> {
    let mut fields = request.fields(server.limits.max_body)?;
    let pattern = fields.take::<String>("pattern")?;
    let all_matches = fields.take("all_matches")?.unwrap_or(false);
    let settings = Settings::read(server, &mut fields)?;
    if let Some(text) = fields.take::<String>("trees")? {
        fields.finish()?;
        return Ok(Job::other(settings, text.len() / 16, move |parser| {
            let trees =
                Trees::new(Lines::from_text("trees", &text)).collect::<Result<Vec<_>, _>>()?;
            let finder = Finder::new(parser.model().language(), pattern.as_deref(), all_matches)?;
            Ok(reply::json(
                &json!({ "sentences": describe(&finder, &trees)? }),
            ))
        }));
    }
    let sentences = sentences::read(server, &mut fields, settings.options.kbest)?;
    fields.finish()?;
    Ok(Job::parse(settings, sentences, move |parser, parses| {
        let language = parser.model().language();
        let finder = Finder::new(language, pattern.as_deref(), all_matches)?;
        let trees = parses
            .iter()
            .flat_map(|parse| parse.trees_under(language.root()));
        let mut described = describe(&finder, &trees.collect::<Vec<_>>())?.into_iter();
        let sentences = parses.iter().filter_map(|parse| {
            let mut own = described.by_ref().take(parse.candidates.len());
            let mut best = own.next()?;
            if parse.candidates.len() > 1 {
                best["alternatives"] = own.collect();
            }
            Some(best)
        });
        Ok(reply::json(
            &json!({ "sentences": Value::from_iter(sentences) }),
        ))
    }))
}

/// Each tree with its matches.
fn describe(finder: &Finder, trees: &[Tree]) -> Result<Vec<Value>, Refusal> {
    let describe = |node: Node| json!({ "label": node.label(), "tree": node.to_string(), "start": node.start, "end": node.end, "place": node.place, "is_word": node.is_word });
    let complete = |found: &Match| {
        let named = found
            .named
            .iter()
            .map(|(name, node)| (name.to_string(), describe(*node)));
        let mut object = describe(found.node);
        object["named"] = Map::from_iter(named).into();
        object
    };
    let sentences = trees.iter().zip(finder.find(trees)?).map(|(tree, matches)| {
        json!({ "tree": tree.to_string(), "matches": Value::from_iter(matches.iter().map(complete)) })
    });
    Ok(sentences.collect())
}
