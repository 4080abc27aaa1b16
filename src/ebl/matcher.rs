//! One sentence against an index: what was taught for it, the look-up, and the stapler.

use super::{
    Index, MAX_TOKENS, Mode, Options,
    almost::{Link, links},
    bound::{Bound, BoundSpine},
    build::{Builder, Placed},
    examples::Example,
    graph::NONE,
    half::{Job, Leaf},
    index::Sections,
    lookup::{Breadth, Lookup},
    readings::Readings,
    stapler::Stapler,
    supertag::Slot,
};
use crate::{
    Bracket, Candidate, Error, Result, Sentence, Tree,
    model::{Parts, Probabilities},
    parser::Words,
};
use hashbrown::HashSet;
use lexhead_preprocess::symbols::Tag;

/// Several analyses may give one plain tree, and some may break the caller's constraints. A list
/// ends after this many for each tree asked for, and this many more.
const TRIES_PER_TREE: usize = 8;
const SPARE_TRIES: usize = 100;

/// The attachments that the stapler may try in a sentence: about 50 modifiers' worth in a row.
const BUDGET: u64 = 200_000;

/// The stapler gets the elementary trees of every path that scores within this of the best.
const RETRIEVED: f32 = 5.0;

/// A sentence may cost as much as if it had this many more tokens, for its beginning and end.
const SPARE_TOKENS: usize = 2;

/// What an index has to say of a sentence.
pub(crate) enum Answer {
    Miss,
    Trees(Vec<Candidate>),
    /// The chart is to parse it, with [`Matcher::restrictions`].
    Restricted,
}

/// One thread's use of an index.
pub(crate) struct Matcher {
    index: Index,
    mode: Mode,
    max_cost: f32,
    kbest: usize,
    has_corrections: bool,
    bound: Bound,
    lookup: Lookup,
    stapler: Stapler,
    builder: Builder,

    /// The sentence in the model's terms. Look-up alone does without it if it can.
    pub words: Words,

    readings: Readings,
    slots: Vec<Slot>,
    placed: Vec<Placed>,
    leaves: Vec<Leaf>,
}

/// The sentence in hand, and the trees found for it.
struct Task<'a> {
    index: &'a Sections,
    model: &'a Parts,
    cache: &'a mut Probabilities,
    sentence: &'a Sentence,
    is_steered: bool,
    wanted: usize,
    found: Vec<Candidate>,
    seen: HashSet<String>,
}

impl Matcher {
    pub fn new(model: &Parts, options: &Options, kbest: usize) -> Result<Self> {
        let index = options.index.sections();
        index.check(model)?;
        if options.max_cost.is_nan() || options.max_cost < 0.0 {
            return Err(Error::invalid("the greatest EBL cost must be 0 or more"));
        }
        let is_corrected = |example: &Example| example.rank == Example::CORRECTED;
        Ok(Self {
            index: options.index.clone(),
            mode: options.mode,
            max_cost: options.max_cost,
            kbest,
            has_corrections: index.examples().list.iter().any(is_corrected),
            bound: Bound::new(&index.inventory, model),
            lookup: Lookup::new(index.transducer(), index.inventory.supertags.len()),
            stapler: Stapler::default(),
            builder: Builder::default(),

            words: Words::default(),

            readings: Readings::default(),
            slots: Vec::new(),
            placed: Vec::new(),
            leaves: Vec::new(),
        })
    }

    /// The attachments that the stapler has tried.
    pub fn combinations(&self) -> u64 {
        self.stapler.combinations
    }

    /// A faulty sentence is a miss, so that the parser reports it.
    pub fn answer(
        &mut self,
        model: &Parts,
        cache: &mut Probabilities,
        sentence: &Sentence,
    ) -> Answer {
        let index = self.index.clone();
        let has_tags = sentence.tokens.iter().any(|token| !token.tags.is_empty());
        let mut task = Task {
            index: index.sections(),
            model,
            cache,
            sentence,
            is_steered: has_tags || !sentence.required.is_empty() || !sentence.forbidden.is_empty(),
            wanted: self.kbest,
            found: Vec::new(),
            seen: HashSet::new(),
        };
        let is_retrieved = self.work(&mut task).is_some();
        if task.found.is_empty() {
            return match is_retrieved && self.mode == Mode::Restricted {
                true => Answer::Restricted,
                false => Answer::Miss,
            };
        }
        Answer::Trees(task.found)
    }

