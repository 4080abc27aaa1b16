//! What the annotator sees when it decides. No feature names a label, so any treebank will do.
//!
//! A feature's place in its list is part of its key, and so of the model's format.

use super::flat_tree::{FlatTree, NOTHING, Node};
use lexhead_preprocess::draw::scramble;

/// So many of a phrase's first words are features.
const WORDS: usize = 6;

/// The kinds of key in the annotator's table.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    FunctionTags = 1,
    FunctionTagWord,
    Empty,
    Site,
    SitePath,
    NoSite,
    Antecedent,
    NoAntecedent,
    // Under these stand the classes that the treebank has in a context.
    FunctionTagsOf,
    EmptyAt,
    Reach,
    TraceAt,
    StandsFor,
}

pub(super) fn key(kind: Kind, parts: &[u64]) -> u64 {
    let mix =
        |key: u64, part: &u64| (key.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    scramble(parts.iter().fold((kind as u64) << 32, mix))
}

fn add(out: &mut Vec<u64>, kind: Kind, shared: &[u64], features: &[&[u64]]) {
    let shared = key(kind, shared);
    let own =
        |(place, parts): (u64, &&[u64])| scramble(key(kind, parts) ^ shared.wrapping_add(place));
    out.extend((0..).zip(features).map(own));
}

fn size(count: usize) -> u64 {
    (count + 1).ilog2().into()
}

impl FlatTree {
    /// The first node above that is not of this one's category, and the child by which it is reached.
    fn governor(&self, node: usize) -> (&Node, &Node) {
        let is_like = |&it: &usize| self[it].category == self[node].category;
        let top = &self[self
            .ancestry(node)
            .take(8)
            .take_while(is_like)
            .last()
            .unwrap_or(NOTHING)];
        (&self[top.parent], top)
    }

    /// The nearest phrase or empty element before a node, among its sisters: often a subject.
    fn phrase_before(&self, node: &Node) -> &Node {
        let lefts = std::iter::successors(Some(&self[node.left]), |it| Some(&self[it.left]));
        let tagged = lefts.take(3).find(|it| it.function_tags != 0);
        let empties = self[node.parent].empties.iter().map(|&it| &self[it]);
        empties
            .rev()
            .find(|it| it.place <= node.place)
            .or(tagged)
            .unwrap_or(&self[node.left])
    }

    /// The head word of the nearest node above that has another.
    fn word_above(&self, node: usize) -> u64 {
        let is_other =
            |&it: &usize| self[self[it].head_child].category != self[node].category && it != node;
        self[self
            .ancestry(node)
            .take(8)
            .find(is_other)
            .unwrap_or(NOTHING)]
        .word
    }

    /// Of a place among a phrase's children: its empty elements so far, the children's function
    /// tags, and the very next child's category.
    fn surroundings(&self, node: usize, place: usize) -> [u64; 3] {
        let children = || self[node].children.iter().map(|&it| &self[it]);
        let join = |all: u64, node: &Node| all ^ node.function_tags;
        [
            self.empties_at(node, place).fold(0, join),
            children().take(12).fold(0, join),
            self[node]
                .children
                .get(place)
                .map_or(0, |&it| self[it].category),
        ]
    }

    pub fn side(&self, node: &Node) -> u64 {
        let head = self[self[node.parent].head_child].place as i64;
        (node.place as i64 - head).signum() as u64
    }

    pub fn function_tag_features(&self, node: usize, out: &mut Vec<u64>) {
        let own = &self[node];
        let [parent, left, right, inner] =
            [own.parent, own.left, own.right, own.inner].map(|it| &self[it]);
        let (grandparent, verb, content) = (
            &self[parent.parent],
            &self[parent.content],
            &self[own.content],
        );
        let [first, second, last, before, after] = [
            own.start,
            own.start + 1,
            own.end - 1,
            own.start.wrapping_sub(1),
            own.end,
        ]
        .map(|it| self.leaf(it));
        let place = key(Kind::FunctionTags, &[parent.category, self.side(own)]);
        let sisters = parent.children.iter().take(own.place).rev().take(6);
        let tagged = sisters.fold(0, |all, &it| all ^ self[it].function_tags);
        let subject = self.phrase_before(self.governor(own.parent).1);
        let object = &self[inner.content];
        #[rustfmt::skip]
        add(out, Kind::FunctionTags, &[own.category], &[
            &[place], &[place, own.word], &[place, own.tag], &[place, own.rule], &[place, parent.word],
            &[place, parent.tag, own.tag], &[place, parent.rule, own.place as u64],
            &[place, left.category, left.function_tags], &[place, right.category],
            &[place, left.category, right.category], &[place, tagged, own.tag],
            &[place, grandparent.category, parent.function_tags], &[place, parent.word, left.category],
            &[place, before.tag, after.tag, own.tag], &[place, before.word], &[place, right.tag, own.tag],
            &[place, own.word, left.category], &[place, own.word, inner.category, inner.tag],
            &[own.word], &[own.ending], &[content.word], &[own.word, verb.word], &[own.word, left.word],
            &[own.word, parent.tag, self.word_above(own.parent)], &[own.word, verb.ending],
            &[own.word, object.word], &[own.word, object.ending], &[own.word, inner.rule],
            &[own.word, self.leaf(inner.start).word], &[object.word], &[own.word, verb.word, left.category],
            &[own.word, verb.word, object.tag], &[own.tag, verb.word], &[own.word, subject.word],
            &[first.word], &[first.word, second.word], &[last.word], &[first.tag, last.tag, parent.category],
            &[place, size(own.end - own.start), own.tag], &[own.word, self[inner.inner].word],
            &[own.word, right.category, right.word], &[own.rule, self[own.head_child].rule, own.tag],
        ]);
        for word in own.start..own.end.min(own.start + WORDS) {
            let word = self.leaf(word).word;
            add(
                out,
                Kind::FunctionTagWord,
                &[own.category, word],
                &[&[], &[own.word]],
            );
        }
    }

    /// Of a place among a phrase's children.
    pub fn empty_features(&self, node: usize, place: usize, out: &mut Vec<u64>) {
        let own = &self[node];
        let [left, right] = self.around(node, place).map(|it| &self[it]);
        let (parent, sister) = (&self[own.parent], &self[own.left]);
        let (governor, top) = self.governor(node);
        let (subject, above) = (self.phrase_before(top), self.word_above(node));
        let [here, tagged, next] = self.surroundings(node, place);
        let elsewhere = own
            .empties
            .iter()
            .fold(0, |all, &it| all ^ self[it].function_tags);
        let (verb, over) = (&self[right.content], &self[governor.parent]);
        #[rustfmt::skip]
        add(out, Kind::Empty, &[own.category, here], &[
            &[left.category, next], &[left.category, right.category, right.function_tags], &[own.rule, place as u64],
            &[left.category, elsewhere], &[left.category, tagged, right.category], &[left.word],
            &[left.word, right.category, right.function_tags], &[left.category, right.word],
            &[left.category, right.category, right.tag], &[left.category, right.rule, right.tag],
            &[left.category, above], &[left.category, above, right.category, right.function_tags],
            &[left.word, above], &[left.category, governor.category, top.function_tags],
            &[left.category, governor.category, governor.tag, right.tag], &[left.category, parent.rule, own.tag],
            &[left.category, own.function_tags, right.tag], &[left.category, sister.category, sister.word],
            &[left.category, subject.function_tags, own.tag], &[left.category, subject.word, right.category],
            &[left.category, governor.word, sister.category, right.tag], &[left.category, verb.word, parent.category],
            &[left.category, over.word, over.category, own.tag], &[left.word, right.word],
            &[left.category, above, over.word, governor.tag], &[left.category, parent.category, right.tag, parent.tag],
            &[left.category, self.leaf(right.end.wrapping_sub(1)).tag, parent.category, right.tag],
            &[left.category, self.leaf(own.start.wrapping_sub(1)).word, right.tag],
            &[left.category, self[verb.parent].rule, parent.category, right.tag],
            &[left.category, self[own.right].category, self[own.right].tag, parent.category],
        ]);
    }

    /// Of a phrase that may have moved, for the answer that it has no further trace.
    pub fn no_site_features(&self, filler: usize, traces: usize, out: &mut Vec<u64>) {
        let own = &self[filler];
        let (parent, left) = (&self[own.parent], &self[own.left]);
        let subject = self.phrase_before(self.governor(own.parent).1);
        #[rustfmt::skip]
        add(out, Kind::NoSite, &[own.category, parent.category, traces as u64], &[
            &[], &[own.function_tags], &[own.word], &[parent.rule], &[parent.word], &[subject.word], &[left.word],
            &[subject.word, left.category, left.function_tags], &[own.function_tags, self.side(own)], &[own.tag, own.rule],
            &[subject.word, own.function_tags, own.word], &[subject.word, parent.word],
        ]);
    }

    /// Of a place for that phrase's trace. `earlier` is its last trace.
    pub fn site_features(
        &self,
        filler: usize,
        earlier: usize,
        node: usize,
        place: usize,
        out: &mut Vec<u64>,
    ) {
        let (moved, own) = (&self[filler], &self[node]);
        let [left, right] = self.around(node, place).map(|it| &self[it]);
        let path = || {
            self.ancestry(node)
                .take_while(|&it| !self.dominates(it, filler))
        };
        let (mut steps, mut last) = (0, 0);
        for step in path().map(|it| self[it].category ^ self[it].function_tags) {
            steps = if step == last {
                steps
            } else {
                scramble(steps ^ step)
            };
            last = step;
        }
        let [here, tagged, next] = self.surroundings(node, place);
        let noun = &self[self[moved.parent].left];
        let fork = if earlier == NOTHING {
            None
        } else {
            self.ancestry(node).find(|&it| self.dominates(it, earlier))
        };
        let is_before = u64::from(own.end <= moved.start);
        let above = self.word_above(node);
        #[rustfmt::skip]
        add(out, Kind::Site, &[moved.category, u64::from(earlier != NOTHING)], &[
            &[own.category, left.category, next], &[own.category, right.category, right.function_tags], &[steps, is_before],
            &[steps, left.category, right.category], &[own.rule, place as u64, tagged], &[own.category, moved.word],
            &[own.category, left.word, right.category], &[own.category, own.word, left.category, left.function_tags],
            &[own.category, moved.word, own.word], &[own.category, noun.word], &[moved.word, left.category, right.category],
            &[here, own.category, left.category], &[own.category, right.word], &[own.category, own.tag, above, left.category],
            &[moved.function_tags, own.category, self[moved.parent].category], &[own.category, tagged, left.category, right.tag],
            &[self[fork.unwrap_or(NOTHING)].rule, self[earlier].function_tags, own.category], &[own.category, own.word],
            &[size(own.start.abs_diff(moved.start)), is_before, own.category], &[moved.word, steps],
            &[own.word, own.function_tags, moved.function_tags, moved.word], &[own.word, self[moved.left].word],
            &[own.category, self[moved.parent].function_tags, self[self[moved.parent].parent].category, moved.word],
            &[own.category, own.rule, own.function_tags, self[moved.parent].rule], &[own.category, self[own.parent].word, left.category],
        ]);
        for step in path().take(8).map(|it| &self[it]) {
            let parent = &self[step.parent];
            let shared = [moved.category, step.category, step.function_tags];
            add(
                out,
                Kind::SitePath,
                &shared,
                &[&[parent.category, self[step.left].category], &[parent.word]],
            );
        }
    }

    /// Of an empty element, and a node that it may stand for, or `NOTHING`. `rank` counts nearer ones.
    pub fn antecedent_features(&self, empty: usize, other: usize, rank: usize, out: &mut Vec<u64>) {
        let (own, candidate) = (&self[empty], &self[other]);
        let clause = &self[own.parent];
        let (governor, top) = self.governor(own.parent);
        let above = self.word_above(own.parent);
        let path = || {
            self.ancestry(own.parent)
                .take(if other == NOTHING { 0 } else { 20 })
                .take_while(|&it| it != candidate.parent)
        };
        let (mut steps, mut last, mut closed) = (0, 0, 0);
        for step in path().map(|it| &self[it]) {
            steps = if step.category == last {
                steps
            } else {
                scramble(steps ^ step.category)
            };
            closed += u64::from(
                step.category == self[candidate.parent].category && step.category != last,
            );
            last = step.category;
        }
        let role = key(
            Kind::Antecedent,
            &[
                candidate.function_tags,
                self[candidate.parent].category,
                u64::from(candidate.start <= own.start),
            ],
        );
        let kind = if other == NOTHING {
            Kind::NoAntecedent
        } else {
            Kind::Antecedent
        };
        let wh = self.phrase_before(top);
        #[rustfmt::skip]
        add(out, kind, &[own.function_tags], &[
            &[role], &[role, steps], &[role, rank as u64], &[role, closed], &[role, top.function_tags, governor.category],
            &[role, closed, above], &[role, closed, governor.word, self[top.left].category], &[role, closed, clause.tag, governor.category],
            &[candidate.word], &[candidate.category, candidate.tag], &[steps, top.function_tags, self[top.left].category],
            &[role, self[governor.parent].category, governor.function_tags, governor.category], &[role, self[clause.content].word],
            &[role, closed, wh.function_tags, wh.category], &[role, governor.tag, self.word_above(top.parent)],
            &[role, self[candidate.right].category, rank as u64, top.function_tags], &[role, self[governor.parent].word, above],
        ]);
    }
}
