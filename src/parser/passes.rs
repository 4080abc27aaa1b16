//! What each preset tries, from its tightest search to its loosest.

use crate::{Preset, chart::Floors, model::Tuning, search::Limits};
use std::ops::Range;

/// Where a pass gets its tags and its mask.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Evidence {
    Guide(Floors),
    /// The tagger's best tag, and those within this margin of it.
    Tagger(f32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    pub evidence: Evidence,
    /// Whether the dependency filter is on.
    pub filtered: bool,
    /// Its `combinations` are for each token.
    pub limits: Limits,
}

pub(super) struct Plan {
    pub passes: Vec<Pass>,
    /// A list of trees needs alternatives that the best tree can do without. This pass finds them.
    pub alternatives: Option<Pass>,
    /// Which of the model's guides to use: they are the narrow, the wide and the small one.
    pub guides: Range<usize>,
    /// The most tokens in one chart. Longer sentences are parsed in pieces.
    pub longest: usize,
    /// The most tokens in such a piece.
    pub piece: usize,
    /// How many probabilities to remember.
    pub cache_size: usize,
}

/// About 100 MB of edges.
const MAX_EDGES: usize = 1_500_000;
/// A word's tags, as a share of the probability of its likeliest.
const TAG_FLOOR: f32 = 0.08;

/// The paper's parser, and its retry.
const COLLINS: [Pass; 2] = [
    Pass {
        evidence: Evidence::Tagger(20.0),
        filtered: true,
        limits: Limits {
            width: 7.5,
            capacity: 40,
            slack: -1.0,
            combinations: 30_000,
            edges: MAX_EDGES,
        },
    },
    Pass {
        evidence: Evidence::Tagger(30.0),
        filtered: false,
        limits: Limits {
            width: 14.0,
            capacity: 60,
            slack: 2.0,
            combinations: 30_000,
            edges: MAX_EDGES,
        },
    },
];

impl Plan {
    pub fn is_guided(&self) -> bool {
        !self.guides.is_empty()
    }

    pub fn new(preset: Preset, kbest: usize, guides: usize, tuning: &Tuning) -> Self {
        if preset == Preset::Collins || guides == 0 {
            return Self {
                passes: COLLINS.into(),
                alternatives: None,
                guides: 0..0,
                longest: 120,
                piece: 40,
                cache_size: 1 << 17,
            };
        }
        // `floors` multiplies the tuned floors.
        let guided = |floors: f32, width, capacity| Pass {
            evidence: Evidence::Guide(Floors {
                span: tuning.span_floor * floors,
                head: tuning.head_floor * floors,
                tag: TAG_FLOOR * floors,
            }),
            filtered: false,
            limits: Limits {
                width,
                capacity,
                slack: f32::INFINITY,
                combinations: 10_000,
                edges: MAX_EDGES,
            },
        };
        // The last guided pass is costly, so each preset comes to it by steps.
        let mut passes = match preset {
            Preset::Fast => vec![
                guided(4.0, 5.5, 6),
                guided(1.0, 10.0, 12),
                guided(0.1, 13.0, 16),
            ],
            Preset::Best => vec![guided(0.3, 10.0, 24), guided(0.03, 16.0, 24)],
            _ => vec![guided(1.0, 7.0, 12), guided(0.1, 13.0, 16)],
        };
        passes.push(guided(0.002, 20.0, 16));
        passes.extend(COLLINS);
        Self {
            passes,
            alternatives: (kbest > 1).then(|| guided(0.03, 24.0, 32)),
            guides: match preset {
                Preset::Fast if guides > 2 => 2..3,
                Preset::Best => 0..guides.min(2),
                _ => 0..1,
            },
            longest: 250,
            piece: 60,
            // A guided chart asks for few, and the guide needs the processor's caches.
            cache_size: 1 << 16,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_preset_takes_its_guides_from_those_that_the_model_has() {
        let presets = [Preset::Fast, Preset::Default, Preset::Best, Preset::Collins];
        let chosen = |guides| presets.map(|it| Plan::new(it, 1, guides, &Tuning::default()).guides);
        assert_eq!(chosen(3), [2..3, 0..1, 0..2, 0..0]);
        assert_eq!(chosen(1), [0..1, 0..1, 0..1, 0..0]);
        assert_eq!(chosen(0), [0..0, 0..0, 0..0, 0..0]);
    }
}
