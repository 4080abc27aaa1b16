//! Collins' search: CKY, keeping only the edges whose merit is near the best in their cell.

use super::{Ending, Report, Request, Search};
use crate::{
    chart::{
        Backpointer, Beam, BeamKind, CkyChart, Edge, Forest, Leaf, Merger, Phase, State, Steps,
    },
    model::{Grammar, Model},
};

/// How much wider the beam is over the whole input and over a required bracket.
const WIDENING: f32 = 3.0;

/// How much a cell keeps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// How far below the cell's best merit an edge may lie, in natural logarithms.
    pub width: f32,
    /// The most edges of each phase.
    pub capacity: usize,
    /// A pair is not tried if its two merits and this sum to less than the cell's floor.
    pub slack: f32,
    /// The most joins, and the most edges, for the whole input.
    pub combinations: u64,
    pub edges: usize,
}

impl Limits {
    /// Nothing is dropped.
    pub const NONE: Self = Self {
        width: f32::INFINITY,
        capacity: usize::MAX,
        slack: f32::INFINITY,
        combinations: u64::MAX,
        edges: usize::MAX,
    };
}

pub(crate) struct BeamSearch {
    forest: Forest,
    chart: CkyChart,
    cell: Cell,
    /// By phase.
    beams: [Beam; 3],
}

impl Search for BeamSearch {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Report {
        self.cell.merger.keeps_rivals = request.trees > 1;
        let ending = self.fill(steps, &request.limits);
        Report {
            has_tree: !self.forest.roots.is_empty(),
            ending,
            edges: self.forest.len(),
            tasks: 0,
        }
    }

    fn forest(&mut self) -> &mut Forest {
        &mut self.forest
    }
}

impl BeamSearch {
    pub fn new(kind: BeamKind) -> Self {
        Self {
            forest: Forest::with_capacity(1 << 16),
            chart: CkyChart::default(),
            cell: Cell {
                merger: Merger::new(),
                stages: Vec::new(),
                last_stage: 0,
                best: f32::NEG_INFINITY,
                width: 0.0,
            },
            beams: Phase::ALL.map(|_| Beam::new(kind, 256)),
        }
    }

    /// The CKY loop: a span is filled after all the spans within it.
    fn fill(&mut self, steps: &mut Steps, limits: &Limits) -> Ending {
        let length = steps.space.length;
        let deadline = steps.combinations.saturating_add(limits.combinations);
        self.forest.clear();
        self.chart.reset(length);
        for beam in &mut self.beams {
            beam.capacity = limits.capacity;
        }
        self.cell.width = limits.width;
        let model = steps.model.clone();
        let mut leaves = 0..0;
        for end in 1..=length {
            for start in (0..end).rev() {
                let is_here =
                    |leaf: &&Leaf| (usize::from(leaf.start), usize::from(leaf.end)) == (start, end);
                let later = steps.space.leaves[leaves.end..].iter();
                leaves = leaves.end..leaves.end + later.take_while(is_here).count();
                if leaves.is_empty() && !self.chart.can_join(start, end) {
                    continue;
                }
                self.cell.clear();
                for leaf in leaves.clone() {
                    self.cell
                        .add(steps.seed(leaf as u16), &model.data().grammar);
                }
                self.join_all(steps, start, end, limits.slack);
                self.close(&model, steps, start, end);
                if steps.combinations > deadline || self.forest.size() > limits.edges {
                    return Ending::TooHard;
                }
            }
        }
        for &id in self.chart.complete(0, length) {
            let whole = steps.finish(&self.forest[id], id);
            self.forest
                .roots
                .extend(whole.as_ref().map(Backpointer::from));
        }
        let roots = &mut self.forest.roots;
        roots.sort_unstable_by(|a, b| b.score.total_cmp(&a.score).then(a.source.cmp(&b.source)));
        Ending::Finished
    }

