//! The mends for silver trees alone: a teacher's slips, and what raw text has too little of.

use super::Mends;
use crate::Tree;
use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

/// One sentence in this many has its words varied.
const VARIED: u64 = 3;

/// The gold trees must show a word this often to overrule a teacher on its inflection.
const LEAST_COUNT: usize = 3;

/// `inflect BASE_TAGS TAG...`
#[derive(Clone, Debug)]
pub(super) struct Paradigm {
    pub base: Vec<String>,
    /// In the order of preference.
    pub inflected: Vec<String>,
}

/// `abbreviate TAG ABBREVIATIONS WORD...`
#[derive(Clone, Debug)]
pub(super) struct Abbreviation {
    pub tag: String,
    pub spellings: Vec<String>,
    pub words: Vec<String>,
}

/// A pack's mends for silver trees, with what they need to know of the gold ones.
pub struct SilverMends<'a> {
    mends: &'a Mends,
    /// For each paradigm, the lower-cased words that gold has only inflected, with their tag.
    inflections: Vec<HashMap<String, &'a str>>,
}

impl<'a> SilverMends<'a> {
    /// Looks up in `gold` which words are inflected.
    pub fn new(mends: &'a Mends, gold: &[Tree]) -> Self {
        let inflections = mends.paradigms.iter().map(|it| it.inflected_words(gold));
        Self {
            mends,
            inflections: inflections.collect(),
        }
    }

    /// Corrects and varies a silver tree. Returns `None` if it is beyond mending.
    pub fn apply(&self, mut tree: Tree) -> Option<Tree> {
        let is_misread = |leaf: &Tree| {
            self.mends.wordless.iter().any(|tag| leaf.label == tag)
                && leaf.word.contains(char::is_alphanumeric)
        };
        if tree.leaves().any(is_misread) {
            return None;
        }
        self.inflect(&mut tree);
        self.vary(&mut tree);
        self.abbreviate(&mut tree);
        Some(tree)
    }

    fn inflect(&self, tree: &mut Tree) {
        tree.update(&mut |node| {
            for (paradigm, inflected) in self.mends.paradigms.iter().zip(&self.inflections) {
                if paradigm.base.iter().any(|tag| node.label == tag)
                    && let Some(&tag) = inflected.get(node.word.to_lowercase().as_str())
                {
                    node.label = tag.into();
                }
            }
        });
    }

    /// In some sentences, puts a rare word in the place of the common one that it is like.
    fn vary(&self, tree: &mut Tree) {
        for words in &self.mends.variants {
            let (common, rare) = (words[0].as_str(), &words[1..]);
            if tree.words().any(|word| word == common)
                && let Some(other) = draw(tree, rare)
            {
                tree.update(&mut |node| {
                    if node.word == common {
                        node.word = other.into();
                    }
                });
            }
        }
    }

    /// In some sentences, puts an abbreviation in the place of the last word and its full stop.
    fn abbreviate(&self, tree: &mut Tree) {
        let [.., last, stop] = Vec::from_iter(tree.words())[..] else {
            return;
        };
        let fits = |rule: &&Abbreviation| rule.words.iter().any(|word| word == last);
        if stop == "."
            && let Some(rule) = self.mends.abbreviations.iter().find(fits)
            && let Some(spelling) = draw(tree, &rule.spellings)
        {
            let mut parent = &mut *tree;
            while let Some(last) = parent.children.len().checked_sub(1)
                && !parent.children[last].is_leaf()
            {
                parent = &mut parent.children[last];
            }
            if parent.children.len() < 2 {
                return;
            }
            parent.children.pop();
            while let Some(last) = parent.children.len().checked_sub(1) {
                parent.head = parent.head.min(last);
                parent = &mut parent.children[last];
            }
            *parent = Tree::leaf(&rule.tag, spelling);
        }
    }
}

impl Paradigm {
    fn inflected_words<'a>(&'a self, gold: &[Tree]) -> HashMap<String, &'a str> {
        let tags = Vec::from_iter(self.base.iter().chain(&self.inflected));
        let mut counts: HashMap<String, Vec<usize>> = HashMap::new();
        for leaf in gold.iter().flat_map(Tree::leaves) {
            if let Some(form) = tags.iter().position(|&tag| leaf.label == tag) {
                let word = counts.entry(leaf.word.to_lowercase().into());
                word.or_insert_with(|| vec![0; tags.len()])[form] += 1;
            }
        }
        let inflected = counts.into_iter().filter_map(|(word, counts)| {
            let form = counts.iter().position(|&count| count > 0)?;
            let is_sure = form >= self.base.len() && counts.iter().sum::<usize>() >= LEAST_COUNT;
            is_sure.then(|| (word, tags[form].as_str()))
        });
        inflected.collect()
    }
}

/// One of the choices for some sentences, and for the rest none. It depends only on the words.
fn draw<'a>(tree: &Tree, choices: &'a [String]) -> Option<&'a str> {
    let hash = xxh3_64(String::from_iter(tree.words()).as_bytes());
    let choice = hash % (VARIED * choices.len() as u64);
    choices.get(choice as usize).map(String::as_str)
}
