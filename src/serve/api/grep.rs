//! `/v1/grep`, and the limits on patterns that it shares with CoreNLP's `/tregex`.

use super::sentences;
use crate::serve::{
    Server,
    pool::Job,
    reply::{self, Outcome, Refusal},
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
            let nodes = matches
                .iter()
                .flat_map(|it| it.named.iter().map(|it| it.1).chain([it.node]));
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
            answer(
                &Finder::new(parser.model().language(), pattern.as_deref(), all_matches)?,
                &trees,
            )
        }));
    }
    let sentences = sentences::read(server, &mut fields, 1)?;
    fields.finish()?;
    Ok(Job::parse(settings, sentences, move |parser, parses| {
        let root = parser.model().language().root();
        let best = parses.iter().filter_map(|parse| parse.candidates.first());
        let trees = Vec::from_iter(best.map(|it| it.full_tree().under(root)));
        answer(
            &Finder::new(parser.model().language(), pattern.as_deref(), all_matches)?,
            &trees,
        )
    }))
}

fn answer(finder: &Finder, trees: &[Tree]) -> Outcome {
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
    Ok(reply::json(
        &json!({ "sentences": Value::from_iter(sentences) }),
    ))
}
