//! The stapler: joins the retrieved elementary trees in every way that their kinds and features
//! allow, and lets the Collins model choose.
//!
//! Once a word's tree is known, the model draws its two sides independently. So each side grows by
//! itself, as in Eisner's algorithm, and attachments are packed, never listed.

use super::{
    bound::Phrase,
    build::Placed,
    graph::{Derivations, Graph, NONE, Way},
    half::{Half, Holds, Job, Leaf},
    supertag::{LEFT, RIGHT},
};
use std::ops::Range;

/// A leaf with both sides finished.
#[derive(Clone, Copy)]
struct Whole {
    leaf: u32,
    start: u32,
    node: u32,
    holds: Holds,
}

/// What a way notes: in its two lowest bits the kind of step, and above them a position or a leaf.
const OPENS: u32 = LEFT as u32;
const CLOSES: u32 = RIGHT as u32;
const ANCHORS: u32 = 2;

#[derive(Default)]
pub(super) struct Stapler {
    graph: Graph,
    /// The halves that wait to be grown, with their nodes, sorted by key.
    agenda: Vec<(u64, Half, u32)>,
    /// The finished left halves, and which are each leaf's.
    lefts: Vec<(Half, u32)>,
    lefts_of: Vec<Range<usize>>,
    /// The open right halves, and the wholes that wait for a head on their right.
    opens: Vec<(Half, u32)>,
    wholes: Vec<Whole>,
    /// For each position, where those that end before it stop in the two lists above.
    ends: Vec<(usize, usize)>,
    goal: Option<u32>,
    derivations: Derivations,
    /// The attachments tried so far.
    pub combinations: u64,
}

impl Stapler {
    /// Returns whether there is a tree, or `None` if that takes more than `budget` attachments.
    pub fn run(&mut self, job: &mut Job, keeps_rivals: bool, budget: u64) -> Option<bool> {
        self.graph.reset(keeps_rivals);
        self.lefts.clear();
        self.lefts_of.clear();
        self.opens.clear();
        self.wholes.clear();
        self.ends.clear();
        self.ends.extend([(0, 0); 2]);
        self.goal = None;
        let (budget, mut first) = (self.combinations.saturating_add(budget), 0);
        for own in job.leaves.chunk_by(|a, b| a.word == b.word) {
            let leaves = first..first + own.len() as u32;
            first = leaves.end;
            leaves.clone().for_each(|leaf| self.grow_left(job, leaf));
            for leaf in leaves {
                if !self.lefts_of[leaf as usize].is_empty() {
                    self.offer(RIGHT, job.seed(leaf, RIGHT), Way::START);
                }
            }
            self.grow_right(job, first as usize == job.leaves.len());
            self.ends.push((self.opens.len(), self.wholes.len()));
            if self.combinations > budget {
                return None;
            }
        }
        self.derivations.start(self.goal.unwrap_or(NONE));
        Some(self.goal.is_some())
    }

    #[inline]
    fn opens_ending_at(&self, position: u32) -> Range<usize> {
        self.ends[position as usize].0..self.ends[position as usize + 1].0
    }

    #[inline]
    fn wholes_ending_at(&self, position: u32) -> Range<usize> {
        self.ends[position as usize].1..self.ends[position as usize + 1].1
    }

    #[inline(always)]
    fn offer(&mut self, side: usize, half: Half, way: Way) {
        let key = half.key(side);
        let place = self.agenda.iter().rposition(|waiting| waiting.0 <= key);
        match place.map(|place| &self.agenda[place]) {
            Some(&(found, _, node)) if found == key => self.graph.offer(node, way),
            _ => {
                let entry = (key, half, self.graph.add(way));
                self.agenda
                    .insert(place.map_or(0, |place| place + 1), entry);
            }
        }
    }

