//! The stapler: joins the retrieved elementary trees in every way that their kinds and features
//! allow, and lets the Collins model choose.
//!
//! Once a word's tree is known, the model draws its two sides independently. So each side grows by
//! itself, as in Eisner's algorithm, and attachments are packed, never listed.

use super::{
    bound::{Bound, Phrase},
    build::Placed,
    features::Features,
    graph::{Derivations, Graph, NONE, Way},
    supertag::{LEFT, RIGHT},
};
use crate::model::{Parts, Probabilities};
use lexhead_preprocess::{
    draw::Draw,
    symbols::{Frame, Label, Lexeme, Previous, Side, Subcat},
};
use std::ops::Range;

/// A word with one of its elementary trees.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub word: usize,
    pub lexeme: Lexeme,
    pub spine: u32,
    /// The side of its head that it lies on; `None` for the head of the sentence.
    pub side: Option<usize>,
    /// The phrase that it was taught to modify; `None` if it is substituted.
    pub host: Option<Label>,
    /// The only word, and the only one of its phrases, that it may be attached to.
    pub head: Option<usize>,
    pub level: Option<usize>,
    /// Its own features, and those that it governs.
    pub features: [Features; 2],
}

/// One side of a leaf, grown as far as `edge` within one of its phrases.
#[derive(Clone, Copy)]
struct Half {
    leaf: u32,
    edge: u32,
    /// Past the top of the spine, the side is finished.
    level: u8,
    sites: Subcat,
    /// In a chain, the leaf of the neighbour that the next modifier depends on.
    anchor: u32,
    previous: Previous,
    is_grown: bool,
    /// Whether a modifier at this level holds a verb, and whether the half does anywhere.
    verb: bool,
    has_verb: bool,
    /// A coordination does not have the person and number of its head.
    is_coordinated: bool,
}

impl Half {
    /// Halves with one key are merged. A half is made only from those with greater keys.
    #[inline]
    fn key(&self, side: usize) -> u128 {
        let flags = self.previous as u8
            | u8::from(self.is_grown) << 4
            | u8::from(self.verb) << 5
            | u8::from(self.has_verb) << 6
            | u8::from(self.is_coordinated) << 7;
        let place = if side == LEFT { self.edge } else { self.leaf };
        let order = u64::from(place) << 16 | u64::from(!self.level) << 8 | u64::from(flags);
        u128::from(order) << 64 | u128::from(self.sites.0) << 32 | u128::from(self.anchor)
    }
}

/// A leaf with both sides finished.
#[derive(Clone, Copy)]
struct Whole {
    leaf: u32,
    start: u32,
    node: u32,
    has_verb: bool,
    is_coordinated: bool,
}

/// What a way notes: in its two lowest bits the kind of step, and above them a position or a leaf.
const OPENS: u32 = LEFT as u32;
const CLOSES: u32 = RIGHT as u32;
const ANCHORS: u32 = 2;

/// What the stapler works on.
pub(super) struct Job<'a> {
    pub model: &'a Parts,
    pub cache: &'a mut Probabilities,
    pub bound: &'a Bound,
    /// Sorted by word, with at least one for each.
    pub leaves: &'a [Leaf],
    /// Whether a clash of features rules an attachment out.
    pub unifies: bool,
}

