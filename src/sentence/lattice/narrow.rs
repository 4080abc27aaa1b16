//! The part of a lattice that goes into one chart.

use super::{Lattice, Link, backward, forward};
use std::{cmp::Reverse, collections::BTreeMap};

/// Words between positions, with no silence.
pub(crate) struct Hypotheses {
    /// Sorted by end, and then from the latest start to the earliest.
    pub links: Vec<Link>,
    /// The last position.
    pub length: usize,
    /// Whether every path of the lattice is among them.
    pub is_whole: bool,
}

impl Lattice {
    /// The `most` words that lie on the best paths by `merit`, with the rest of those paths.
    pub(crate) fn narrowed(&self, most: usize, merit: impl Fn(&Link) -> f64) -> Hypotheses {
        let links = &*self.links;
        let last = self.nodes - 1;
        let before = forward(links, self.nodes, &merit);
        let after = backward(links, self.nodes, &merit);
        let through = |link: &Link| before[link.from].0 + merit(link) + after[link.to].0;
        let mut order: Vec<_> = links.iter().map(through).zip(0..).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut is_kept, mut words) = (vec![false; links.len()], 0);
        for (_, best) in order {
            let mut wanted = Vec::from_iter((words < most).then_some(best));
            while let Some(place) = wanted.pop() {
                if !std::mem::replace(&mut is_kept[place], true) {
                    words += usize::from(links[place].word.is_some());
                    wanted.extend(before[links[place].from].1);
                    wanted.extend(after[links[place].to].1);
                }
            }
        }
        let kept: Vec<_> = links
            .iter()
            .zip(&is_kept)
            .filter_map(|(&link, &is_kept)| is_kept.then_some(link))
            .collect();
        let (links, length) = renumbered(without_silence(&kept, last), self.nodes);
        Hypotheses {
            links,
            length,
            is_whole: kept.len() == self.links.len(),
        }
    }
}

/// Stretches each word over the silences after it and, at the start, before it.
fn without_silence(links: &[Link], last: usize) -> Vec<Link> {
    let leaving = |node: usize| {
        let first = links.partition_point(|link| link.from < node);
        links[first..].iter().take_while(move |it| it.from == node)
    };
    // The nodes that silence leads to and where it can end, with the best score for each.
    let beyond = |node: usize| {
        let mut waiting = BTreeMap::from([(node, 0.0)]);
        let mut reached = Vec::new();
        while let Some((node, score)) = waiting.pop_first() {
            for link in leaving(node).filter(|link| link.word.is_none()) {
                let best = waiting.entry(link.to).or_insert(f64::NEG_INFINITY);
                *best = best.max(score + link.score);
            }
            if node == last || leaving(node).any(|link| link.word.is_some()) {
                reached.push((node, score));
            }
        }
        reached
    };
    let first_words = beyond(0).into_iter().flat_map(|(node, silence)| {
        leaving(node).map(move |&link| Link {
            from: 0,
            score: silence + link.score,
            ..link
        })
    });
    let mut words = Vec::new();
    let mut ends = BTreeMap::new();
    for link in first_words
        .chain(links.iter().copied())
        .filter(|link| link.word.is_some())
    {
        let ends: &mut Vec<_> = ends.entry(link.to).or_insert_with(|| beyond(link.to));
        words.extend(ends.iter().map(|&(to, silence)| Link {
            to,
            score: link.score + silence,
            ..link
        }));
    }
    let key = |link: &Link| (link.from, link.to, link.word);
    words.sort_by(|a, b| key(a).cmp(&key(b)).then(b.score.total_cmp(&a.score)));
    words.dedup_by_key(|link| key(link));
    words
}

/// Drops what the start no longer leads to, and numbers the other nodes without gaps.
fn renumbered(mut links: Vec<Link>, nodes: usize) -> (Vec<Link>, usize) {
    let reached = forward(&links, nodes, |_| 0.0);
    let used: Vec<_> = (0..nodes).filter(|&node| reached[node].0 == 0.0).collect();
    links.retain(|link| reached[link.from].0 == 0.0);
    let position = |node: usize| used.partition_point(|&other| other < node);
    for link in &mut links {
        (link.from, link.to) = (position(link.from), position(link.to));
    }
    links.sort_by_key(|link| (link.to, Reverse(link.from)));
    (links, used.len() - 1)
}
