//! Word lattices, as speech recognisers give them.

mod narrow;

pub(crate) use narrow::Hypotheses;

use std::sync::Arc;

/// Competing words with their scores. It is cheap to clone.
///
/// A [`Reader`](crate::input::Reader) of [`Format::Lattice`](crate::input::Format::Lattice) puts
/// one in each sentence, and the parser then chooses the words together with the tree.
#[derive(Clone, Debug, PartialEq)]
pub struct Lattice {
    /// Sorted by `from`. They lead from node 0 to the last, each to a higher number.
    links: Arc<[Link]>,
    nodes: usize,
    words: Arc<[String]>,
}

// No score is NaN.
impl Eq for Lattice {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    /// `None` for silence.
    pub word: Option<usize>,
    /// A natural logarithm. Those of a path add up to how far it lies below the best path.
    pub score: f64,
}

/// For each node, the score of the best path to it and that path's link at this node.
type Best = Vec<(f64, Option<usize>)>;

impl Lattice {
    /// The links must lead to higher numbers, and every node must lie on a path.
    pub(crate) fn new(mut links: Vec<Link>, nodes: usize, words: Vec<String>) -> Self {
        links.sort_by_key(|link| link.from);
        let best = forward(&links, nodes, |link| link.score);
        for link in &mut links {
            link.score = (best[link.from].0 + link.score - best[link.to].0).min(0.0);
        }
        Self {
            links: links.into(),
            nodes,
            words: words.into(),
        }
    }

    /// The words of the path that the recogniser scores highest.
    pub fn best_path(&self) -> Vec<&str> {
        let best = forward(&self.links, self.nodes, |link| link.score);
        let into = |node: usize| best[node].1.map(|link| &self.links[link]);
        let mut words: Vec<_> = std::iter::successors(into(self.nodes - 1), |link| into(link.from))
            .filter_map(|link| Some(self.words[link.word?].as_str()))
            .collect();
        words.reverse();
        words
    }

    /// Each word, once.
    pub fn words(&self) -> &[String] {
        &self.words
    }
}

fn forward(links: &[Link], nodes: usize, score: impl Fn(&Link) -> f64) -> Best {
    let steps = links.iter().enumerate();
    sweep(
        nodes,
        0,
        steps.map(|(place, it)| (place, it.from, it.to, score(it))),
    )
}

fn backward(links: &[Link], nodes: usize, score: impl Fn(&Link) -> f64) -> Best {
    let steps = links.iter().enumerate().rev();
    sweep(
        nodes,
        nodes - 1,
        steps.map(|(place, it)| (place, it.to, it.from, score(it))),
    )
}

fn sweep(
    nodes: usize,
    first: usize,
    steps: impl Iterator<Item = (usize, usize, usize, f64)>,
) -> Best {
    let mut best = vec![(f64::NEG_INFINITY, None); nodes];
    best[first].0 = 0.0;
    for (link, from, to, score) in steps {
        if best[from].0 + score > best[to].0 {
            best[to] = (best[from].0 + score, Some(link));
        }
    }
    best
}
