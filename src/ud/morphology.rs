//! Universal parts of speech and features.

use super::Word;
use crate::{
    language::dependencies::{Rule, UdRules},
    query::Probe,
};
use lexhead_preprocess::coindex::Placed;

/// The value by which a rule says that a word has its subject's.
const AGREES: &str = "subject";

/// `words` have their relations, and `leaves` are their places among the nodes.
pub(super) fn describe(
    rules: &UdRules,
    nodes: &[Placed],
    leaves: &[usize],
    probe: &mut Probe,
    words: &mut [Word],
) {
    for (word, &leaf) in words.iter_mut().zip(leaves) {
        let tag = nodes[leaf].tree.label();
        let mut holds = |rule: &Rule, known: [&str; 2]| {
            (rule.only.is_empty() || rule.only.iter().any(|it| known.contains(it)))
                && probe.test(rule.pattern, leaf).is_some()
        };
        let upos = rules
            .upos
            .of(tag)
            .iter()
            .find(|rule| holds(rule, [word.relation; 2]));
        word.upos = upos.map_or("X", |rule| rule.value);
        for rule in rules.features.of(tag) {
            if holds(rule, [word.relation, word.upos]) {
                let pairs = rule.value.split('|').filter_map(|it| it.split_once('='));
                word.features.extend(pairs);
            }
        }
        word.features.sort_by_key(|&(name, _)| name);
        word.features.dedup_by_key(|&mut (name, _)| name);
    }
    agree(words);
    for word in words {
        word.features.retain(|&(_, value)| value != "_");
    }
}

fn agree(words: &mut [Word]) {
    let (mut subjects, mut is_coordinated) = (vec![None; words.len()], vec![false; words.len()]);
    for (place, word) in words.iter().enumerate() {
        match word.head {
            Some(head) if word.relation.starts_with("nsubj") => subjects[head] = Some(place),
            Some(head) if word.relation == "conj" => is_coordinated[head] = true,
            _ => {}
        }
    }
    for place in 0..words.len() {
        for at in 0..words[place].features.len() {
            let (name, AGREES) = words[place].features[at] else {
                continue;
            };
            let shares_subject = |it: &Word| {
                it.relation.starts_with("aux") || ["cop", "conj"].contains(&it.relation)
            };
            let above = |&it: &usize| words[it].head.filter(|_| shares_subject(&words[it]));
            let subject = std::iter::successors(Some(place), above).find_map(|it| subjects[it]);
            let own = subject.and_then(|subject| {
                words[subject]
                    .features
                    .iter()
                    .find(|&&(own, _)| own == name)
            });
            let value = match name {
                "Number" if subject.is_some_and(|it| is_coordinated[it]) => "Plur",
                "Number" => own.map_or("Sing", |&(_, value)| value),
                _ => own.map_or("3", |&(_, value)| value),
            };
            words[place].features[at].1 = value;
        }
    }
}