    /// Finds every left half of a leaf.
    fn grow_left(&mut self, job: &mut Job, number: u32) {
        let (first, leaf) = (self.lefts.len(), job.leaf(number));
        let way = Way::after(NONE, job.spine_score(leaf), number << 2 | ANCHORS);
        self.offer(LEFT, job.seed(number, LEFT), way);
        while let Some((_, half, node)) = self.agenda.pop() {
            let Some(phrase) = job.phrase(&half) else {
                let fits = match leaf.side.map(usize::from) {
                    None => half.edge == 0,
                    Some(LEFT) => true,
                    Some(_) => !self.opens_ending_at(half.edge).is_empty(),
                };
                if fits {
                    self.lefts.push((half, node));
                }
                continue;
            };
            for place in self.wholes_ending_at(half.edge) {
                let whole = self.wholes[place];
                self.attach(job, LEFT, (half, node), whole, whole.start);
            }
            self.stop(job, LEFT, phrase, (half, node));
        }
        self.lefts_of.push(first..self.lefts.len());
    }

    /// Finds every right half that ends at the present word, from the nearest head to the furthest.
    fn grow_right(&mut self, job: &mut Job, is_last: bool) {
        while let Some((_, half, node)) = self.agenda.pop() {
            if let Some(phrase) = job.phrase(&half) {
                self.opens.push((half, node));
                self.stop(job, RIGHT, phrase, (half, node));
            } else if is_last || job.leaf(half.leaf).side.is_some() {
                for place in self.lefts_of[half.leaf as usize].clone() {
                    self.complete(job, self.lefts[place], (half, node));
                }
            }
        }
    }

    /// Puts the two halves of a leaf together, and hands the whole to the side where its head is.
    #[inline(always)]
    fn complete(&mut self, job: &mut Job, left: (Half, u32), right: (Half, u32)) {
        let leaf = job.leaf(left.0.leaf);
        let mut way = self.graph.pair(left.1, right.1, 0.0);
        let Some(side) = leaf.side else {
            way.score += job.top_score(leaf);
            return match self.goal {
                Some(goal) => self.graph.offer(goal, way),
                None => self.goal = Some(self.graph.add(way)),
            };
        };
        let whole = Whole {
            leaf: left.0.leaf,
            start: left.0.edge,
            node: self.graph.add(way),
            holds: left.0.holds.with(right.0.holds),
        };
        if usize::from(side) == LEFT {
            return self.wholes.push(whole);
        }
        for place in self.opens_ending_at(whole.start) {
            self.attach(job, RIGHT, self.opens[place], whole, right.0.edge);
        }
    }

    /// Joins a whole to a half, which then reaches to `edge`.
    #[inline(always)]
    fn attach(
        &mut self,
        job: &mut Job,
        side: usize,
        (half, node): (Half, u32),
        whole: Whole,
        edge: u32,
    ) {
        self.combinations += 1;
        if let Some((mut grown, log_prob)) = job.attach(side, &half, whole.leaf, whole.holds) {
            grown.edge = edge;
            self.offer(side, grown, self.graph.pair(node, whole.node, log_prob));
        }
    }

    #[inline(always)]
    fn stop(&mut self, job: &mut Job, side: usize, phrase: &Phrase, (half, node): (Half, u32)) {
        if let Some((above, log_prob)) = job.stop(side, phrase, &half) {
            let (score, note) = (
                self.graph.score(node) + log_prob,
                half.edge << 2 | side as u32,
            );
            self.offer(side, above, Way::after(node, score, note));
        }
    }

    /// Puts the next best analysis in `words`, and returns its log probability.
    pub fn next(&mut self, leaves: &[Leaf], words: &mut Vec<Placed>) -> Option<f32> {
        let (score, steps) = self.derivations.next(&self.graph)?;
        words.clear();
        words.resize(leaves.last()?.word as usize + 1, Placed::default());
        for (_, Way { note, .. }) in steps {
            let number = (note >> 2) as usize;
            match note & 3 {
                OPENS => words[number].opens += 1,
                CLOSES => words[number - 1].closes += 1,
                ANCHORS => words[leaves[number].word as usize].spine = leaves[number].spine,
                _ => {}
            }
        }
        Some(score)
    }
}
