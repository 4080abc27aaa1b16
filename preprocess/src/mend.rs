//! Corrections to training trees, where a treebank departs from its own guidelines.

use crate::{Result, Tree, text::Lines};
use xxhash_rust::xxh3::xxh3_64;

/// One sentence in this many has its words varied.
const VARIED: u64 = 3;

/// The statements of a file of mends. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Mends {
    retags: Vec<Retag>,
    /// A word, and then others that behave as it does.
    variants: Vec<Vec<String>>,
    /// A label, and then the tags over which it is no phrase.
    pub flattened: Vec<Vec<String>>,
}

#[derive(Clone, Debug)]
struct Retag {
    /// `*` is any tag.
    from: String,
    to: String,
    patterns: Vec<String>,
}

impl Mends {
    /// Reads `retag`, `flatten` and `vary` statements.
    pub fn read(mut lines: Lines) -> Result<Self> {
        let mut mends = Self::default();
        while let Some(line) = lines.next() {
            let line = line?;
            let owned = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect();
            match Vec::from_iter(line.split_whitespace())[..] {
                [] => {}
                [first, ..] if first.starts_with('#') => {}
                ["retag", from, to, ref patterns @ ..] if !patterns.is_empty() => {
                    mends.retags.push(Retag {
                        from: from.into(),
                        to: to.into(),
                        patterns: owned(patterns),
                    });
                }
                ["flatten", ref labels @ ..] if labels.len() > 1 => {
                    mends.flattened.push(owned(labels))
                }
                ["vary", ref words @ ..] if words.len() > 1 => mends.variants.push(owned(words)),
                _ => {
                    let forms = "`retag TAG NEW_TAG WORD...`, `flatten LABEL TAG...` or `vary WORD OTHER...`";
                    return Err(lines.error(format!("expected {forms}")));
                }
            }
        }
        Ok(mends)
    }

    /// Corrects the tags and the brackets of a tree.
    pub fn correct(&self, tree: &mut Tree) {
        self.retag(tree);
        tree.update(&mut |node| {
            while let Some(place) = node.children.iter().position(|child| self.is_flat(child)) {
                let words = std::mem::take(&mut node.children[place].children);
                node.children.splice(place..=place, words);
            }
        });
    }

    fn is_flat(&self, phrase: &Tree) -> bool {
        let tags = || (phrase.children.iter().filter(|it| !it.is_null())).map(Tree::label);
        (self.flattened.iter()).any(|rule| phrase.label == rule[0] && tags().eq(&rule[1..]))
    }

    fn retag(&self, tree: &mut Tree) {
        tree.update(&mut |node| {
            let applies = |rule: &&Retag| {
                (rule.from == node.label || rule.from == "*")
                    && rule.patterns.iter().any(|it| matches(it, &node.word))
            };
            if let Some(rule) = self.retags.iter().find(applies) {
                node.label = rule.to.as_str().into();
            }
        });
    }

    /// In some sentences, puts a rare word in the place of the common one that it is like.
    pub fn vary(&self, tree: &mut Tree) {
        for words in &self.variants {
            let (common, rare) = (words[0].as_str(), &words[1..]);
            if !tree.words().any(|word| word == common) {
                continue;
            }
            let draw = xxh3_64(String::from_iter(tree.words()).as_bytes());
            if let Some(other) = rare.get((draw % (VARIED * rare.len() as u64)) as usize) {
                tree.update(&mut |node| {
                    if node.word == common {
                        node.word = other.into();
                    }
                });
            }
        }
    }
}

/// `#` stands for any digit.
fn matches(pattern: &str, word: &str) -> bool {
    let agree =
        |(wanted, byte): (u8, u8)| wanted == byte || (wanted == b'#' && byte.is_ascii_digit());
    pattern.len() == word.len() && pattern.bytes().zip(word.bytes()).all(agree)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn years_become_numbers_and_currency_signs_share_a_tag() {
        let mut tree = "(NP (NN 1975) (NN 2008) (NN 4711) (NN 19x5) (NNP 1984) (SYM €))"
            .parse()
            .unwrap();
        crate::Language::english().mends.retag(&mut tree);
        assert_eq!(
            tree.to_string(),
            "(NP (CD 1975) (CD 2008) (NN 4711) (NN 19x5) (NNP 1984) ($ €))"
        );
    }

    #[test]
    fn a_simple_amount_is_flat() {
        let mut tree = "(NP (QP (SYM £) (CD 5) (-NONE- *U*)) (QP ($ $) (CD 5) (CD million)))"
            .parse()
            .unwrap();
        crate::Language::english().mends.correct(&mut tree);
        assert_eq!(
            tree.to_string(),
            "(NP ($ £) (CD 5) (-NONE- *U*) (QP ($ $) (CD 5) (CD million)))"
        );
    }

    #[test]
    fn a_third_of_sentences_are_varied() {
        let mends = Mends::read(Lines::from_text("", "vary $ £ €")).unwrap();
        let sign = |price: u32| {
            let mut tree: Tree = format!("(NP ($ $) (CD {price}))").parse().unwrap();
            mends.vary(&mut tree);
            tree.words().next().unwrap().to_owned()
        };
        let signs = String::from_iter((0..600).map(sign));
        for (sign, expected) in [('$', 360..440), ('£', 70..130), ('€', 70..130)] {
            assert!(expected.contains(&signs.matches(sign).count()), "{sign}");
        }
    }

    #[test]
    fn a_wrong_statement_is_named_by_its_line() {
        let error = Mends::read(Lines::from_text("mine", "# Fine\n\nretag NN CD")).unwrap_err();
        assert!(error.to_string().starts_with("mine:3: expected `retag"));
    }
}