    /// Joins open edges to complete neighbours at every split of the span.
    #[inline(never)]
    fn join_all(&mut self, steps: &mut Steps, start: usize, end: usize, slack: f32) {
        let Self {
            forest,
            chart,
            cell,
            ..
        } = self;
        for phase in [Phase::Right, Phase::Left] {
            for split in chart.splits(start, end, phase) {
                let (opens, modifiers) = match phase {
                    Phase::Right => (
                        chart.edges(start, split, phase),
                        chart.edges(split, end, Phase::Complete),
                    ),
                    _ => (
                        chart.edges(split, end, phase),
                        chart.edges(start, split, Phase::Complete),
                    ),
                };
                // Both lists are best first, so the first hopeless pair ends its loop.
                for &open_id in opens {
                    let open = &forest[open_id];
                    let is_hopeless =
                        |modifier: &Edge, floor| open.merit() + modifier.merit() + slack < floor;
                    if is_hopeless(&forest[modifiers[0]], cell.floor()) {
                        break;
                    }
                    for &modifier_id in modifiers {
                        let modifier = &forest[modifier_id];
                        let floor = cell.floor();
                        if is_hopeless(modifier, floor) {
                            break;
                        }
                        if let Some(edge) = steps.join(open, open_id, modifier, modifier_id, floor)
                        {
                            cell.add(edge, &steps.model.data().grammar);
                        }
                    }
                }
            }
        }
    }

    /// Stops and projects the cell's edges, each once, in an order in which none improves later.
    fn close(&mut self, model: &Model, steps: &mut Steps, start: usize, end: usize) {
        let Self {
            forest,
            chart,
            cell,
            beams,
            ..
        } = self;
        // The root's draws are yet to come, and a required bracket may be unlikely.
        let is_widened = (start, end) == (0, steps.space.length)
            || steps.space.constraints.owed(start as u16, end as u16) != Some(0);
        let width = cell.width;
        if is_widened {
            cell.width = WIDENING * width;
        }
        let grammar = &model.data().grammar;
        let mut stage = 0;
        while stage <= cell.last_stage {
            while let Some(number) = cell.stages.get_mut(stage).and_then(Vec::pop) {
                let edge = *cell.merger.edge(number);
                let phase = edge.state.phase;
                let is_leaf = edge.state.is_leaf();
                if edge.merit() < cell.floor() && !is_leaf {
                    continue;
                }
                let id = cell.merger.commit(number, forest);
                if edge.state.owed == 0 && (phase == Phase::Complete || steps.can_grow(&edge)) {
                    beams[phase as usize].offer(edge.merit(), id);
                }
                match phase {
                    Phase::Complete => {
                        steps.project(&edge, id, cell.floor(), |edge| cell.add(edge, grammar))
                    }
                    _ => steps.stop(&edge, id, |edge| cell.add(edge, grammar)),
                }
            }
            stage += 1;
        }
        chart.fill(start, end, |phase, out| {
            let keeps_leaves = phase == Phase::Complete && end == start + 1;
            beams[phase as usize].drain(
                if keeps_leaves {
                    f32::NEG_INFINITY
                } else {
                    cell.floor()
                },
                out,
            );
        });
        cell.width = width;
    }
}

/// The edges of the span being filled.
struct Cell {
    merger: Merger,
    /// The edges that wait to be stopped or projected.
    stages: Vec<Vec<u32>>,
    last_stage: usize,
    /// The best merit so far.
    best: f32,
    width: f32,
}

impl Cell {
    fn clear(&mut self) {
        self.merger.clear();
        self.last_stage = 0;
        self.best = f32::NEG_INFINITY;
    }

    #[inline]
    fn floor(&self) -> f32 {
        self.best - self.width
    }

    #[inline]
    fn add(&mut self, edge: Edge, grammar: &Grammar) {
        let state = edge.state;
        let merit = edge.merit();
        if merit < self.floor() && !state.is_leaf() {
            return;
        }
        if merit > self.best && state.owed == 0 {
            self.best = merit;
        }
        let Some(number) = self.merger.offer(edge) else {
            return;
        };
        let stage = stage(&state, grammar);
        if stage >= self.stages.len() {
            self.stages.resize_with(stage + 1, Vec::new);
        }
        self.stages[stage].push(number);
        self.last_stage = self.last_stage.max(stage);
    }
}

/// When an edge is stopped or projected: after all those from which its span could make it anew.
///
/// Joined edges come first. Then each level of unary productions has a round of three stages: its
/// complete edges, their projections, and those stopped on the right.
#[inline]
fn stage(state: &State, grammar: &Grammar) -> usize {
    const JOINED_STAGES: usize = 2;
    const STAGES_IN_ROUND: usize = 3;
    let turn = match (state.phase, state.grown) {
        (Phase::Right, true) => return 0,
        (Phase::Left, true) => return 1,
        (Phase::Complete, _) => 0,
        (Phase::Right, false) => 1,
        (Phase::Left, false) => 2,
    };
    let unary_level = match state.is_leaf() {
        true => 0,
        false => usize::from(grammar.traits(state.label).rank),
    };
    JOINED_STAGES + STAGES_IN_ROUND * unary_level + turn
}
