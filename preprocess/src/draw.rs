//! The parameter classes: what each draw is conditioned on at each back-off level, and so under
//! which keys the trainer counts it and the parser finds it.

use crate::{
    context::ModifierContext,
    symbols::{Label, Lexeme, Side, Subcat, Tag, Word},
};

/// The numbers are part of the model format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The root's label and head tag.
    TopLabel = 0,
    /// The root's head word.
    TopWord = 1,
    /// A phrase's head child.
    Head = 2,
    /// The complements on one side of a head.
    Subcat = 3,
    /// A modifier's label and head tag, or STOP.
    ModifierLabel = 4,
    /// A modifier's head word.
    ModifierWord = 5,
    /// A word given only its tag: the last level of every class that generates words.
    Word = 6,
    /// A tag with no context, for an edge's prior.
    WordPrior = 7,
    /// A label given its head word, for an edge's prior.
    LabelPrior = 8,
    /// The Collins tagger's next tag, and its word.
    NextTag = 9,
    /// A word given its tag and the one before.
    NextWord = 10,
    /// Not drawn, only listed: the tags of a word, the word for a spelling, the usual spelling for
    /// a lower-cased one.
    TagsOf = 11,
    /// The word that has a spelling.
    Spelling = 12,
    /// The usual spelling of a lower-cased word.
    UsualCase = 13,
}

/// One outcome in one context.
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    /// The distribution that it is drawn from.
    pub class: Class,
    /// What is drawn, as a number within the class.
    pub outcome: u32,
    /// What every level is conditioned on.
    shape: u64,
    /// The label and tag whose word is drawn.
    bearer: (Label, Tag),
    /// Dropped after level 0, and after level 1.
    word: Word,
    tag: Tag,
}

impl Draw {
    /// The back-off levels: with the head word, with only its tag, and with neither.
    pub const LEVELS: usize = 3;

    #[inline(always)]
    fn new(class: Class, outcome: u32, shape: u64, word: Word, tag: Tag) -> Self {
        Self {
            class,
            outcome,
            shape,
            bearer: (Label::NONE, Tag::NONE),
            word,
            tag,
        }
    }

    #[inline(always)]
    fn unconditioned(class: Class, outcome: u32, shape: u64) -> Self {
        Self::new(class, outcome, shape, Word::UNSEEN, Tag::NONE)
    }

    #[inline(always)]
    fn of(self, label: Label, tag: Tag) -> Self {
        let bearer = (label, tag);
        Self { bearer, ..self }
    }

    /// P(label, head tag) of the root.
    #[inline(always)]
    pub fn top_label(label: Label, tag: Tag) -> Self {
        Self::unconditioned(Class::TopLabel, pair(label, tag), 0)
    }

    /// P(head word | label, head tag) of the root.
    #[inline(always)]
    pub fn top_word(label: Label, head: Lexeme) -> Self {
        Self::new(Class::TopWord, head.generated.0, 0, Word::UNSEEN, head.tag).of(label, head.tag)
    }

    /// P(head child | parent, head word, head tag).
    #[inline(always)]
    pub fn head(parent: Label, child: Label, head: Lexeme) -> Self {
        Self::new(
            Class::Head,
            child.0.into(),
            parent.0.into(),
            head.word,
            head.tag,
        )
    }

    /// Both labels come without their complement marks.
    #[inline(always)]
    pub fn subcat(side: Side, parent: Label, child: Label, head: Lexeme, subcat: Subcat) -> Self {
        let shape = u64::from(parent.0) | u64::from(child.0) << 16 | (side as u64) << 32;
        Self::new(Class::Subcat, subcat.0, shape, head.word, head.tag)
    }

    /// P(modifier's label, its head tag | context, anchor). The anchor is the word that it is
    /// conditioned on: the phrase's head or, in a chain, the neighbour's.
    #[inline(always)]
    pub fn modifier_label(
        context: ModifierContext,
        anchor: Lexeme,
        label: Label,
        tag: Tag,
    ) -> Self {
        Self::new(
            Class::ModifierLabel,
            pair(label, tag),
            pack(context),
            anchor.word,
            anchor.tag,
        )
    }

    /// P(STOP | context, anchor): no further modifier on this side.
    #[inline(always)]
    pub fn stop(context: ModifierContext, anchor: Lexeme) -> Self {
        Self::modifier_label(context, anchor, Label::NONE, Tag::NONE)
    }

    /// P(modifier's head word | its label, its head tag, context, anchor).
    #[inline(always)]
    pub fn modifier_word(
        context: ModifierContext,
        anchor: Lexeme,
        label: Label,
        head: Lexeme,
    ) -> Self {
        Self::new(
            Class::ModifierWord,
            head.generated.0,
            pack(context),
            anchor.word,
            anchor.tag,
        )
        .of(label, head.tag)
    }

    /// P(word | tag).
    #[inline(always)]
    pub fn word(head: Lexeme) -> Self {
        Self::unconditioned(Class::Word, head.generated.0, head.tag.0.into())
    }

    /// With `word`, this makes the prior of a word and its tag.
    #[inline(always)]
    pub fn tag_prior(tag: Tag) -> Self {
        Self::unconditioned(Class::WordPrior, tag.0.into(), 0)
    }