#[derive(Default)]
pub(super) struct Stapler {
    graph: Graph,
    /// The halves that wait to be grown, with their nodes, sorted by key.
    agenda: Vec<(u128, Half, u32)>,
    /// The finished left halves, and which are each leaf's.
    lefts: Vec<(Half, u32)>,
    lefts_of: Vec<Range<usize>>,
    /// The open right halves, and the wholes that wait for a head on their right.
    opens: Vec<(Half, u32)>,
    wholes: Vec<Whole>,
    /// For each position, where those that end before it stop in the two lists above.
    ends: Vec<[usize; 2]>,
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
        self.ends.extend([[0; 2]; 2]);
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
            self.ends.push([self.opens.len(), self.wholes.len()]);
            if self.combinations > budget {
                return None;
            }
        }
        self.derivations.start(self.goal.unwrap_or(NONE));
        Some(self.goal.is_some())
    }

    /// The places of the open halves (0) or the wholes (1) that end at a position.
    #[inline]
    fn ending_at(&self, position: u32, list: usize) -> Range<usize> {
        self.ends[position as usize][list]..self.ends[position as usize + 1][list]
    }

    #[inline]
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
    fn grow_left(&mut self, job: &mut Job, leaf: u32) {
        let (first, own) = (self.lefts.len(), job.leaves[leaf as usize]);
        let way = Way::after(NONE, job.spine_score(&own), leaf << 2 | ANCHORS);
        self.offer(LEFT, job.seed(leaf, LEFT), way);
        while let Some((_, half, node)) = self.agenda.pop() {
            let Some(phrase) = job.phrase(&half) else {
                let fits = match own.side {
                    None => half.edge == 0,
                    Some(LEFT) => true,
                    Some(_) => !self.ending_at(half.edge, 0).is_empty(),
                };
                self.lefts.extend(fits.then_some((half, node)));
                continue;
            };
            for place in self.ending_at(half.edge, 1) {
                let whole = self.wholes[place];
                self.attach(job, LEFT, (half, node), whole, whole.start);
            }
            self.stop(job, LEFT, phrase, half, node);
        }
        self.lefts_of.push(first..self.lefts.len());
    }

    /// Finds every right half that ends at the present word, from the nearest head to the furthest.
    fn grow_right(&mut self, job: &mut Job, is_last: bool) {
        while let Some((_, half, node)) = self.agenda.pop() {
            if let Some(phrase) = job.phrase(&half) {
                self.opens.push((half, node));
                self.stop(job, RIGHT, phrase, half, node);
                continue;
            }
            let leaf = job.leaves[half.leaf as usize];
            for place in self.lefts_of[half.leaf as usize].clone() {
                let (left, left_node) = self.lefts[place];
                let mut way = Way {
                    score: self.graph.score(left_node) + self.graph.score(node),
                    parts: [left_node, node],
                    note: NONE,
                };
                let Some(side) = leaf.side else {
                    if is_last {
                        way.score += job.top_score(&leaf);
                        match self.goal {
                            Some(goal) => self.graph.offer(goal, way),
                            None => self.goal = Some(self.graph.add(way)),
                        }
                    }
                    continue;
                };
                let whole = Whole {
                    leaf: half.leaf,
                    start: left.edge,
                    node: self.graph.add(way),
                    has_verb: left.has_verb || half.has_verb,
                    is_coordinated: left.is_coordinated || half.is_coordinated,
                };
                if side == LEFT {
                    self.wholes.push(whole);
                    continue;
                }
                for place in self.ending_at(whole.start, 0) {
                    self.attach(job, RIGHT, self.opens[place], whole, half.edge);
                }
            }
        }
    }

    /// Substitutes or adjoins a whole beside a half, which then reaches to `edge`.
    #[inline]
    fn attach(
        &mut self,
        job: &mut Job,
        side: usize,
        (half, node): (Half, u32),
        whole: Whole,
        edge: u32,
    ) {
        self.combinations += 1;
        if let Some((grown, log_prob)) = job.attach(side, &half, &whole) {
            let way = Way {
                score: self.graph.score(node) + self.graph.score(whole.node) + log_prob,
                parts: [node, whole.node],
                note: NONE,
            };
            self.offer(side, Half { edge, ..grown }, way);
        }
    }

    /// Ends one side of a phrase, and goes on to the phrase above.
    #[inline]
    fn stop(&mut self, job: &mut Job, side: usize, phrase: &Phrase, half: Half, node: u32) {
        if half.sites != Subcat::EMPTY || (phrase.adjoined == Some(side) && !half.is_grown) {
            return;
        }
        let (frame, anchor) = job.context(side, phrase, &half);
        let score = self.graph.score(node) + job.cache.get(job.model, Draw::stop(frame, anchor));
        let above = job.enter(
            side,
            Half {
                level: half.level + 1,
                ..half
            },
        );
        self.offer(
            side,
            above,
            Way::after(node, score, half.edge << 2 | side as u32),
        );
    }

    /// Puts the next best analysis in `words`, and returns its log probability.
    pub fn next(&mut self, leaves: &[Leaf], words: &mut Vec<Placed>) -> Option<f32> {
        let (score, steps) = self.derivations.next(&self.graph)?;
        words.clear();
        words.resize(leaves.last()?.word + 1, Placed::default());
        for (_, Way { note, .. }) in steps {
            let number = (note >> 2) as usize;
            match note & 3 {
                OPENS => words[number].opens += 1,
                CLOSES => words[number - 1].closes += 1,
                ANCHORS => words[leaves[number].word].spine = leaves[number].spine,
                _ => {}
            }
        }
        Some(score)
    }
}

