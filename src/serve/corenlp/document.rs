//! The answer, as JSON or in CoreNLP's protocol buffers.

use crate::serve::reply::{self, Reply};
use lexhead::{Token, Tree};
use serde::{Serialize, Serializer};

const ROOT: &str = "ROOT";

#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(skip)]
    text: &'a str,
    sentences: Vec<Sentence<'a>>,
}

#[derive(Serialize)]
struct Sentence<'a> {
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "bracketed")]
    parse: Option<&'a Tree>,
    tokens: Vec<Word<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Word<'a> {
    index: usize,
    word: &'a str,
    original_text: &'a str,
    character_offset_begin: usize,
    character_offset_end: usize,
    codepoint_offset_begin: usize,
    codepoint_offset_end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pos: Option<String>,
    #[serde(skip)]
    before: &'a str,
    #[serde(skip)]
    after: &'a str,
}

fn bracketed<S: Serializer>(tree: &Option<&Tree>, out: S) -> Result<S::Ok, S::Error> {
    tree.map(|tree| format!("({ROOT} {tree})")).serialize(out)
}

/// A sentence's tokens, its tags if any, and its tree.
pub type Analysis<'a> = (&'a [Token], Vec<String>, Option<&'a Tree>);

impl<'a> Document<'a> {
    pub fn new(text: &'a str, analyses: Vec<Analysis<'a>>) -> Self {
        // Java counts in UTF-16, where each of these characters takes two places.
        let wide = text.chars().enumerate().filter(|(_, c)| c.len_utf16() == 2);
        let wide = Vec::from_iter(wide.map(|(place, _)| place));
        let in_utf16 = |offset: usize| offset + wide.partition_point(|&place| place < offset);
        // What stands before each token, and after the last.
        let mut bytes = text
            .char_indices()
            .map(|(byte, _)| byte as u32)
            .collect::<Vec<_>>();
        bytes.push(text.len() as u32);
        let tokens = || analyses.iter().flat_map(|analysis| analysis.0);
        let starts = tokens().map(|token| token.start).chain([bytes.len() - 1]);
        let ends = [0].into_iter().chain(tokens().map(|token| token.end));
        let gaps = Vec::from_iter(
            ends.zip(starts)
                .map(|(end, start)| &text[bytes[end] as usize..bytes[start] as usize]),
        );
        let mut gaps = gaps.windows(2);

        let sentence = |(index, (tokens, tags, parse)): (usize, Analysis<'a>)| {
            let mut tags = tags.into_iter();
            let word = |((index, token), around): ((usize, &'a Token), &[&'a str])| Word {
                index,
                word: &token.text,
                original_text: &token.text,
                character_offset_begin: in_utf16(token.start),
                character_offset_end: in_utf16(token.end),
                codepoint_offset_begin: token.start,
                codepoint_offset_end: token.end,
                pos: tags.next(),
                before: around[0],
                after: around[1],
            };
            let tokens = (1..).zip(tokens).zip(&mut gaps).map(word).collect();
            Sentence {
                index,
                parse,
                tokens,
            }
        };
        let sentences = analyses.into_iter().enumerate().map(sentence).collect();
        Self { text, sentences }
    }

    pub fn to_json(&self) -> Reply {
        reply::json(self)
    }

    /// The numbers are those of the fields in `CoreNLP.proto`.
    pub fn to_protobuf(&self) -> Reply {
        let mut document = Message::default();
        document.bytes(1, self.text);
        let mut tokens = 0;
        for sentence in &self.sentences {
            let mut message = Message::default();
            (sentence.tokens.iter().zip(tokens..))
                .for_each(|(word, place)| message.bytes(1, word.message(place).0));
            message.number(2, tokens);
            tokens += sentence.tokens.len();
            message.number(3, tokens);
            message.number(4, sentence.index);
            if let Some((first, last)) = sentence.tokens.first().zip(sentence.tokens.last()) {
                message.number(5, first.character_offset_begin);
                message.number(6, last.character_offset_end);
            }
            if let Some(tree) = sentence.parse {
                message.bytes(7, node(ROOT, [subtree(tree)]).0);
            }
            document.bytes(2, message.0);
        }
        let mut delimited = Message::default();
        delimited.varint(document.0.len());
        delimited.0.extend(document.0);
        reply::of_type("application/x-protobuf", delimited.0)
    }
}

impl Word<'_> {
    /// `place` counts the tokens of the whole document.
    fn message(&self, place: usize) -> Message {
        let mut message = Message::default();
        message.bytes(1, self.word);
        self.pos.iter().for_each(|tag| message.bytes(2, tag));
        for (field, text) in [
            (3, self.word),
            (5, self.before),
            (6, self.after),
            (7, self.original_text),
        ] {
            message.bytes(field, text);
        }
        message.number(11, self.character_offset_begin);
        message.number(12, self.character_offset_end);
        message.number(17, place);
        message.number(18, place + 1);
        message
    }
}

fn subtree(tree: &Tree) -> Message {
    let word = tree
        .word()
        .map(|word| node(&lexhead_preprocess::escape(word), []));
    node(
        tree.label(),
        tree.children().iter().map(subtree).chain(word),
    )
}

fn node(label: &str, children: impl IntoIterator<Item = Message>) -> Message {
    let mut message = Message::default();
    (children.into_iter()).for_each(|child| message.bytes(1, child.0));
    message.bytes(2, label);
    message
}

/// The two kinds of field that these answers need.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn number(&mut self, field: usize, value: usize) {
        self.varint(field << 3);
        self.varint(value);
    }

    fn bytes(&mut self, field: usize, value: impl AsRef<[u8]>) {
        self.varint(field << 3 | 2);
        self.varint(value.as_ref().len());
        self.0.extend(value.as_ref());
    }

    fn varint(&mut self, mut value: usize) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }
}
