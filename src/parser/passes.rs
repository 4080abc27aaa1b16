//! What each preset tries, from its tightest search to its loosest.

use crate::{Preset, chart::Floors, model::Tuning, search::Limits};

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
    /// How many of the model's guides to use.
    pub guides: usize,
    /// The most tokens in one chart. Longer sentences are parsed in pieces.
    pub longest: usize,
    /// How many probabilities to remember.
    pub cache_size: usize,
}

/// About 100 MB of edges.
const MAX_EDGES: usize = 1_500_000;

impl Plan {
    pub fn new(preset: Preset, kbest: usize, guides: usize, tuning: &Tuning) -> Self {
        if preset == Preset::Collins || guides == 0 {
            return Self {
                passes: collins().into(),
                guides: 0,
                longest: 120,
                cache_size: knob!("CACHE", 1 << 17),
            };
        }
        let (looseness, width): (f32, f32) = match preset {
            Preset::Fast => (knob!("LOOSE", 4.0), knob!("GW", 6.0)),
            Preset::Best => (knob!("LOOSE", 0.3), knob!("GW", 12.0)),
            _ => (knob!("LOOSE", 1.0), knob!("GW", 7.0)),
        };
        // A list of trees needs alternatives that the best tree can do without.
        let (looseness, width) = match kbest {
            1 => (looseness, width),
            _ => (
                looseness.min(knob!("KLOOSE", 0.04)),
                width.max(knob!("KW", 24.0)),
            ),
        };
        let guided = |looseness: f32, width: f32| Pass {
            evidence: Evidence::Guide(Floors {
                span: tuning.span_floor * looseness,
                head: tuning.head_floor * looseness,
                tag: (knob!("TF", 0.08f32) * looseness).min(0.3),
            }),
            filtered: false,
            limits: limits(width, knob!("GCAP", 64), f32::INFINITY),
        };
        let passes = [
            guided(looseness, width),
            guided(looseness * knob!("R1", 0.1), width + 6.0),
            guided(looseness.min(1.0) * 0.002, width + 12.0),
        ];
        Self {
            passes: passes.into_iter().chain(collins()).collect(),
            guides: if preset == Preset::Best { guides } else { 1 },
            longest: 250,
            // A guided chart asks for few, and the guide needs the processor's caches.
            cache_size: knob!("CACHE", 1 << 16),
        }
    }
}

fn collins() -> [Pass; 2] {
    let pass = |margin, filtered, limits| Pass {
        evidence: Evidence::Tagger(margin),
        filtered,
        limits,
    };
    [
        pass(
            knob!("MARGIN", 20.0),
            knob!("FILTER", true),
            limits(knob!("W", 7.5), knob!("CAP", 40), knob!("SLACK", -1.0)),
        ),
        pass(30.0, false, limits(14.0, 60, 6.0)),
    ]
}

fn limits(width: f32, capacity: usize, slack: f32) -> Limits {
    Limits {
        width,
        capacity,
        slack,
        combinations: knob!("BUDGET", 50_000),
        edges: MAX_EDGES,
    }
}