impl<'a> Job<'a> {
    #[inline]
    fn phrase(&self, half: &Half) -> Option<&'a Phrase> {
        let spine = self.bound.spine(self.leaves[half.leaf as usize].spine);
        spine.phrases.get(usize::from(half.level))
    }

    /// One side of a bare word.
    #[inline]
    fn seed(&self, number: u32, side: usize) -> Half {
        let leaf = &self.leaves[number as usize];
        let half = Half {
            leaf: number,
            edge: (leaf.word + side) as u32,
            level: 0,
            sites: Subcat::EMPTY,
            anchor: NONE,
            previous: Previous::Start,
            is_grown: false,
            verb: false,
            has_verb: self.bound.name(leaf.lexeme.tag.0).is_verb,
            is_coordinated: false,
        };
        self.enter(side, half)
    }

    /// A half as it begins its level.
    #[inline]
    fn enter(&self, side: usize, half: Half) -> Half {
        let phrase = self.phrase(&half);
        Half {
            sites: phrase.map_or(Subcat::EMPTY, |phrase| phrase.sites[side]),
            anchor: NONE,
            previous: Previous::Start,
            is_grown: false,
            verb: false,
            has_verb: half.has_verb && !phrase.is_some_and(|phrase| phrase.is_chain),
            ..half
        }
    }

    /// The draws of a leaf's head children and sites.
    fn spine_score(&mut self, leaf: &Leaf) -> f32 {
        let mut score = 0.0;
        for phrase in &self.bound.spine(leaf.spine).phrases {
            let [child, unmarked] = phrase.child;
            score += (self.cache).get(self.model, Draw::head(phrase.label, child, leaf.lexeme));
            for side in Side::BOTH
                .into_iter()
                .filter(|&side| !phrase.is_certain[side as usize])
            {
                let sites = phrase.sites[side as usize];
                let draw = Draw::subcat(side, phrase.parent, unmarked, leaf.lexeme, sites);
                score += self.cache.get(self.model, draw);
            }
        }
        score
    }

    fn top_score(&mut self, leaf: &Leaf) -> f32 {
        let label = self.bound.name(self.bound.spine(leaf.spine).root).label;
        self.cache
            .get(self.model, Draw::top_label(label, leaf.lexeme.tag))
            + self
                .cache
                .get(self.model, Draw::top_word(label, leaf.lexeme))
    }

    /// What the next draw beside a half is conditioned on.
    #[inline]
    fn context(&self, side: usize, phrase: &Phrase, half: &Half) -> (Frame, Lexeme) {
        let (sibling, anchor) = match self.leaves.get(half.anchor as usize) {
            Some(leaf) => (
                self.bound.name(self.bound.spine(leaf.spine).root).label,
                leaf,
            ),
            None => (phrase.child[0], &self.leaves[half.leaf as usize]),
        };
        let frame = Frame {
            side: Side::BOTH[side],
            parent: phrase.parent,
            sibling,
            subcat: half.sites,
            previous: half.previous,
            verb: half.verb,
        };
        (frame, anchor.lexeme)
    }

    /// A half with one more dependent, and the log probability of that, if it may have it.
    #[inline]
    fn attach(&mut self, side: usize, half: &Half, whole: &Whole) -> Option<(Half, f32)> {
        let (head, leaf) = (
            &self.leaves[half.leaf as usize],
            &self.leaves[whole.leaf as usize],
        );
        let (phrase, spine) = (self.phrase(half)?, self.bound.spine(leaf.spine));
        let (name, mut grown) = (self.bound.name(spine.root), *half);
        let is_allowed = match (leaf.level, leaf.host) {
            _ if leaf.head.is_some_and(|word| word != head.word) => false,
            (Some(level), _) => level == usize::from(half.level),
            (None, None) => true,
            // A phrase may also modify any other that the model has seen it in.
            (None, Some(host)) => {
                let seen = |rule| (self.model.grammar).attaches(rule, Side::BOTH[side], name.label);
                let is_free = !spine.phrases.is_empty() && !phrase.is_chain && name.is_known();
                host == phrase.parent || (is_free && phrase.production.is_some_and(seen))
            }
        };
        is_allowed.then_some(())?;
        if let Some(slot) = name.slot {
            grown.sites = half.sites.without(slot)?;
        }
        let [own, governed] = head.features;
        let must_agree = phrase.equations.agrees[side] == Some(name.label)
            && (name.slot.is_some() || !half.is_grown)
            && !whole.is_coordinated;
        let is_governed = side == RIGHT && phrase.equations.governs == Some(name.label);
        let clashes = (must_agree && !own.agrees_with(leaf.features[0]))
            || (is_governed && !governed.has_form_of(leaf.features[0]));
        if clashes && self.unifies {
            return None;
        }

        let ((frame, anchor), model) = (self.context(side, phrase, half), self.model);
        let log_prob = (self.cache).get(
            model,
            Draw::modifier_label(frame, anchor, name.label, spine.tag),
        ) + (self.cache).get(
            model,
            Draw::modifier_word(frame, anchor, name.label, leaf.lexeme),
        );
        grown.is_grown = true;
        grown.is_coordinated |= name.previous == Previous::Conjunction;
        if phrase.is_chain {
            grown.previous = name.previous.in_chain();
            if !name.previous.is_skipped_in_chain() {
                grown.anchor = whole.leaf;
            }
        } else {
            grown.previous = name.previous;
            grown.verb |= whole.has_verb;
            grown.has_verb |= whole.has_verb;
        }
        Some((grown, log_prob))
    }
}