    /// Returns `None` if it ends before the transducer has accepted the sentence.
    fn work(&mut self, task: &mut Task) -> Option<()> {
        let (index, tokens) = (task.index, &task.sentence.tokens);
        (1..=MAX_TOKENS).contains(&tokens.len()).then_some(())?;
        self.readings.begin(tokens);
        let (vocabulary, model) = (&index.vocabulary, task.model);
        let is_read = !task.is_steered && self.readings.read(vocabulary, model, tokens).is_some();
        if !is_read || self.mode != Mode::Lookup {
            self.words.read(model, task.sentence).ok()?;
        }
        if let Some(example) = index.taught_for(&self.readings.keys) {
            self.recall(task, example, false);
            (!task.is_done()).then_some(())?;
        }
        if !is_read {
            self.readings.read_tagged(vocabulary, model, &self.words);
        }
        let breadth = self.breadth(task);
        let best = (self.lookup).run(index.transducer(), vocabulary, &self.readings, breadth)?;
        if self.has_corrections && task.found.is_empty() {
            self.best_path(index);
            let tag = |slot: &Slot| index.inventory.spine(slot.supertag).tag;
            let tags = Vec::from_iter(self.slots.iter().map(tag));
            if let Some(example) = index.corrected_like(&tags, &self.readings.keys) {
                self.recall(task, example, true);
            }
        }
        match self.mode {
            _ if task.is_done() => {}
            _ if -best > self.max_cost * (tokens.len() + SPARE_TOKENS) as f32 => return None,
            Mode::Lookup => self.list_paths(task),
            Mode::Restricted if task.found.is_empty() => self.retrieve(task),
            _ => self.staple(task),
        }
        Some(())
    }

    fn breadth(&self, task: &Task) -> Breadth {
        let is_quick = self.mode == Mode::Lookup && task.wanted == 1 && !task.has_brackets();
        if is_quick {
            Breadth::BEST
        } else {
            Breadth::SEVERAL
        }
    }

    fn best_path(&mut self, index: &Sections) {
        self.lookup.rewind();
        self.lookup.next(index.transducer(), &mut self.slots);
    }

    /// Offers an analysis that was taught. Its score is 0, which no other can beat.
    fn recall(&mut self, task: &mut Task, example: &Example, unifies: bool) -> Option<()> {
        let examples = task.index.examples();
        let (slots, mut log_prob) = (examples.slots(example), None);
        if self.mode != Mode::Lookup {
            self.leaves.clear();
            for (word, link) in links(&task.index.inventory, slots)?.into_iter().enumerate() {
                let supertag = task.index.inventory.supertags[slots[word].supertag as usize];
                self.leaves.push(Leaf {
                    head: link.map_or(NONE, |link| link.word as u32),
                    level: link.map_or(NONE, |link| link.level as u32),
                    ..self.leaf(word, supertag.spine, supertag.side)
                });
            }
            self.run_stapler(task, unifies, u64::MAX)?.then_some(())?;
            log_prob = self.stapler.next(&self.leaves, &mut self.placed);
        }
        place(task.index, slots, &mut self.placed);
        let mut candidate = self.build(task)?;
        if example.given != example.slots {
            let given = &examples.slots[example.range(example.given)];
            place(task.index, given, &mut self.placed);
            candidate.tree = self.build(task)?.derivation;
        }
        task.offer(candidate, log_prob, 0.0);
        Some(())
    }

    fn list_paths(&mut self, task: &mut Task) {
        self.lookup.rewind();
        for _ in 0..task.tries() {
            let Some(score) = self.lookup.next(task.index.transducer(), &mut self.slots) else {
                return;
            };
            place(task.index, &self.slots, &mut self.placed);
            if (self.build(task)).is_some_and(|candidate| task.offer(candidate, None, score)) {
                return;
            }
        }
    }

    fn staple(&mut self, task: &mut Task) {
        self.retrieve(task);
        let has_tree = self.run_stapler(task, true, BUDGET).or_else(|| {
            // The modifiers are too many, so each stays with the word that the best pattern gave it.
            self.best_path(task.index);
            self.leaves.clear();
            for (word, link) in links(&task.index.inventory, &self.slots)?
                .into_iter()
                .enumerate()
            {
                self.add_leaves(task, word, self.slots[word].supertag, link);
            }
            self.run_stapler(task, true, BUDGET + 100 * self.slots.len() as u64)
        });
        for _ in (0..task.tries()).filter(|_| has_tree == Some(true)) {
            let Some(log_prob) = self.stapler.next(&self.leaves, &mut self.placed) else {
                return;
            };
            if (self.build(task)).is_some_and(|found| task.offer(found, Some(log_prob), log_prob)) {
                return;
            }
        }
    }

    /// Sets the leaves to the elementary trees on the best paths.
    fn retrieve(&mut self, task: &Task) {
        self.leaves.clear();
        self.lookup.retrieve(RETRIEVED);
        while let Some((word, supertag)) = self.lookup.retrieved.pop() {
            self.add_leaves(task, word, supertag, None);
        }
    }

