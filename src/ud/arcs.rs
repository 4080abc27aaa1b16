//! Heads and relations.
//!
//! Each phrase gets a head child, and each other child depends on that one's word, unless its rule
//! names another. A phrase that has moved counts where its trace is.

use super::Word;
use crate::{Language, language::dependencies::UdRules, query::Probe};
use lexhead_preprocess::{coindex::Placed, rules::split_index};

pub(super) fn find(
    language: Language,
    rules: &UdRules,
    nodes: &[Placed],
    probe: &mut Probe,
) -> Vec<Word> {
    let label = |node: usize| language.rules.category(nodes[node].tree.label());
    let fillers = fillers(rules, nodes, probe);
    let mut has_moved = vec![false; nodes.len()];
    for &filler in fillers.iter().flatten() {
        has_moved[filler] = true;
    }

    // From the leaves up: the children that bring a word, and the leaf or trace that heads each node.
    let mut children = vec![Vec::new(); nodes.len()];
    let mut heads = vec![None; nodes.len()];
    for (node, own) in nodes.iter().enumerate().rev() {
        children[node].reverse();
        let candidates = &children[node];
        let mut chosen = rules.heads.of(label(node)).iter().map(|rule| {
            let mut fitting = candidates
                .iter()
                .filter(|&&it| probe.test(rule.pattern, it).is_some());
            if rule.value == "first" {
                fitting.next()
            } else {
                fitting.next_back()
            }
        });
        let head = if candidates.len() > 1 {
            chosen.find_map(|it| it)
        } else {
            None
        };
        if let Some(&head) = head.or(candidates.first()) {
            probe.set_head(node, head);
            heads[node] = heads[head];
        } else if fillers[node].is_some() || (own.tree.is_leaf() && !own.words.is_empty()) {
            heads[node] = Some(node);
        }
        if let Some(parent) = own
            .parent
            .filter(|_| heads[node].is_some() && !has_moved[node])
        {
            children[parent].push(node);
        }
    }
    let word_of = |node: usize| {
        let chain = std::iter::successors(heads[node], |&it| heads[fillers[it]?]);
        let leaf = chain
            .take(nodes.len())
            .last()
            .filter(|&it| fillers[it].is_none())?;
        Some(nodes[leaf].words.start)
    };

    let mut words = vec![Word::default(); nodes[0].words.len()];
    for (parent, children) in children.iter().enumerate() {
        for &child in children.iter().filter(|&&it| heads[it] != heads[parent]) {
            let Some(word) = word_of(child) else { continue };
            let mut links = rules.links.of(label(parent)).iter();
            let link = links.find_map(|rule| Some((rule.value, probe.test(rule.pattern, child)?)));
            let (relation, named) = link.unwrap_or(("dep", None));
            let governor = named.and_then(word_of).filter(|&it| it != word);
            (words[word].head, words[word].relation) = (governor.or(word_of(parent)), relation);
        }
    }
    make_a_tree(&mut words, word_of(0).unwrap_or(0));
    words
}

/// For the first trace of each phrase that the rules let move: that phrase.
fn fillers(rules: &UdRules, nodes: &[Placed], probe: &mut Probe) -> Vec<Option<usize>> {
    let (mut fillers, mut is_taken) = (vec![None; nodes.len()], vec![false; nodes.len()]);
    for (trace, filler) in nodes
        .iter()
        .enumerate()
        .filter_map(|(at, it)| Some((at, it.antecedent?)))
    {
        let holds_trace =
            std::iter::successors(Some(trace), |&it| nodes[it].parent).any(|it| it == filler);
        let kind = nodes[trace].tree.words().last().unwrap_or("");
        let mut own_rules = rules.moves.of(split_index(kind).0).iter();
        if !(nodes[filler].words.is_empty() || holds_trace || is_taken[filler])
            && own_rules.any(|rule| probe.test(rule.pattern, filler).is_some())
        {
            (fillers[trace], is_taken[filler]) = (Some(filler), true);
        }
    }
    fillers
}

/// Whatever the rules did, every word must lead to the one root.
fn make_a_tree(words: &mut [Word], root: usize) {
    let Some(own) = words.get_mut(root) else {
        return;
    };
    (own.head, own.relation) = (None, "root");
    // For each word, the first word whose way up passed it.
    let mut visitors = vec![None; words.len()];
    visitors[root] = Some(root);
    for start in (0..words.len()).filter(|&it| it != root) {
        let mut word = start;
        while visitors[word].is_none() {
            visitors[word] = Some(start);
            if words[word]
                .head
                .is_none_or(|head| visitors[head] == Some(start))
            {
                words[word].head = Some(root);
                if words[word].relation.is_empty() {
                    words[word].relation = "dep";
                }
            }
            word = words[word].head.unwrap_or(root);
        }
    }
}
