//! Running patterns over trees, and what they find.

use super::{
    Pattern,
    matcher::{Matcher, Memory, REGEX_COST},
    nodes::{NONE, Nodes, Style},
    pattern::Condition,
};
use crate::{Error, Result, Tree};
use compact_str::CompactString;
use lexhead_preprocess::{Pack, Rules, escape};
use std::{fmt, sync::Arc};

/// So many labels and words are remembered, which keeps memory level.
const MAX_SYMBOLS: usize = 50_000;

/// A phrase, a tag or a word of a tree. `Display` gives its brackets, or the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node<'t> {
    /// The subtree or, of a word, the leaf that holds it.
    pub tree: &'t Tree,
    /// Whether it is the leaf's word, and not its tag.
    pub is_word: bool,
    /// The index of its first token. Empty elements are not tokens.
    pub start: usize,
    /// The index after its last token.
    pub end: usize,
    /// The place of `tree` among the [nodes](Tree::nodes) of the tree that was searched.
    pub place: usize,
}

impl<'t> Node<'t> {
    /// The label, tag or word that the pattern saw.
    pub fn label(&self) -> &'t str {
        match self.tree.word() {
            Some(word) if self.is_word => word,
            _ => self.tree.label(),
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_word {
            out.write_str(escape(self.label()).trim_end())
        } else {
            self.tree.fmt(out)
        }
    }
}

/// One way in which a pattern holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match<'t> {
    /// What the pattern's first node matched.
    pub node: Node<'t>,
    /// The nodes that got a name, in the pattern's order.
    pub named: Vec<(Arc<str>, Node<'t>)>,
}

/// Searches tree after tree for some patterns. It remembers which labels fit, so each thread
/// needs its own.
pub struct Searcher {
    /// Whether a node counts once for each way in which it matches, as in Tregex, or only once.
    pub all_matches: bool,
    /// The most steps that one pattern may take in one tree.
    pub budget: u64,
    steps: u64,
    patterns: Vec<(Pattern, Memory)>,
    pub(crate) rules: &'static Rules,
    pub(super) nodes: Nodes,
}

/// A tree that is ready to be searched. Patterns go by their place among the searcher's.
pub struct Search<'s, 't> {
    searcher: &'s mut Searcher,
    tree: &'t Tree,
}

impl Searcher {
    /// The usual [`budget`](Self::budget): a few tenths of a second.
    pub const BUDGET: u64 = 50_000_000;

    /// A searcher for these patterns, which finds heads by the English rules.
    pub fn new(patterns: impl IntoIterator<Item = Pattern>) -> Self {
        let with_memory = |pattern: Pattern| (pattern.clone(), Memory::new(&pattern.0));
        Self {
            all_matches: false,
            budget: Self::BUDGET,
            steps: 0,
            patterns: patterns.into_iter().map(with_memory).collect(),
            rules: &Pack::english().rules,
            nodes: Nodes::default(),
        }
    }

    /// How many steps the last search took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Gets a tree ready. A root such as `TOP` is a node like any other.
    pub fn search<'s, 't>(&'s mut self, tree: &'t Tree) -> Search<'s, 't> {
        let needs_heads = self
            .patterns
            .iter()
            .any(|(Pattern(compiled), _)| compiled.needs_heads);
        self.lay_out(tree, needs_heads, &[]);
        Search {
            searcher: self,
            tree,
        }
    }

    pub(crate) fn forget_verdicts(&mut self) {
        self.nodes.forget_symbols();
        let verdicts = self
            .patterns
            .iter_mut()
            .flat_map(|(_, memory)| &mut memory.verdicts);
        verdicts.for_each(Vec::clear);
    }

    pub(super) fn lay_out(&mut self, tree: &Tree, needs_heads: bool, spellings: &[CompactString]) {
        if self.nodes.symbols.len() > MAX_SYMBOLS {
            self.forget_verdicts();
        }

        self.nodes.lay_out(
            tree,
            &Style {
                rules: self.rules,
                needs_heads,
                spellings,
            },
        );
    }

    pub(super) fn matcher(&mut self, pattern: usize) -> Matcher<'_> {
        let (pattern, memory) = &mut self.patterns[pattern];
        Matcher {
            pattern: &pattern.0,
            tree: &self.nodes,
            memory,
            wants_all: self.all_matches,
            steps_left: self.budget.try_into().unwrap_or(i64::MAX),
        }
    }

    fn each_match(
        &mut self,
        pattern: usize,
        mut take: impl FnMut(&mut Matcher, u32),
    ) -> Result<()> {
        let budget = self.budget;
        let mut matcher = self.matcher(pattern);
        let condition = &matcher.pattern.condition;
        let first = first_description(condition);
        for node in 0..matcher.tree.len() {
            if first.is_none_or(|description| matcher.fits(description, node)) {
                matcher.each_way(condition, node, &mut |matcher| {
                    take(matcher, node);
                    !matcher.wants_all
                });
            }
            if matcher.steps_left < 0 {
                return Err(Error::invalid(format!(
                    "the pattern ran out of its budget of {budget} steps in one tree"
                )));
            }
        }
        let left = matcher.steps_left as u64;
        self.steps = budget.min(i64::MAX as u64) - left;
        Ok(())
    }
}

/// What a node must fit to be worth trying.
pub(super) fn first_description(condition: &Condition) -> Option<usize> {
    match condition {
        Condition::Label(description) => Some(*description),
        Condition::Plain(inner) => first_description(inner),
        Condition::All(all) => first_description(all.first()?),
        _ => None,
    }
}

impl<'t> Search<'_, 't> {
    /// How many matches a pattern has. It fails if the budget runs out.
    pub fn count(&mut self, pattern: usize) -> Result<usize> {
        let mut count = 0;
        self.searcher.each_match(pattern, |_, _| count += 1)?;
        Ok(count)
    }

    /// A pattern's matches, parents first and from left to right. It fails if the budget runs out.
    pub fn matches(&mut self, pattern: usize) -> Result<Vec<Match<'t>>> {
        let mut found = Vec::new();
        self.searcher.each_match(pattern, |matcher, node| {
            matcher.steps_left -= REGEX_COST * (1 + matcher.memory.named.len() as i64);
            found.push((node, matcher.memory.named.clone()));
        })?;
        if found.is_empty() {
            return Ok(Vec::new());
        }
        let subtrees = Vec::from_iter(self.tree.nodes());
        let describe = |node| self.describe(node, &subtrees);
        let (Pattern(compiled), _) = &self.searcher.patterns[pattern];
        let complete = |(node, named): (u32, Vec<u32>)| {
            let named = compiled
                .names
                .iter()
                .zip(named)
                .filter(|&(_, node)| node != NONE);
            Match {
                node: describe(node),
                named: named
                    .map(|(name, node)| (name.clone(), describe(node)))
                    .collect(),
            }
        };
        Ok(found.into_iter().map(complete).collect())
    }

    /// The whole tree, as if it had matched.
    pub fn root(&self) -> Match<'t> {
        Match {
            node: self.describe(0, &[self.tree]),
            named: Vec::new(),
        }
    }

    /// How many tokens the tree has.
    pub fn words(&self) -> usize {
        self.searcher.nodes.words_of(0).len()
    }

    fn describe(&self, node: u32, subtrees: &[&'t Tree]) -> Node<'t> {
        let nodes = &self.searcher.nodes;
        let (place, words) = (nodes.place(node), nodes.words_of(node));
        Node {
            tree: subtrees[place],
            is_word: nodes.is_leaf(node),
            start: words.start as usize,
            end: words.end as usize,
            place,
        }
    }
}
