//! The `name=value` fields of a line of HTK's Standard Lattice Format.

use crate::input::Unplaced;
use lexhead_preprocess::excerpt;

/// No sum of scores this large can overflow.
const MAX_NUMBER: f64 = 1e30;

pub(super) struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn read(line: &str) -> Unplaced<Self> {
        let mut fields = Vec::new();
        let mut rest = line.trim();
        while !rest.is_empty() && !rest.starts_with('#') {
            let field = rest.split(char::is_whitespace).next().unwrap_or(rest);
            let Some((name, _)) = field.split_once('=') else {
                let found = excerpt(field);
                return Err(format!(
                    "expected a lattice's `name=value`, found `{found}`"
                ));
            };
            let (value, after) = value(&rest[name.len() + 1..]);
            fields.push((name.to_owned(), value));
            rest = after.trim_start();
        }
        Ok(Self(fields))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The field that has any of these names.
    pub fn text(&self, names: &[&str]) -> Option<&str> {
        let field = self.0.iter().find(|field| names.contains(&&*field.0))?;
        Some(&field.1)
    }

    pub fn count(&self, names: &[&str]) -> Unplaced<Option<usize>> {
        self.parsed(names, "a whole number", |text| text.parse().ok())
    }

    pub fn number(&self, names: &[&str]) -> Unplaced<Option<f64>> {
        let is_sane = |number: &f64| number.abs() <= MAX_NUMBER;
        self.parsed(names, "a finite number", |text| {
            text.parse().ok().filter(is_sane)
        })
    }

    fn parsed<T>(
        &self,
        names: &[&str],
        kind: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Unplaced<Option<T>> {
        let fail = |text| format!("`{}={}` is not {kind}", names[0], excerpt(text));
        self.text(names)
            .map(|text| parse(text).ok_or_else(|| fail(text)))
            .transpose()
    }
}

/// A value, which may be quoted and have escapes, and the rest of the line.
fn value(text: &str) -> (String, &str) {
    // `'em` and `'n'` are words, so only a blank between single quotes makes them quotes.
    let plain = text.find(char::is_whitespace).unwrap_or(text.len());
    let closing = |quote: char| {
        let inside = text.strip_prefix(quote)?;
        let is_last = |&(place, _): &(usize, &str)| {
            !inside[..place].ends_with('\\')
                && inside[place + 1..]
                    .chars()
                    .next()
                    .is_none_or(char::is_whitespace)
        };
        let (place, _) = inside.match_indices(quote).find(is_last)?;
        (quote == '"' || place >= plain).then(|| (&inside[..place], &inside[place + 1..]))
    };
    let (value, rest) = closing('"')
        .or_else(|| closing('\''))
        .unwrap_or(text.split_at(plain));
    (unescaped(value), rest)
}

/// A backslash protects the next character, or begins a byte in three octal digits.
fn unescaped(text: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    loop {
        let (byte, length) = match *rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4)
            }
            [b'\\', byte, ..] => (byte, 2),
            [byte, ..] => (byte, 1),
            [] => break,
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    let latin1 = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
    String::from_utf8(bytes).unwrap_or_else(|error| latin1(error.as_bytes()))
}
