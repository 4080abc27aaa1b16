//! A parse keeps the user's spelling and a treebank has its own, yet the words are the same.

use lexhead_preprocess::spelling::respell;

pub fn same(a: &str, b: &str) -> bool {
    a == b || plain(a) == plain(b)
}

/// Without its sentence, a word cannot show which way a quotation mark faces or how long a dash is.
fn plain(word: &str) -> String {
    let mut words = [word.into()];
    respell(&mut words);
    (words[0].replace('`', "'").replace("''", "'")).replace("--", "-")
}
