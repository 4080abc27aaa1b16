//! From the scores on a lattice's links to one score for each, on a language model's scale.

use super::graph::Graph;
use crate::{Error, Result};
use hashbrown::{HashMap, HashSet};

/// PocketSphinx divides acoustic scores by the first when it chooses its answer, and by the second
/// when it works out posteriors.
const SPHINX_LM_SCALE: f64 = 9.5;
const SPHINX_POSTERIOR: f64 = 20.0;
/// Its language model has read far more than the parser has, and so counts this many times.
const SPHINX_LM_WEIGHT: f64 = 4.0;
/// Two language models charge for each word, which would favour paths of few words.
const SPHINX_WORD_BONUS: f64 = 1.0;

/// What a lattice's scores are multiplied by, in place of the scales in its header.
///
/// Each is from 0 to 1000.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LatticeScales {
    /// For `a=`. Kaldi's usual one is 0.1.
    pub acoustic: Option<f64>,
    /// For `l=`.
    pub language: Option<f64>,
}

impl LatticeScales {
    /// Fails if a scale is out of range.
    pub fn new(acoustic: Option<f64>, language: Option<f64>) -> Result<Self> {
        let scales = Self { acoustic, language };
        scales.check().map(|()| scales)
    }

    pub(super) fn check(&self) -> Result<()> {
        let mut given = self.acoustic.iter().chain(&self.language);
        given
            .find(|scale| !(0.0..=1000.0).contains(*scale))
            .map_or(Ok(()), |scale| {
                Err(Error::invalid(format!(
                    "a lattice's scale must be from 0 to 1000, not {scale}"
                )))
            })
    }
}

/// The scales in a lattice's header.
#[derive(Default)]
pub(super) struct Header {
    pub acscale: Option<f64>,
    pub lmscale: Option<f64>,
    pub prscale: Option<f64>,
    /// A natural logarithm, whatever the `base`, since HTK adds it to converted scores.
    pub wdpenalty: Option<f64>,
}

/// The scores of one link. All but the posterior are natural logarithms.
pub(super) struct Scores {
    pub acoustic: f64,
    pub language: Option<f64>,
    pub pronunciation: f64,
    pub posterior: Option<f64>,
}

/// Gives the graph's links their scores, and its words their penalty.
pub(super) fn weigh(graph: &mut Graph, scores: &[Scores], header: &Header, asked: LatticeScales) {
    let has_only_posteriors = !scores.is_empty()
        && (header.acscale, header.lmscale) == (None, None)
        && scores
            .iter()
            .all(|link| link.language.is_none() && link.posterior.is_some());
    if has_only_posteriors {
        return weigh_posteriors(graph, scores, asked);
    }
    let divisor = header.lmscale.filter(|&scale| scale > 1e-6).unwrap_or(1.0);
    let scale = |given: Option<f64>| given.unwrap_or(1.0) / divisor;
    let acoustic = asked.acoustic.unwrap_or(scale(header.acscale));
    let language = asked.language.unwrap_or(scale(header.lmscale));
    for (link, own) in graph.links.iter_mut().zip(scores) {
        link.score = acoustic * own.acoustic
            + language * own.language.unwrap_or(0.0)
            + scale(header.prscale) * own.pronunciation;
    }
    graph.word_penalty = header.wdpenalty.unwrap_or(0.0) / divisor;
}

/// PocketSphinx writes no language scores, but its posteriors hold them. Along a path, each link's
/// share of what leaves its node multiplies up to the path's probability.
fn weigh_posteriors(graph: &mut Graph, scores: &[Scores], asked: LatticeScales) {
    let posterior = |own: &Scores| own.posterior.unwrap_or(0.0).max(f64::MIN_POSITIVE);
    let mut leaving = HashMap::<usize, f64>::new();
    for (link, own) in graph.links.iter().zip(scores) {
        *leaving.entry(link.from).or_default() += posterior(own);
    }
    let entered: HashSet<usize> = graph.links.iter().map(|link| link.to).collect();
    // A program that never asked for the posteriors writes a number that is none.
    let from_start: f64 = leaving
        .iter()
        .filter(|(node, _)| !entered.contains(*node))
        .map(|(_, flow)| flow)
        .sum();
    let are_real = (0.9..1.1).contains(&from_start) && leaving.values().all(|&flow| flow < 1.1);
    let acoustic = asked.acoustic.unwrap_or(1.0 / SPHINX_LM_SCALE);
    let language = asked.language.unwrap_or(1.0);
    for (link, own) in graph.links.iter_mut().zip(scores) {
        let share = (posterior(own) / leaving[&link.from]).ln();
        link.score = if are_real {
            SPHINX_LM_WEIGHT
                * (acoustic * own.acoustic + language * (share - own.acoustic / SPHINX_POSTERIOR))
        } else {
            acoustic * own.acoustic
        };
    }
    graph.word_penalty = if are_real {
        SPHINX_LM_WEIGHT * SPHINX_WORD_BONUS
    } else {
        0.0
    };
}
