//! A sentence through the transducer.
//!
//! Only the likeliest few states are followed from each word, so the time depends on the length of
//! the sentence and not on the number of patterns.

pub(super) mod graph;
pub(super) mod tag_candidates;

use super::index::{
    supertag::Slot,
    transducer::{END, START, STOP, Transducer, bit, score},
    vocabulary::Vocabulary,
};
use graph::{Backpointer, Derivations, Graph, NONE};
use tag_candidates::TagCandidates;

/// How many paths to follow.
#[derive(Clone, Copy)]
pub(super) struct Breadth {
    /// How far below the best a path may score, in natural logarithms.
    pub width: f32,
    pub states: usize,
    /// Whether paths that meet are all remembered.
    pub keeps_rivals: bool,
}

impl Breadth {
    /// Enough to find the best path, as a rule.
    pub const BEST: Self = Self {
        width: 4.0,
        states: 4,
        keeps_rivals: false,
    };
    /// Enough for a long list of paths.
    pub const MANY: Self = Self {
        width: 14.0,
        states: 128,
        keeps_rivals: true,
    };
    /// Enough for the stapler or the chart to choose from.
    pub const SEVERAL: Self = Self {
        width: 5.0,
        states: 8,
        keeps_rivals: true,
    };
}

/// Each word has two layers of nodes: the states that it is read from, and those that it leads to.
/// The way into one of the latter notes the supertag.
pub(super) struct Lookup {
    graph: Graph,
    /// The state of each node.
    states: Vec<u32>,
    /// For each state, its latest node, or any other.
    nodes: Vec<u32>,
    /// Where each word's second layer ends.
    ends: Vec<u32>,
    active: Vec<(f32, u32)>,
    /// For each supertag, the last word that favoured it, and that word's score for it.
    favour: Vec<(u64, f32)>,
    regrets: Vec<f32>,
    paths: Derivations,
    goal: u32,
}

impl Lookup {
    pub fn new(transducer: Transducer, supertags: usize) -> Self {
        Self {
            graph: Graph::default(),
            states: Vec::new(),
            nodes: vec![0; transducer.states.len()],
            ends: Vec::new(),
            active: Vec::new(),
            favour: vec![(0, f32::NEG_INFINITY); supertags],
            regrets: Vec::new(),
            paths: Derivations::default(),
            goal: NONE,
        }
    }

    /// The score of the best path, if any reaches the end.
    pub fn run(
        &mut self,
        transducer: Transducer,
        vocabulary: &Vocabulary,
        words: &TagCandidates,
        breadth: Breadth,
    ) -> Option<f32> {
        self.graph.reset(breadth.keeps_rivals);
        self.states.clear();
        self.ends.clear();
        self.reach(START, 0, Backpointer::START);
        self.active.clear();
        self.active.push((0.0, 0));
        for (place, &word) in words.keys.iter().enumerate() {
            let sources = self.graph.len();
            self.skip(transducer, words.set(place)?, breadth.width);
            let targets = self.graph.len();
            vocabulary.top_supertags(word, |supertag, score| {
                if let Some(favour) = self.favour.get_mut(supertag as usize) {
                    *favour = (word, score);
                }
            });
            let floor = self.read(transducer, words, place, sources, breadth.width);

            self.ends.push(self.graph.len());
            self.active.clear();
            let reached = (targets..self.graph.len()).map(|node| (self.graph.score(node), node));
            self.active
                .extend(reached.filter(|&(score, _)| score >= floor));
            self.active.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            self.active.truncate(breadth.states);
            self.active.first()?;
        }
        self.goal = self.graph.len();
        self.skip(transducer, STOP, f32::INFINITY);
        (self.goal < self.graph.len()).then(|| self.graph.score(self.goal))
    }

    /// Adds a way into a state, in the layer that begins at node `layer`.
    #[inline(always)]
    fn reach(&mut self, state: u32, layer: u32, way: Backpointer) {
        let node = &mut self.nodes[state as usize];
        if *node >= layer && self.states.get(*node as usize) == Some(&state) {
            self.graph.offer(*node, way);
        } else {
            *node = self.graph.add(way);
            self.states.push(state);
        }
    }

