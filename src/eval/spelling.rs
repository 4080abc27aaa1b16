//! A parse keeps the user's spelling and a treebank has its own, yet the words are the same.

use lexhead_preprocess::{Language, spelling::respell};

pub fn same(a: &str, b: &str) -> bool {
    a == b || plain(a) == plain(b)
}

/// Without its sentence, a word cannot show which way a quotation mark faces or how long a dash is.
fn plain(word: &str) -> String {
    let mut words = [word.into()];
    respell(&mut words);
    let quotes = &Language::english().quotes;
    let [opening, closing] = quotes.single;
    let closed = words[0].replace(opening, closing);
    closed.replace(quotes.double[1], closing).replace("--", "-")
}
