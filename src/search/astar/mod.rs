//! A*: best first by an edge's score plus an outside estimate, a bound on the rest of its tree.
//!
//! Each word outside the edge counts with the best that it could score in this sentence, which is
//! Matsumoto, Powers and Jarrad's normalisation. The edge's own head counts with the best that it
//! can still score, given the phrase that it now heads.

mod attachments;

use super::{
    Options, Report, Request, Search,
    best_first::{BestFirst, Ranking},
    outside::{Paths, Rewards},
};
use crate::{
    chart::{Edge, Forest, Phase, ScratchVec, Steps},
    model::Grammar,
};
use attachments::Attachments;
use bumpalo::Bump;
use lexhead_preprocess::{draw::Draw, symbols::Label};

/// The bound looks at every pair of leaves, so past this many it leaves the model out.
const MAX_LEAVES: usize = 600;

pub(super) struct Astar {
    search: BestFirst,
    attachments: Attachments,
}

impl Astar {
    pub fn new(options: &Options) -> Self {
        Self {
            search: BestFirst::new(options.refinements),
            attachments: Attachments::default(),
        }
    }

    /// Follows a leaf up through every phrase that it can head, to wherever it can attach.
    fn head<'a>(&mut self, steps: &mut Steps, number: usize, scratch: &'a Bump) -> Head<'a> {
        let complete = self.attachments.best(steps, number, scratch);
        let model = steps.model.data();
        let lexeme = steps.space.leaves[number].lexeme;
        let mut climbs = ScratchVec::new_in(scratch);
        for &child in self.attachments.labels_over(&model.grammar, lexeme.tag) {
            for production in model.grammar.productions_over(child) {
                climbs.extend(
                    model
                        .grammar
                        .production(production)
                        .forms
                        .iter()
                        .map(|&form| {
                            let draw = steps.cache.get(model, Draw::head(form, child, lexeme));
                            (child, production as usize, form, draw)
                        }),
                );
            }
        }
        let last = Label(model.grammar.label_count() as u16 - 1);
        let productions = model.grammar.productions_over(last).end as usize;
        let open = scratch.alloc_slice_fill_copy(productions, f32::NEG_INFINITY);
        let mut has_risen = true;
        while std::mem::take(&mut has_risen) {
            for &(child, production, form, draw) in climbs.iter().rev() {
                open[production] = open[production].max(draw + complete[form.index()]);
                if open[production] > complete[child.index()] {
                    (complete[child.index()], has_risen) = (open[production], true);
                }
            }
        }
        Head { complete, open }
    }
}

impl Search for Astar {
    fn run(&mut self, steps: &mut Steps, request: &Request) -> Report {
        let leaves = 0..steps.space.leaves.len();
        let scratch = request.scratch;
        let bounded = if leaves.len() <= MAX_LEAVES {
            leaves.len()
        } else {
            0
        };
        let heads = scratch.alloc_slice_fill_with(bounded, |leaf| self.head(steps, leaf, scratch));
        let leaf_score = |number: usize| {
            let leaf = &steps.space.leaves[number];
            let to_come = |head: &Head| head.complete[leaf.lexeme.tag.index()];
            leaf.bonus + heads.get(number).map_or(0.0, to_come)
        };
        let estimate = OutsideEstimate {
            paths: Paths::new(&steps.space, leaf_score, scratch),
            rewards: Rewards::new(steps, scratch),
            heads,
        };
        self.search.run(steps, &estimate, leaves, request)
    }

    fn forest(&mut self) -> &mut Forest {
        self.search.forest()
    }
}

/// The most that the draws of a word and its phrases can still add.
struct Head<'a> {
    /// By the label of a complete edge.
    complete: &'a [f32],
    /// By the production of an open edge, with its head draw.
    open: &'a [f32],
}

struct OutsideEstimate<'a> {
    heads: &'a [Head<'a>],
    paths: Paths<'a>,
    rewards: Rewards<&'a Bump>,
}

impl Ranking for OutsideEstimate<'_> {
    const IS_BOUND: bool = true;

    #[inline]
    fn rank(&self, edge: &Edge, grammar: &Grammar) -> f32 {
        let state = &edge.state;
        let head = self
            .heads
            .get(usize::from(state.head))
            .map_or(0.0, |head| match state.phase {
                Phase::Complete => head.complete[state.label.index()],
                _ => head.open[state.production as usize] - edge.head_paid,
            });
        edge.score + head + self.paths.around(edge) + self.rewards.to_come(edge, grammar)
    }

    fn overlap(&self, position: usize) -> f32 {
        self.paths.through(position) + self.rewards.total
    }
}
