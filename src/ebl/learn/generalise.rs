//! From almost parses to the transducer.
//!
//! A state is the list of what a sentence still owes: sites to fill, places where modifiers may
//! come, heads not yet seen. Equal lists are one state. So a modifier with its arguments is a loop,
//! which can be taken again or not at all, and the phrases learnt in a slot of one sentence fill
//! that slot in every other.

use crate::ebl::index::{
    almost::{Dependencies, Link},
    supertag::{Inventory, Numbered, Slot},
    transducer::{Arc, END, START, STOP, State, bit, cost},
};
use hashbrown::HashMap;
use lexhead_preprocess::{Rules, rules::unmarked, symbols::Previous};

/// What a path counts for that was not seen, but follows from leaving out a left modifier, or
/// from repeating one.
const ABSENT: f32 = 0.05;
const REPEATED: f32 = 0.3;
/// The most that all such paths together add to one arc.
const MOST_INFERRED: f32 = 1.0;
/// A state that was seldom seen has not shown all that may follow. This much weight is held back.
const BACKOFF_WEIGHT: f32 = 1.0;
/// The most left modifiers in a row that one arc leaves out.
const MAX_ABSENT: usize = 8;

/// The first thing that a state owes. Its second part is the state that owes the rest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Obligation {
    Nothing,
    Sentence,
    /// The head of a phrase with this label, which has begun.
    Head(u16),
    /// A phrase's head word, once a site on its left is filled.
    HeadAfter(u16),
    /// A complement with this label.
    Site(u16),
    /// What follows a conjunction.
    Conjunct,
    /// Any modifiers on the right of a phrase with this label and head child.
    Modifiers {
        parent: u16,
        child: Option<u16>,
    },
}

/// States from which the next word may be read, with their weights.
type Sources = Vec<(u32, f32)>;

pub(crate) struct Generaliser<'a> {
    inventory: &'a Inventory,
    rules: &'a Rules,
    /// Each label without its complement mark.
    unmarked: Vec<u16>,
    debts: Numbered<(Obligation, u32)>,
    depths: Vec<u16>,
    skips: Vec<f32>,
    /// By source, supertag and target: the weight seen, and the weight inferred.
    arcs: HashMap<[u32; 3], [f32; 2]>,
}

/// The example being learnt.
struct CurrentExample<'a> {
    slots: &'a [Slot],
    tree: Dependencies,
    weight: f32,
}

impl<'a> Generaliser<'a> {
    pub fn new(inventory: &'a Inventory, rules: &'a Rules) -> Self {
        let numbers: HashMap<&str, u16> = inventory
            .labels
            .iter()
            .map(String::as_str)
            .zip(0..=u16::MAX)
            .collect();
        let plain = |(name, own): (&String, u16)| *numbers.get(unmarked(name)).unwrap_or(&own);
        Self {
            inventory,
            rules,
            unmarked: inventory
                .labels
                .iter()
                .zip(0..=u16::MAX)
                .map(plain)
                .collect(),
            debts: Numbered::new(vec![
                (Obligation::Nothing, END),
                (Obligation::Sentence, END),
            ]),
            depths: vec![0; 2],
            skips: vec![0.0; 2],
            arcs: HashMap::new(),
        }
    }

    pub fn add(&mut self, slots: &[Slot], weight: f32) {
        if let Some(tree) = Dependencies::new(self.inventory, slots) {
            let root = tree.root;
            let example = CurrentExample {
                slots,
                tree,
                weight,
            };
            self.phrase(&example, root, vec![(START, 1.0)], END);
        }
    }

    fn state(&mut self, debt: Obligation, rest: u32, depth: u16) -> u32 {
        let state = self.debts.number((debt, rest));
        if state as usize == self.depths.len() {
            self.depths.push(depth);
            self.skips.push(0.0);
        }
        state
    }

    /// Adds the paths from `sources` to `after` over a word and all that depends on it.
    fn phrase(&mut self, example: &CurrentExample, word: usize, mut sources: Sources, after: u32) {
        let (left, right) = example.tree.sides(word);
        let spine = self.inventory.spine(example.slots[word].supertag);
        let mut state = after;
        let mut depth = self.depths[after as usize];
        for (number, level) in spine.levels.iter().enumerate().rev() {
            depth += 1;
            state = self.state(Obligation::Head(level.label), state, depth);
            for link in left.iter().filter(|link| link.level == number) {
                let mut onward = Vec::new();
                if let Some(site) = self.site(example, link) {
                    state = self.state(Obligation::HeadAfter(site), state, depth);
                } else {
                    let others = sources.iter().filter(|&&(source, _)| source != state);
                    let absent = others.map(|&(source, _)| (source, ABSENT));
                    onward.extend(absent.take(MAX_ABSENT));
                    sources.push((state, REPEATED));
                }
                self.phrase(example, link.word, sources, state);
                onward.push((state, 1.0));
                sources = onward;
            }
        }
        state = self.right_side(example, word, right, after);
        for (source, weight) in sources {
            let arc = [source, example.slots[word].supertag, state];
            self.arcs.entry(arc).or_default()[usize::from(weight < 1.0)] += weight * example.weight;
        }
    }