    /// Adds a word's tree, with and without whatever was adjoined to it.
    fn add_leaves(&mut self, task: &Task, word: usize, number: u32, link: Option<Link>) {
        let supertag = task.index.inventory.supertags[number as usize];
        let hosts = supertag
            .host
            .map_or(u64::MAX, |host| self.bound.name(host).kind);
        let side = supertag.side.map(|side| side as u8);
        for spine in [supertag.spine, supertag.bare] {
            let mut own = self
                .leaves
                .iter_mut()
                .rev()
                .take_while(|leaf| leaf.word == word as u32);
            match own.find(|leaf| (leaf.spine, leaf.side) == (spine, side)) {
                Some(leaf) => leaf.hosts |= hosts,
                None => self.leaves.push(Leaf {
                    hosts,
                    head: link.map_or(NONE, |link| link.word as u32),
                    ..self.leaf(word, spine, supertag.side)
                }),
            }
        }
    }

    fn leaf(&self, word: usize, spine: u32, side: Option<usize>) -> Leaf {
        let &BoundSpine { tag, role, phrases } = self.bound.spine(spine);
        let [features, governs] = self
            .bound
            .features
            .instantiate(tag, &self.words.familiar[word]);
        Leaf {
            word: word as u32,
            lexeme: self.words.entries[word].with(tag),
            spine,
            role,
            phrases,
            side: side.map(|side| side as u8),
            hosts: 0,
            head: NONE,
            level: NONE,
            features,
            governs,
        }
    }

    fn run_stapler(&mut self, task: &mut Task, unifies: bool, budget: u64) -> Option<bool> {
        let keeps_rivals = task.wanted > 1 || task.has_brackets();
        let mut job = Job {
            model: task.model,
            cache: task.cache,
            bound: &self.bound,
            leaves: &self.leaves,
            unifies,
        };
        self.stapler.run(&mut job, keeps_rivals, budget)
    }

    fn build(&mut self, task: &Task) -> Option<Candidate> {
        (self.builder).build(&self.bound, &self.placed, &task.sentence.tokens)
    }

    /// For each tag retrieved for each word, in order, a set of the labels that it may project to.
    pub fn restrictions(&self) -> Vec<(usize, Tag, u64)> {
        let mut all = Vec::<(usize, Tag, u64)>::new();
        for leaf in &self.leaves {
            let phrases = self.bound.phrases(leaf.phrases).iter();
            let labels = phrases.fold(0, |set, phrase| set | 1 << (phrase.parent.0 % 64));
            let mut own = all
                .iter_mut()
                .rev()
                .take_while(|known| known.0 == leaf.word as usize);
            match own.find(|known| known.1 == leaf.lexeme.tag) {
                Some(known) => known.2 |= labels,
                None => all.push((leaf.word as usize, leaf.lexeme.tag, labels)),
            }
        }
        all
    }
}

fn place(index: &Sections, slots: &[Slot], placed: &mut Vec<Placed>) {
    placed.clear();
    placed.extend(slots.iter().map(|slot| Placed {
        spine: index.inventory.supertags[slot.supertag as usize].spine,
        opens: slot.opens,
        closes: slot.closes,
    }));
}

impl Task<'_> {
    fn is_done(&self) -> bool {
        self.found.len() == self.wanted
    }

    fn has_brackets(&self) -> bool {
        !(self.sentence.required.is_empty() && self.sentence.forbidden.is_empty())
    }

    fn tries(&self) -> usize {
        self.wanted * TRIES_PER_TREE + SPARE_TRIES
    }

    /// Keeps a tree if it is new and as the caller wants it. Returns whether there are enough.
    fn offer(&mut self, candidate: Candidate, log_prob: Option<f32>, score: f32) -> bool {
        if (!self.is_steered || honours(&candidate.tree, self.sentence))
            && (self.wanted == 1 || self.seen.insert(candidate.tree.to_string()))
        {
            self.found.reserve_exact(self.wanted - self.found.len());
            self.found.push(Candidate {
                log_prob: log_prob.map(f64::from),
                score: score.into(),
                ..candidate
            });
        }
        self.is_done()
    }
}

/// Whether a tree has the caller's tags and required brackets, and none that is forbidden.
fn honours(tree: &Tree, sentence: &Sentence) -> bool {
    let has_tags = tree.leaves().zip(&sentence.tokens).all(|(leaf, token)| {
        token.tags.is_empty() || token.tags.iter().any(|tag| tag == leaf.label())
    });
    let phrases: HashSet<_> = (tree.constituents().into_iter())
        .flat_map(|it| [None, Some(it.label)].map(|label| (it.start, it.end, label)))
        .collect();
    let has = |it: &Bracket| phrases.contains(&(it.start, it.end, it.label.as_deref()));
    has_tags && sentence.required.iter().all(has) && !sentence.forbidden.iter().any(has)
}