    /// Goes on from the active states, past absent modifiers, to those that read one of `tags`.
    fn skip(&mut self, transducer: Transducer, tags: u64, width: f32) {
        let layer = self.graph.len();
        let mut floor = f32::NEG_INFINITY;
        for place in 0..self.active.len() {
            let (mut total, node) = self.active[place];
            let mut number = self.states[node as usize];
            loop {
                let state = transducer.state(number);
                if state.reach & tags == 0 || total < floor {
                    break;
                }
                if state.tags & tags != 0 || number == END {
                    self.reach(number, layer, Backpointer::after(node, total, NONE));
                    floor = floor.max(total - width);
                }
                if state.skip == number {
                    break;
                }
                (number, total) = (state.skip, total + score(state.skip_cost));
            }
        }
    }

    /// Takes the arcs for one word from the nodes since `sources`. Returns the least score to keep.
    fn read(
        &mut self,
        transducer: Transducer,
        words: &TagCandidates,
        place: usize,
        sources: u32,
        width: f32,
    ) -> f32 {
        let layer = self.graph.len();
        let mut floor = f32::NEG_INFINITY;
        let word = words.keys[place];
        let next = words.set(place + 1).unwrap_or(STOP);
        for choice in words.choices(place) {
            let bit = bit(choice.tag);
            for node in sources..layer {
                let state = transducer.state(self.states[node as usize]);
                let before = self.graph.score(node);
                if state.tags & bit == 0 || before + choice.best < floor {
                    continue;
                }
                for arc in transducer.arcs(state, bit) {
                    let taken = before + score(arc.cost);
                    if taken + choice.best < floor {
                        break;
                    }
                    let (favourer, favour) = self.favour[arc.supertag as usize];
                    let total = taken
                        + if favourer == word {
                            favour
                        } else {
                            choice.others
                        };
                    if total >= floor
                        && arc.tag == choice.tag
                        && transducer.state(arc.target).reach & next != 0
                    {
                        self.reach(
                            arc.target,
                            layer,
                            Backpointer::after(node, total, arc.supertag),
                        );
                        floor = floor.max(total - width);
                    }
                }
            }
        }
        floor
    }

    /// Makes the best path the next.
    pub fn rewind(&mut self) {
        self.paths.start(self.goal);
    }

    /// Puts the next best almost parse in `slots`, and returns its score.
    pub fn next(&mut self, transducer: Transducer, slots: &mut Vec<Slot>) -> Option<f32> {
        let (score, steps) = self.paths.next(&self.graph)?;
        let depth = |node: u32| transducer.state(self.states[node as usize]).depth;
        slots.clear();
        // The steps run backwards, and alternate between the two layers.
        for &[(next, _), (target, way)] in steps.as_chunks().0.iter().rev().skip(1) {
            slots.push(Slot {
                supertag: way.note,
                opens: depth(target).saturating_sub(depth(way.parts[0])),
                closes: depth(target).saturating_sub(depth(next)),
            });
        }
        Some(score)
    }

    /// Adds the place and supertag of each arc on a path within `width` of the best, from the last
    /// word to the first. A pair may come more than once.
    pub fn retrieve(&mut self, width: f32, retrieved: &mut Vec<(usize, u32)>) {
        // A node's regret is how much worse than the best path the best one through it is.
        self.regrets.clear();
        self.regrets.resize(self.goal as usize, f32::INFINITY);
        self.regrets.push(0.0);
        let mut place = self.ends.len();
        for node in (1..=self.goal).rev() {
            place -= usize::from(place > 0 && node < self.ends[place - 1]);
            let regret = self.regrets[node as usize];
            if regret > width {
                continue;
            }
            for way in self.graph.ways(node) {
                let regret = regret + (self.graph.score(node) - way.score);
                let earlier = &mut self.regrets[way.parts[0] as usize];
                *earlier = earlier.min(regret);
                if regret <= width && way.note != NONE {
                    retrieved.push((place, way.note));
                }
            }
        }
    }
}