    /// Adds what follows a word, from the outside in. Returns the state just after the word.
    fn right_side(
        &mut self,
        example: &CurrentExample,
        word: usize,
        right: &[Link],
        after: u32,
    ) -> u32 {
        let levels = &self.inventory.spine(example.slots[word].supertag).levels;
        let mut state = after;
        let mut depth = self.depths[after as usize];
        for (number, level) in levels.iter().enumerate().rev() {
            depth += 1;
            let modifiers = Obligation::Modifiers {
                parent: self.unmarked[usize::from(level.label)],
                child: number.checked_sub(1).map(|below| levels[below].label),
            };
            state = self.state(modifiers, state, depth);
            self.skips[state as usize] += example.weight;
            let links: Vec<_> = right.iter().filter(|link| link.level == number).collect();
            let mut target = state;
            for (place, link) in links.iter().enumerate().rev() {
                let source = if let Some(site) = self.site(example, link) {
                    let source = self.state(Obligation::Site(site), state, depth);
                    state = self.state(modifiers, source, depth);
                    self.skips[state as usize] += example.weight;
                    source
                } else if place > 0 && self.is_conjunction(example, links[place - 1]) {
                    self.state(Obligation::Conjunct, state, depth)
                } else {
                    state
                };
                self.phrase(example, link.word, vec![(source, 1.0)], target);
                let is_conjunct = self.debts.values[source as usize].0 == Obligation::Conjunct;
                target = if is_conjunct { source } else { state };
            }
        }
        state
    }

    /// The label of the site that a word fills, unless it is a modifier.
    fn site(&self, example: &CurrentExample, link: &Link) -> Option<u16> {
        let supertag = example.slots[link.word].supertag;
        let is_complement = self.inventory.supertags[supertag as usize].host.is_none();
        is_complement.then(|| self.inventory.spine(supertag).root())
    }

    fn is_conjunction(&self, example: &CurrentExample, link: &Link) -> bool {
        let root = self
            .inventory
            .spine(example.slots[link.word].supertag)
            .root();
        self.rules.previous(self.inventory.name(root)) == Previous::Conjunction
    }

    /// The states, groups and arcs of a [`Transducer`](crate::ebl::index::transducer::Transducer).
    pub fn finish(self) -> (Vec<State>, Vec<u32>, Vec<Arc>) {
        let tag = |supertag| self.inventory.spine(supertag).tag;
        let count =
            |(arc, [seen, inferred]): (_, [f32; 2])| (arc, seen + inferred.min(MOST_INFERRED));
        let mut counted = Vec::from_iter(self.arcs.into_iter().map(count));
        counted.sort_unstable_by_key(|&(arc, _)| arc);
        let mut states = Vec::<State>::new();
        let mut arcs = Vec::new();
        let mut groups = vec![0];
        let mut rest = &counted[..];
        for (&(debt, tail), number) in self.debts.values.iter().zip(0..) {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|(arc, _)| arc[0] == number));
            let skips = self.skips[number as usize];
            let total = skips + own.iter().map(|(_, count)| count).sum::<f32>() + BACKOFF_WEIGHT;
            let first = arcs.len();
            arcs.extend(own.iter().map(|&([_, supertag, target], count)| Arc {
                tag: tag(supertag),
                cost: cost(count / total),
                supertag,
                target,
            }));
            arcs[first..].sort_by_key(|arc| (bit(arc.tag), arc.cost));
            let first_group = groups.len() - 1;
            for group in arcs[first..].chunk_by(|a, b| bit(a.tag) == bit(b.tag)) {
                groups.push(groups[groups.len() - 1] + group.len() as u32);
            }
            let tags = arcs[first..]
                .iter()
                .fold(0, |tags, arc| tags | bit(arc.tag));
            let (skip, beyond) = match debt {
                Obligation::Modifiers { .. } => (tail, states[tail as usize].reach),
                Obligation::Nothing => (number, STOP),
                _ => (number, 0),
            };
            states.push(State {
                tags,
                reach: tags | beyond,
                groups: first_group as u32,
                skip,
                skip_cost: cost((skips + BACKOFF_WEIGHT) / total),
                depth: self.depths[number as usize],
            });
        }
        // The states within a phrase that has no left dependents are never entered.
        prune(&mut states, &mut arcs);
        (states, groups, arcs)
    }
}

/// Drops the states that nothing leads to or from.
fn prune(states: &mut Vec<State>, arcs: &mut [Arc]) {
    let is_kept = |number: usize, state: &State| state.reach != 0 || number == START as usize;
    let mut numbers = Vec::with_capacity(states.len());
    let mut kept = 0;
    for (number, state) in states.iter().enumerate() {
        numbers.push(kept);
        kept += u32::from(is_kept(number, state));
    }
    let mut old = 0..;
    states.retain(|state| old.next().is_some_and(|number| is_kept(number, state)));
    for state in states.iter_mut() {
        state.skip = numbers[state.skip as usize];
    }
    for arc in arcs.iter_mut() {
        arc.target = numbers[arc.target as usize];
    }
}