    /// P(label | head word, head tag), with no other context.
    #[inline(always)]
    pub fn label_prior(label: Label, head: Lexeme) -> Self {
        Self::new(
            Class::LabelPrior,
            label.0.into(),
            0,
            head.generated,
            head.tag,
        )
    }

    /// P(tag | the two tags before it).
    #[inline(always)]
    pub fn next_tag([earlier, last]: [Tag; 2], tag: Tag) -> Self {
        Self::new(
            Class::NextTag,
            tag.0.into(),
            0,
            Word(earlier.0.into()),
            last,
        )
    }

    /// P(word | its tag, the tag before it).
    #[inline(always)]
    pub fn next_word(last: Tag, token: Lexeme) -> Self {
        Self::new(Class::NextWord, token.generated.0, 0, Word::UNSEEN, last)
            .of(Label::NONE, token.tag)
    }

    /// This draw without level 0, if it has one.
    #[inline(always)]
    pub fn without_word(self) -> Option<Self> {
        (self.word != Word::UNSEEN && self.tag != Tag::NONE).then_some(self.keeping_word(false))
    }

    /// This draw with its level 0, or else as if its word had never been seen.
    #[inline(always)]
    pub fn keeping_word(self, keeps: bool) -> Self {
        let word = if keeps { self.word } else { Word::UNSEEN };
        Self { word, ..self }
    }

    /// Whether the last level is the shared one of `Class::Word`, which is counted by itself.
    #[inline(always)]
    pub fn shares_last_level(&self) -> bool {
        matches!(
            self.class,
            Class::TopWord | Class::ModifierWord | Class::NextWord
        )
    }

    /// The draw of `Class::Word` that is this one's last level, if it shares that.
    #[inline(always)]
    pub fn shared_level(&self) -> Option<Self> {
        let word = || Self::unconditioned(Class::Word, self.outcome, self.bearer.1.0.into());
        self.shares_last_level().then(word)
    }

    /// The table key of the context at one level, unless the draw has no such level.
    #[inline(always)]
    pub fn key(&self, level: usize) -> Option<u64> {
        match level {
            0 if self.word == Word::UNSEEN => None,
            0 => Some(self.mix(self.class, self.word, self.tag)),
            1 if self.tag == Tag::NONE
                && self.word == Word::UNSEEN
                && self.bearer.1 == Tag::NONE =>
            {
                None
            }
            1 => Some(self.mix(self.class, Word(u32::MAX - 1), self.tag)),
            _ if self.shares_last_level() => Some(key(Class::Word, self.bearer.1.0.into())),
            _ => Some(key(self.class, self.shape)),
        }
    }

    /// A hash of context and outcome together, for caching the probability.
    #[inline(always)]
    pub fn identity(&self) -> u64 {
        let bearer = u64::from(self.bearer.0.0) << 16 | u64::from(self.bearer.1.0);
        fold(
            self.general_identity(),
            u64::from(self.word.0) << 32 | bearer,
        )
    }

    /// A quicker one, which tells apart only draws that neither have a word nor draw one.
    #[inline(always)]
    pub fn general_identity(&self) -> u64 {
        let head = (self.class as u64) << 16 | u64::from(self.tag.0);
        fold(self.shape, head << 32 | u64::from(self.outcome))
    }

    #[inline(always)]
    fn mix(&self, class: Class, word: Word, tag: Tag) -> u64 {
        let head = u64::from(word.0) << 32 | u64::from(tag.0) << 16;
        let bearer = u64::from(self.bearer.0.0) << 16 | u64::from(self.bearer.1.0);
        scramble(scramble(key(class, self.shape) ^ head) ^ bearer)
    }
}

/// The table key of a context that is one number.
#[inline(always)]
pub fn key(class: Class, context: u64) -> u64 {
    scramble(context ^ scramble(class as u64 + 1))
}

/// The table key of a context that is a string.
#[inline(always)]
pub fn text_key(class: Class, text: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(text.as_bytes(), class as u64)
}

/// Spreads every bit over all 64, one to one.
#[inline(always)]
pub const fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    bits = (bits ^ bits >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    bits ^ bits >> 32
}

/// Cheaper than `scramble`, and good enough where nothing is stored.
#[inline(always)]
fn fold(one: u64, other: u64) -> u64 {
    let product =
        u128::from(one ^ 0x243f_6a88_85a3_08d3) * u128::from(other ^ 0xd6e8_feb8_6659_fd93);
    product as u64 ^ (product >> 64) as u64
}

/// Low bytes first, so that the pair is small enough to lie in a slot of the table.
#[inline(always)]
fn pair(label: Label, tag: Tag) -> u32 {
    let spread = |number: u16| {
        let bits = u32::from(number.wrapping_add(1));
        (bits | bits << 8) & 0x00ff_00ff
    };
    spread(label.0) | spread(tag.0) << 8
}

#[inline(always)]
fn pack(context: ModifierContext) -> u64 {
    let distance =
        context.side as u64 | u64::from(context.verb) << 1 | (context.previous as u64) << 2;
    u64::from(context.parent.0)
        | u64::from(context.sibling.0) << 16
        | distance << 32
        | u64::from(context.subcat.0) << 40
}
