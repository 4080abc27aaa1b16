//! Word vectors in the text format of GloVe and word2vec.

use crate::{
    Error, Result,
    guide::{EMBEDDING, train::WordVector},
};
use lexhead_preprocess::{excerpt, text::Lines};

/// Such files list the commonest words first, and a guide has no room for more.
const MOST_WORDS: usize = 60_000;

/// A longer vector is cut, and a shorter one padded with zeros.
pub(super) fn read(mut lines: Lines) -> Result<Vec<WordVector>> {
    let (mut vectors, mut width) = (Vec::new(), None);
    while vectors.len() < MOST_WORDS
        && let Some(line) = lines.next()
    {
        let line = line?;
        // A word may hold a blank that is not ASCII.
        let fields = Vec::from_iter(line.split_ascii_whitespace());
        let is_count = |field: &&str| field.parse::<u64>().is_ok();
        let is_header = width.is_none() && fields.len() == 2 && fields.iter().all(is_count);
        let Some((word, numbers)) = fields.split_first().filter(|_| !is_header) else {
            continue;
        };
        let (found, expected) = (numbers.len(), *width.get_or_insert(numbers.len().max(1)));
        if found != expected {
            let cause = format!("expected a word and {expected} numbers, but found {found}");
            return Err(lines.error(cause));
        }
        let mut vector = [0.0; EMBEDDING];
        for (value, text) in vector.iter_mut().zip(numbers) {
            let number = text.parse().ok().filter(|it: &f32| it.abs() < 1e9);
            *value = number
                .ok_or_else(|| lines.error(format!("`{}` is not a number", excerpt(text))))?;
        }
        vectors.push(((*word).into(), vector));
    }
    if vectors.is_empty() {
        Err(Error::invalid(format!(
            "{}: there are no word vectors",
            lines.name()
        )))
    } else {
        Ok(vectors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from(text: &str) -> Result<Vec<WordVector>> {
        read(Lines::from_text("v", text))
    }

    #[test]
    fn both_formats_give_the_same_vectors() {
        let glove = from("owl 0.5 -1\nhunts 2 3e-1\n").unwrap();
        assert_eq!(
            (&*glove[1].0, &glove[1].1[..3]),
            ("hunts", &[2.0, 0.3, 0.0][..])
        );
        assert_eq!(
            from("2 2\r\nowl 0.5 -1 \r\n\r\nhunts\t2\t0.3").unwrap(),
            glove
        );
    }

    #[test]
    fn faults_are_named_by_their_line() {
        for (text, message) in [
            (
                "a 1 2\nb 1",
                "v:2: expected a word and 2 numbers, but found 1",
            ),
            ("a 1 NaN", "v:1: `NaN` is not a number"),
            ("a 1,5", "v:1: `1,5` is not a number"),
            ("\n", "v: there are no word vectors"),
        ] {
            assert_eq!(from(text).unwrap_err().to_string(), message);
        }
    }
}
