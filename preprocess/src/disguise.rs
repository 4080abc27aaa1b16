//! Characters in disguise: HTML entities, and look-alikes such as the full-width comma.

use compact_str::CompactString;
use unicode_normalization::char::decompose_compatible;

/// The longest entity, `&CounterClockwiseContourIntegral;`.
const LONGEST_ENTITY: usize = 33;

/// The plain character that `text` begins with, and the bytes that spell it there.
pub fn first_plain(text: &str) -> Option<(char, usize)> {
    let first = text.chars().next()?;
    let (typed, length) = entity(text).unwrap_or((first, first.len_utf8()));
    Some((plain(typed), length))
}

/// A word with its disguises off, for looking it up.
pub fn unmask(mut word: &str) -> CompactString {
    let mut unmasked = CompactString::default();
    while let Some((c, length)) = first_plain(word) {
        word = &word[length..];
        match c {
            '。' | '｡' => unmasked.push('.'),
            '、' | '､' => unmasked.push(','),
            '「' | '『' => unmasked.push('“'),
            '」' | '』' => unmasked.push('”'),
            '´' => unmasked.push('\''),
            // Ligatures, and the letters that pass for bold or italic type.
            '\u{fb00}'..='\u{fb06}' | '\u{1d400}'..='\u{1d7ff}' => {
                decompose_compatible(c, |part| unmasked.push(part));
            }
            _ => unmasked.push(c),
        }
    }
    unmasked
}

fn entity(text: &str) -> Option<(char, usize)> {
    let name = text.strip_prefix('&')?.bytes().take(LONGEST_ENTITY);
    let length = name
        .take_while(|&byte| byte == b'#' || byte.is_ascii_alphanumeric())
        .count()
        + 2;
    let typed = text.get(..length).filter(|typed| typed.ends_with(';'))?;
    let decoded = html_escape::decode_html_entities(typed);
    let mut characters = decoded.chars();
    let only = characters
        .next()
        .filter(|c| !c.is_control() || c.is_whitespace())?;
    characters.next().is_none().then_some((only, length))
}

fn plain(typed: char) -> char {
    match typed {
        '\0'..='\x7f' => typed,
        'ʼ' | 'ʹ' | 'ꞌ' => '\'',
        '‹' | '‛' => '‘',
        '›' => '’',
        '‟' | '〝' => '“',
        '〞' => '”',
        '⁄' | '∕' => '/',
        '【' | '〔' | '⟦' => '[',
        '】' | '〕' | '⟧' => ']',
        // The Greek question mark, the one-dot leader, small forms and full-width forms.
        '\u{37e}'
        | '\u{2024}'
        | '\u{fe50}'..='\u{fe6b}'
        | '\u{ff01}'..='\u{ff5e}'
        | '\u{ffe0}'..='\u{ffe6}' => {
            let mut first = None;
            decompose_compatible(typed, |part| first = first.or(Some(part)));
            first.unwrap_or(typed)
        }
        _ => typed,
    }
}

/// Whether Unicode calls this a currency symbol.
pub fn is_currency_sign(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '֏' | '\u{60b}' | '৲' | '৳' | '૱' | '௹' | '฿' | '៛' | '\u{20a0}'..='\u{20c1}' | '\u{fdfc}')
}

#[test]
fn disguises_come_off() {
    for (typed, plain) in [
        ("AT&amp;T", "AT&T"),
        ("caf&eacute;&#39;&#x73;", "café's"),
        ("&nope;&amp&#0;&;&é;", "&nope;&amp&#0;&;&é;"),
        ("nʼt（Ａ１），。", "n't(A1),."),
        ("ﬁne￡", "fine£"),
        ("5′½²", "5′½²"),
    ] {
        assert_eq!(unmask(typed), plain);
    }
}
