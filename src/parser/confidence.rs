//! The features from which a tree's confidence is worked out.

use crate::{
    Tree,
    guide::Scores,
    model::{ConfidenceFeatures, Grammar, PhraseFeatures, logistic},
};

/// Spans count as likely from these log-odds on, which are above every pass's floor.
const LIKELY_LOG_ODDS: f32 = -1.5;
const LEAST_ODDS: f32 = -6.0;
const MOST_ODDS: f32 = 12.0;

/// `scores` are the guide's, if it has read the sentence.
pub(super) fn features(
    tree: &Tree,
    grammar: &Grammar,
    scores: Option<&Scores>,
) -> ConfidenceFeatures {
    let tag_score = |(word, leaf): (usize, &Tree)| {
        let tag = grammar.tag(leaf.label());
        scores.zip(tag).map_or(0.0, |(scores, tag)| {
            scores.tags(word)[tag.index()].max(-3.0)
        })
    };
    let tags = Vec::from_iter(tree.leaves().enumerate().map(tag_score));
    let (spans, words) = (scores.map_or(&[][..], Scores::spans), tags.len());
    let likely = || {
        spans
            .iter()
            .map(|it| it.log_odds)
            .filter(|&it| it >= LIKELY_LOG_ODDS)
    };
    let expected_errors = likely().map(|it| logistic(-it.abs())).sum::<f32>() / words as f32;
    let mut features = ConfidenceFeatures {
        words,
        missing_mass: likely().map(logistic).sum(),
        ..ConfidenceFeatures::default()
    };

    let nodes = tree.nodes().filter(|node| !node.is_leaf());
    for (phrase, node) in tree.constituents().into_iter().zip(nodes) {
        let label = grammar
            .category(phrase.label)
            .map_or(usize::from(u16::MAX), usize::from);
        let place = (phrase.start, phrase.end);
        let first = spans.partition_point(|it| (it.start, it.end) < place);
        let mut here = spans[first..]
            .iter()
            .take_while(|it| (it.start, it.end) == place);
        let odds = here
            .find(|it| it.label == label)
            .map_or(LEAST_ODDS, |it| it.log_odds);
        features.missing_mass -= if odds >= LIKELY_LOG_ODDS {
            logistic(odds)
        } else {
            0.0
        };
        let odds = if scores.is_some() {
            odds.clamp(LEAST_ODDS, MOST_ODDS)
        } else {
            0.0
        };
        let own = PhraseFeatures {
            log_odds: odds,
            length: phrase.end - phrase.start,
            sentence_length: words,
            is_unary: node.children().len() == 1,
            is_flat: node.children().iter().all(Tree::is_leaf),
            tag_scores: tags[phrase.start] + tags[phrase.head] + tags[phrase.end - 1],
            expected_errors,
        };
        features.phrases.push((label, own));
    }
    features
}
