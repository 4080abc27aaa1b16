//! The answer, as JSON or in CoreNLP's protocol buffers.

use crate::serve::reply::{self, Reply};
use lexhead::{Token, Tree, ud};
use serde::{Serialize, Serializer};

pub const ROOT: &str = "ROOT";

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
    #[serde(rename = "basicDependencies", skip_serializing_if = "Vec::is_empty")]
    dependencies: Vec<Dependency<'a>>,
    tokens: Vec<Word<'a>>,
}

/// Words count from 1, and 0 is the root.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Dependency<'a> {
    dep: &'a str,
    governor: usize,
    governor_gloss: &'a str,
    dependent: usize,
    dependent_gloss: &'a str,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    lemma: Option<String>,
    #[serde(skip)]
    before: &'a str,
    #[serde(skip)]
    after: &'a str,
}

fn bracketed<S: Serializer>(tree: &Option<&Tree>, out: S) -> Result<S::Ok, S::Error> {
    tree.map(|tree| format!("({ROOT} {tree})")).serialize(out)
}

/// A sentence's tokens, and whatever else was asked for.
pub struct Analysis<'a> {
    pub tokens: &'a [Token],
    pub tags: Vec<String>,
    pub tree: Option<&'a Tree>,
    pub dependencies: Vec<ud::Word>,
}

/// Turns offsets in code points into Java's, which count in UTF-16.
pub fn utf16_offsets(text: &str) -> impl Fn(usize) -> usize + use<> {
    let wide = text.chars().enumerate().filter(|(_, c)| c.len_utf16() == 2);
    let wide = Vec::from_iter(wide.map(|(place, _)| place));
    move |offset| offset + wide.partition_point(|&place| place < offset)
}

fn dependencies<'a>(analysis: &Analysis<'a>) -> Vec<Dependency<'a>> {
    let gloss = |word: usize| analysis.tokens[word].text.as_str();
    let describe = |(place, word): (usize, &ud::Word)| Dependency {
        dep: word.head.map_or(ROOT, |_| word.relation),
        governor: word.head.map_or(0, |head| head + 1),
        governor_gloss: word.head.map_or(ROOT, gloss),
        dependent: place + 1,
        dependent_gloss: gloss(place),
    };
    let mut all = Vec::from_iter(analysis.dependencies.iter().enumerate().map(describe));
    all.sort_by_key(|it| it.governor != 0);
    all
}

impl<'a> Document<'a> {
    pub fn new(
        text: &'a str,
        analyses: Vec<Analysis<'a>>,
        lemmas: Option<lexhead::Language>,
    ) -> Self {
        let in_utf16 = utf16_offsets(text);
        // What stands before each token, and after the last.
        let mut bytes = text
            .char_indices()
            .map(|(byte, _)| byte as u32)
            .collect::<Vec<_>>();
        bytes.push(text.len() as u32);
        let tokens = || analyses.iter().flat_map(|analysis| analysis.tokens);
        let starts = tokens().map(|token| token.start).chain([bytes.len() - 1]);
        let ends = [0].into_iter().chain(tokens().map(|token| token.end));
        let gaps = Vec::from_iter(
            ends.zip(starts)
                .map(|(end, start)| &text[bytes[end] as usize..bytes[start] as usize]),
        );
        let mut gaps = gaps.windows(2);

        let sentence = |(index, analysis): (usize, Analysis<'a>)| {
            let dependencies = dependencies(&analysis);
            let (tokens, parse) = (analysis.tokens, analysis.tree);
            let mut tags = analysis.tags.into_iter().peekable();
            let word = |((index, token), around): ((usize, &'a Token), &[&'a str])| Word {
                index,
                word: &token.text,
                original_text: &token.text,
                character_offset_begin: in_utf16(token.start),
                character_offset_end: in_utf16(token.end),
                codepoint_offset_begin: token.start,
                codepoint_offset_end: token.end,
                lemma: tags
                    .peek()
                    .zip(lemmas)
                    .map(|(tag, it)| ud::lemma_in(it, &token.text, tag)),
                pos: tags.next(),
                before: around[0],
                after: around[1],
            };
            let tokens = (1..).zip(tokens).zip(&mut gaps).map(word).collect();
            Sentence {
                index,
                parse,
                dependencies,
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
            for (word, place) in sentence.tokens.iter().zip(tokens..) {
                message.bytes(1, word.message(place).0);
            }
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
            if !sentence.dependencies.is_empty() {
                message.bytes(8, sentence.graph().0);
            }
            document.bytes(2, message.0);
        }
        let mut delimited = Message::default();
        delimited.varint(document.0.len());
        delimited.0.extend(document.0);
        reply::of_type("application/x-protobuf", delimited.0)
    }
}

impl Sentence<'_> {
    fn graph(&self) -> Message {
        let mut graph = Message::default();
        for dependency in &self.dependencies {
            let (mut node, mut edge) = (Message::default(), Message::default());
            node.number(1, self.index);
            node.number(2, dependency.dependent);
            graph.bytes(1, node.0);
            if dependency.governor == 0 {
                graph.number(3, dependency.dependent);
                continue;
            }
            edge.number(1, dependency.governor);
            edge.number(2, dependency.dependent);
            edge.bytes(3, dependency.dep);
            graph.bytes(2, edge.0);
        }
        graph
    }
}

impl Word<'_> {
    /// `place` counts the tokens of the whole document.
    fn message(&self, place: usize) -> Message {
        let mut message = Message::default();
        message.bytes(1, self.word);
        for tag in self.pos.iter() {
            message.bytes(2, tag);
        }
        for (field, text) in [
            (3, self.word),
            (5, self.before),
            (6, self.after),
            (7, self.original_text),
        ] {
            message.bytes(field, text);
        }
        for it in self.lemma.iter() {
            message.bytes(10, it);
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
        .map(|word| node(&lexhead::output::escape(word), []));
    node(
        tree.label(),
        tree.children().iter().map(subtree).chain(word),
    )
}

fn node(label: &str, children: impl IntoIterator<Item = Message>) -> Message {
    let mut message = Message::default();
    for child in children {
        message.bytes(1, child.0);
    }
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
