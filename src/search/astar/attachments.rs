//! The best that a word can score where it attaches: as the root, or to any other word in any
//! context.
//!
//! Trying every context for every pair of words would cost more than the search. But a modifier
//! that was never seen in a context beside the anchor's tag cannot gain from the words, so only the
//! few that were seen are drawn for each pair.

use crate::{
    chart::{Leaf, ScratchVec, Steps},
    model::{Grammar, ModelData},
};
use bumpalo::Bump;
use hashbrown::{HashMap, HashSet};
use lexhead_preprocess::{
    context::ModifierContext,
    draw::{Class, Draw},
    symbols::{Label, Lexeme, Previous, Side, Subcat, Tag, Word},
};

const PREVIOUS: [Previous; 5] = [
    Previous::Start,
    Previous::Conjunction,
    Previous::Punctuation,
    Previous::Hyphen,
    Previous::Other,
];

/// What lies between two words: a bit for each kind of previous modifier, and these.
type Gap = u8;
const VERB: Gap = 1 << PREVIOUS.len();
const NOTHING: Gap = VERB << 1;

/// A context in which a phrase may attach.
#[derive(Clone, Copy)]
struct Site {
    context: ModifierContext,
    label: Label,
    needs: Gap,
    is_chain: bool,
    /// If the words cannot help: the most that the label's draw gives in any such context.
    ceiling: Option<f32>,
}

/// What the model says of each tag, worked out when first needed.
#[derive(Default)]
pub(super) struct Attachments {
    /// By tag, the labels that it can head, its own first.
    labels: Vec<Vec<Label>>,
    /// By tag, what a word puts in a gap.
    fills: Vec<Gap>,
    /// The label and tag that each outcome of a modifier's draw stands for.
    outcomes: HashMap<u32, (Label, Tag)>,
    /// By the anchor's tag, then by the side and the modifier's tag.
    sites: HashMap<Tag, HashMap<(Side, Tag), Vec<Site>>>,
}

impl Attachments {
    pub fn labels_over(&mut self, grammar: &Grammar, tag: Tag) -> &[Label] {
        if self.labels.is_empty() {
            for tag in grammar.tags() {
                self.learn(grammar, tag);
            }
        }
        &self.labels[tag.index()]
    }

    fn learn(&mut self, grammar: &Grammar, tag: Tag) {
        let mut labels = vec![tag.label()];
        let mut next = 0;
        let mut fills = VERB * Gap::from(grammar.traits(tag.label()).is_verb);
        while let Some(&label) = labels.get(next) {
            for production in grammar.productions_over(label) {
                for form in &grammar.production(production).forms {
                    if !labels.contains(form) {
                        labels.push(*form);
                    }
                }
            }
            let context = ModifierContext {
                side: Side::Left,
                parent: label,
                sibling: label,
                subcat: Subcat::EMPTY,
                previous: Previous::Start,
                verb: false,
            };
            let draw = Draw::modifier_label(context, wordless(tag), label, tag);
            self.outcomes.insert(draw.outcome, (label, tag));
            fills |= 1 << grammar.traits(label).previous as u8;
            next += 1;
        }
        self.labels.push(labels);
        self.fills.push(fills);
    }

    /// By label, a bound on attaching a phrase that this leaf heads.
    pub fn best<'a>(
        &mut self,
        steps: &mut Steps,
        number: usize,
        scratch: &'a Bump,
    ) -> &'a mut [f32] {
        let model = steps.model.data();
        let space = &steps.space;
        let cache = &mut steps.cache;
        let word = &space.leaves[number];
        let lexeme = word.lexeme;
        let tag = word.lexeme.tag;
        let unseen = model.floor(Class::ModifierLabel).ln() + word.word_prior;
        let best = scratch.alloc_slice_fill_copy(model.grammar.label_count(), unseen);
        let as_root = space.guidance.dependency(word.start, word.start);
        for &label in self.labels_over(&model.grammar, tag) {
            if let (Some(bonus), None) = (as_root, model.grammar.traits(label).slot) {
                let score = cache.get(model, Draw::top_label(label, tag))
                    + cache.get(model, Draw::top_word(label, lexeme));
                best[label.index()] = unseen.max(score + bonus);
            }
        }
        for (anchor, side, gap) in self.anchors(&space.leaves, word, scratch) {
            let dependency = space.guidance.dependency(word.start, anchor.start);
            for site in self.sites(model, anchor.lexeme.tag, side, tag) {
                // In a chain the anchor need not be the head, whom the guide scores.
                let bonus = if site.is_chain { Some(0.0) } else { dependency };
                let Some(bonus) = bonus.filter(|_| site.needs & !gap == 0) else {
                    continue;
                };
                let context = site.context;
                let anchor = anchor.lexeme;
                let label = site.label;
                let score = match site.ceiling {
                    Some(ceiling) => ceiling + word.word_prior,
                    None => {
                        cache.get(model, Draw::modifier_label(context, anchor, label, tag))
                            + cache.get(model, Draw::modifier_word(context, anchor, label, lexeme))
                    }
                };
                best[label.index()] = best[label.index()].max(score + bonus);
            }
        }
        best
    }

    /// The leaves that a word could depend on, each with the word's side and what may lie between.
    fn anchors<'a>(
        &self,
        leaves: &'a [Leaf],
        word: &Leaf,
        scratch: &'a Bump,
    ) -> ScratchVec<'a, (&'a Leaf, Side, Gap)> {
        let place = |anchor: &'a Leaf| {
            let (side, start, end) = if anchor.end <= word.start {
                (Side::Right, anchor.end, word.start)
            } else {
                (Side::Left, word.end, anchor.start)
            };
            let within = leaves[leaves.partition_point(|leaf| leaf.end <= start)..]
                .iter()
                .take_while(|leaf| leaf.end <= end)
                .filter(|leaf| leaf.start >= start);
            let gap = within.fold(NOTHING * Gap::from(start == end), |gap, leaf| {
                gap | self.fills[leaf.lexeme.tag.index()]
            });
            (start <= end).then_some((anchor, side, gap))
        };
        ScratchVec::from_iter_in(leaves.iter().filter_map(place), scratch)
    }

    fn sites(&mut self, model: &ModelData, anchor: Tag, side: Side, tag: Tag) -> &[Site] {
        let labels = &self.labels[anchor.index()];
        let outcomes = &self.outcomes;
        let sites = self
            .sites
            .entry(anchor)
            .or_insert_with(|| sites_beside(model, anchor, labels, outcomes));
        sites.get(&(side, tag)).map_or(&[], Vec::as_slice)
    }
}

