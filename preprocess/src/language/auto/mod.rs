//! Working a pack out from a treebank, by counting. No label's name is a clue.
//!
//! `notation` finds the root, the function tags and the empty elements, and `classes` the tags with
//! a role of their own. Then come the `heads`, and with those the `complements`. Each step writes
//! statements, and the next reads the trees by them. `writing` is for raw text.

mod classes;
mod complements;
mod heads;
mod notation;
mod writing;

use super::{Files, files};
use crate::{Annotations, Error, Result, Rules, Tree, text::Lines};
use std::{cmp::Reverse, collections::BTreeMap, fmt::Write};

/// The name by which users ask for this.
pub const AUTO: &str = "auto";
/// A larger treebank shows its conventions in an even sample of this many trees.
const SAMPLE: usize = 30_000;
const WIDTH: usize = 100;

impl Files {
    /// Works a pack out from a treebank's trees, as they were read. It fails if they have no words.
    pub fn infer(trees: &[Tree]) -> Result<Self> {
        let mut heads = Text::new("Head rules, and the classes of label that the model knows.");
        let root = notation::find(trees, &mut heads);
        let rules = heads.rules(&root)?;
        let sample = trees.iter().step_by(trees.len().div_ceil(SAMPLE).max(1));
        let simplify = |rules: &Rules| {
            let simple = |tree| rules.simplify_keeping(tree, Annotations::FUNCTION_TAGS);
            Vec::from_iter(sample.clone().filter_map(simple))
        };
        let plain = simplify(&rules);
        if plain.is_empty() {
            return Err(Error::invalid("there are no trees to work a pack out from"));
        }
        let punctuation = classes::punctuation(trees, &rules);
        classes::find(&plain, &rules, &root, &punctuation, &mut heads);
        heads::find(&plain, &heads.rules(&root)?, &mut heads);

        let rules = heads.rules(&root)?;
        let headed = simplify(&rules);
        classes::find_by_heads(&headed, &rules, &mut heads);
        let mut complements = Text::new("Which children are complements.");
        complements::find(&headed, &rules, &mut complements);

        let mut labels =
            Text::new("Labels with a role outside the model, and how words are written.");
        labels.statement("root", [&root]);
        labels.statement(
            "punct",
            rules.punctuation().iter().chain(&rules.unlikely_heads),
        );
        writing::find(&plain, &mut labels);
        let mut abbreviations = Text::new("Words that keep their full stop.");
        abbreviations.statement("", writing::abbreviations(&plain));
        let mut scoring = Text::new("EVALB's parameters: the root and punctuation do not count.");
        let nulls = rules.nulls.iter().map(String::as_str);
        for label in [&*root].into_iter().chain(nulls.clone()).chain(punctuation) {
            scoring.statement("DELETE_LABEL", [label]);
        }
        for tag in nulls {
            scoring.statement("DELETE_LABEL_FOR_LENGTH", [tag]);
        }

        let mut pack = Self::named(AUTO);
        pack.insert(files::HEADS, heads.0);
        pack.insert(files::COMPLEMENTS, complements.0);
        pack.insert(files::LABELS, labels.0);
        pack.insert(files::SCORING, scoring.0);
        pack.insert(files::ABBREVIATIONS, abbreviations.0);
        Ok(pack)
    }
}

/// A file of the pack, as it is being written.
struct Text(String);

impl Text {
    fn new(title: &str) -> Self {
        Self(format!(
            "# {title}\n# Worked out by `--language auto`. docs/packs.md explains each statement.\n"
        ))
    }

    fn comment(&mut self, text: &str) {
        _ = writeln!(self.0, "\n# {text}");
    }

    /// Writes nothing if there are no values, and several lines if there are many.
    fn statement(&mut self, start: &str, values: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut line = String::new();
        for value in values {
            if !line.is_empty() && line.len() + value.as_ref().len() > WIDTH {
                self.line(start, &std::mem::take(&mut line));
            }
            line.extend([" ", value.as_ref()]);
        }
        if !line.is_empty() {
            self.line(start, &line);
        }
    }

    fn line(&mut self, start: &str, rest: &str) {
        self.0.extend([[start, rest].concat().trim_start(), "\n"]);
    }

    /// What it says so far.
    fn rules(&self, root: &str) -> Result<Rules> {
        let mut rules = Rules::default();
        rules.read(Lines::from_text("the pack that `auto` works out", &self.0))?;
        rules.admit_own_notation(root);
        Ok(rules)
    }
}

/// How often each thing was seen. It is ordered, so the same trees give the same pack.
struct Tally<T>(BTreeMap<T, u32>);

impl<T: Ord + Copy> Tally<T> {
    fn of(things: impl IntoIterator<Item = T>) -> Self {
        let mut counts = BTreeMap::new();
        for it in things {
            *counts.entry(it).or_default() += 1;
        }
        Self(counts)
    }

    fn count(&self, thing: T) -> f64 {
        self.0.get(&thing).map_or(0.0, |&count| count.into())
    }

    fn total(&self) -> f64 {
        self.0.values().map(|&count| f64::from(count)).sum()
    }

    /// From the commonest.
    fn ranked(&self) -> Vec<T> {
        let mut things = Vec::from_iter(self.0.keys().copied());
        things.sort_by_key(|it| Reverse(self.0[it]));
        things
    }

    /// The things of which this tally has at least a share of what `all` has, from the commonest.
    fn mostly(&self, all: &Self, share: f64) -> Vec<T> {
        let mut things = self.ranked();
        things.retain(|&it| self.count(it) >= share * all.count(it));
        things
    }
}

fn phrases(trees: &[Tree]) -> impl Iterator<Item = &Tree> + Clone {
    let of = |tree| Vec::from_iter(Tree::nodes(tree).filter(|node| !node.is_leaf()));
    trees.iter().flat_map(of)
}

fn leaves(trees: &[Tree]) -> impl Iterator<Item = &Tree> {
    trees.iter().flat_map(Tree::leaves)
}
