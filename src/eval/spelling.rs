//! A parse keeps the user's spelling and a treebank has its own, yet the words are the same.

use unicode_normalization::UnicodeNormalization;

/// Replaced in this order, so that a pair of single quotes becomes one mark.
const SPELLINGS: [(&str, &str); 21] = [
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LSB-", "["),
    ("-RSB-", "]"),
    ("-LCB-", "{"),
    ("-RCB-", "}"),
    ("\\/", "/"),
    ("\\*", "*"),
    ("`", "'"),
    ("‘", "'"),
    ("’", "'"),
    ("''", "'"),
    ("\"", "'"),
    ("“", "'"),
    ("”", "'"),
    ("«", "'"),
    ("»", "'"),
    ("--", "-"),
    ("–", "-"),
    ("—", "-"),
    ("…", "..."),
];

pub fn same(a: &str, b: &str) -> bool {
    a == b || plain(a) == plain(b)
}

fn plain(word: &str) -> String {
    let word: String = word.nfc().collect();
    let word = word.replace(char::is_whitespace, "_");
    (SPELLINGS.iter()).fold(word, |word, (from, to)| word.replace(from, to))
}