fn wordless(tag: Tag) -> Lexeme {
    Lexeme {
        word: Word::UNSEEN,
        generated: Word::UNSEEN,
        tag,
    }
}

fn sites_beside(
    model: &ModelData,
    anchor: Tag,
    labels: &[Label],
    outcomes: &HashMap<u32, (Label, Tag)>,
) -> HashMap<(Side, Tag), Vec<Site>> {
    let grammar = &model.grammar;
    let anchor = wordless(anchor);
    let is_tag = |label: Label| label.index() < grammar.tag_count();
    let mut sites: HashMap<_, Vec<Site>> = HashMap::new();
    for context in contexts(grammar, labels) {
        let row = |level| model.events.get(Draw::stop(context, anchor).key(level)?);
        let Some(with_any_tag) = row(2) else {
            continue;
        };
        let with_this_tag = row(1);
        let is_chain = grammar.traits(context.parent).is_chain;
        for (outcome, _) in with_any_tag.iter() {
            let Some(&(label, tag)) = outcomes.get(&outcome) else {
                continue;
            };
            let needs = match context.previous {
                Previous::Start => NOTHING * Gap::from(is_tag(label) && is_tag(context.sibling)),
                previous => 1 << previous as u8 | (VERB * Gap::from(context.verb)),
            };
            let draw = Draw::modifier_label(context, anchor, label, tag);
            let is_seen = with_this_tag.is_some_and(|row| row.count(outcome) > 0);
            let ceiling = (!is_seen).then(|| model.probability(&draw).ln());
            let sites = sites.entry((context.side, tag)).or_default();
            let is_alike = |site: &&mut Site| {
                (site.label, site.needs, site.is_chain) == (label, needs, is_chain)
                    && site.ceiling.is_some()
                    && !is_seen
            };
            match sites.iter_mut().find(is_alike) {
                Some(site) if site.ceiling < ceiling => site.ceiling = ceiling,
                Some(_) => {}
                None => sites.push(Site {
                    context,
                    label,
                    needs,
                    is_chain,
                    ceiling,
                }),
            }
        }
    }
    sites
}

/// Every context whose sibling is one of these labels.
fn contexts(grammar: &Grammar, siblings: &[Label]) -> HashSet<ModifierContext> {
    let mut contexts = HashSet::new();
    let children = (0..grammar.label_count() as u16).map(Label);
    for production in children.flat_map(|child| grammar.productions_over(child)) {
        let rule = grammar.production(production);
        let is_chain = grammar.traits(rule.parent).is_chain;
        for &sibling in siblings
            .iter()
            .filter(|&&label| is_chain || label == rule.child)
        {
            for side in Side::BOTH {
                let mut subcats = rule.subcats[side as usize].clone();
                while let Some(subcat) = subcats.pop() {
                    let context = |previous, verb| ModifierContext {
                        side,
                        parent: rule.parent,
                        sibling,
                        subcat,
                        previous,
                        verb,
                    };
                    if contexts.insert(context(Previous::Start, false)) {
                        let later = PREVIOUS[1..].iter();
                        contexts.extend(
                            later.flat_map(|&kind| [false, true].map(|v| context(kind, v))),
                        );
                        subcats.extend((0..Subcat::SLOTS as u8).filter_map(|s| subcat.without(s)));
                    }
                }
            }
        }
    }
    contexts
}
