//! The classes of character that say something of an unknown word, in any script.

use unicode_script::{Script, UnicodeScript};

/// The class of every digit.
pub const DIGIT: char = 'd';

/// `X` for a capital, `x` for a small letter, `d` for a digit, and another letter for each kind of
/// script that has no case. Any other character is its own class.
#[inline]
pub fn class(c: char) -> char {
    match c {
        'a'..='z' => 'x',
        'A'..='Z' => 'X',
        '0'..='9' => DIGIT,
        '\0'..='\x7f' => c,
        _ if c.is_uppercase() => 'X',
        _ if c.is_lowercase() => 'x',
        _ if c.is_numeric() => DIGIT,
        _ if !c.is_alphabetic() && !unicode_normalization::char::is_combining_mark(c) => c,
        // The mark of a long vowel belongs to both kana, but is seldom seen in hiragana.
        'ー' | 'ｰ' => 'k',
        _ => match c.script() {
            Script::Han => 'c',
            Script::Hiragana => 'h',
            Script::Katakana => 'k',
            _ => 'o',
        },
    }
}

/// Whether this is a letter of a script that is written with no blanks between words.
pub fn is_unspaced(c: char) -> bool {
    use Script::*;
    !c.is_ascii()
        && matches!(
            c.script(),
            Han | Hiragana | Katakana | Thai | Lao | Khmer | Myanmar | Tibetan
        )
}

#[test]
fn scripts_and_cases_have_their_classes() {
    let classes = |word: &str| String::from_iter(word.chars().map(class));
    assert_eq!(classes("Þú-Жж٣"), "Xx-Xxd");
    assert_eq!(classes("食べたケーキ。"), "chhkkk。");
    assert_eq!(classes("हिन्दी"), "oooooo");
}
