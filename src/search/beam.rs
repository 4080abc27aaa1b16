//! Collins' search: fill the chart cell by cell, and keep only the edges near each cell's best.

use crate::chart::{
    Backpointer, Beam, BeamKind, CkyChart, Edge, EdgeId, Forest, Merger, Phase, Steps,
};
use crate::model::{Grammar, Model};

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
    pub forest: Forest,
    pub chart: CkyChart,
    /// The finished edges, best first.
    pub roots: Vec<Backpointer>,
    cell: Cell,
    beams: [Beam; 3],
}

impl BeamSearch {
    /// With `keeps_rivals` the forest holds enough for k-best lists.
    pub fn new(kind: BeamKind, keeps_rivals: bool) -> Self {
        let mut merger = Merger::new();
        merger.keeps_rivals = keeps_rivals;
        Self {
            forest: Forest::with_capacity(1 << 16),
            chart: CkyChart::default(),
            roots: Vec::new(),
            cell: Cell {
                merger,
                stages: Vec::new(),
                last_stage: 0,
                best: f32::NEG_INFINITY,
                width: 0.0,
            },
            beams: Phase::ALL.map(|_| Beam::new(kind, 256)),
        }
    }

    /// Fills the chart. Returns false if the limits on work ended that early.
    pub fn run(&mut self, steps: &mut Steps, limits: &Limits) -> bool {
        let (length, budget) = (
            steps.space.length,
            steps.combinations.saturating_add(limits.combinations),
        );
        self.forest.clear();
        self.roots.clear();
        self.chart.reset(length);
        self.beams
            .iter_mut()
            .for_each(|beam| beam.capacity = limits.capacity);
        self.cell.width = limits.width;
        let (model, mut next_leaf) = (steps.model.clone(), 0);
        for end in 1..=length {
            for start in (0..end).rev() {
                let is_here = |leaf: &&crate::chart::Leaf| {
                    (usize::from(leaf.start), usize::from(leaf.end)) == (start, end)
                };
                let leaves = next_leaf
                    ..next_leaf
                        + steps.space.leaves[next_leaf..]
                            .iter()
                            .take_while(is_here)
                            .count();
                next_leaf = leaves.end;
                if leaves.is_empty() && !self.chart.can_join(start, end) {
                    continue;
                }
                self.cell.clear();
                for leaf in leaves {
                    self.cell
                        .add(steps.seed(leaf as u16), &steps.model.data().grammar);
                }
                self.join_all(steps, start, end, limits.slack);
                self.close(&model, steps, start, end);
                if steps.combinations > budget || self.forest.size() > limits.edges {
                    return false;
                }
            }
        }
        for &id in self.chart.complete(0, length) {
            self.roots.extend(
                steps
                    .finish(&self.forest[id], id)
                    .as_ref()
                    .map(Backpointer::from),
            );
        }
        (self.roots)
            .sort_unstable_by(|a, b| b.score.total_cmp(&a.score).then(a.source.cmp(&b.source)));
        true
    }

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
                        let (modifier, floor) = (&forest[modifier_id], cell.floor());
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
        let keeps_all = (start, end) == (0, steps.space.length)
            || steps.space.constraints.owed(start as u16, end as u16) != Some(0);
        let width = cell.width;
        if keeps_all {
            cell.width = 3.0 * width;
        }
        let grammar = &model.data().grammar;
        let mut stage = 0;
        while stage <= cell.last_stage {
            while let Some(number) = cell.stages.get_mut(stage).and_then(Vec::pop) {
                let edge = *cell.merger.edge(number);
                let (phase, is_leaf) = (edge.state.phase, edge.state.is_leaf());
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

    /// Complete edges that cover the input from left to right: few, and likely.
    /// A position that no edge leaves is passed over.
    pub fn fragments(&self, length: usize) -> Vec<EdgeId> {
        const FRAGMENT_COST: f32 = 5.0;
        const GAP_COST: f32 = 1000.0;
        let mut best = vec![(0.0, 0, None); length + 1];
        for end in 1..=length {
            best[end] = (best[end - 1].0 - GAP_COST, end - 1, None);
            for start in 0..end {
                if let Some(&id) = self.chart.complete(start, end).first() {
                    let score = best[start].0 + self.forest[id].merit() - FRAGMENT_COST;
                    if score > best[end].0 {
                        best[end] = (score, start, Some(id));
                    }
                }
            }
        }
        let ends = std::iter::successors(Some(length), |&end| (end > 0).then(|| best[end].1));
        let mut fragments: Vec<_> = ends.filter_map(|end| best[end].2).collect();
        fragments.reverse();
        fragments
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
        let (state, merit) = (edge.state, edge.merit());
        if merit < self.floor() && !state.is_leaf() {
            return;
        }
        if merit > self.best && state.owed == 0 {
            self.best = merit;
        }
        let Some(number) = self.merger.offer(edge) else {
            return;
        };
        // Joined edges come first. Then, rank by rank: complete, projected, stopped on the right.
        let stage = match (state.phase, state.grown) {
            (Phase::Right, true) => 0,
            (Phase::Left, true) => 1,
            (phase, _) => {
                let rank = if state.is_leaf() {
                    0
                } else {
                    usize::from(grammar.traits(state.label).rank)
                };
                2 + 3 * rank + (phase as usize + 1) % 3
            }
        };
        if stage >= self.stages.len() {
            self.stages.resize_with(stage + 1, Vec::new);
        }
        self.stages[stage].push(number);
        self.last_stage = self.last_stage.max(stage);
    }
}
