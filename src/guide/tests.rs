//! Tests of the guide as a whole, on a toy language.

use super::{kernels::Instructions, math::sigmoid, scores::Span, *};
use crate::Tree;
use fastrand::Rng;
use std::sync::{
    LazyLock,
    atomic::{AtomicU64, Ordering},
};

pub fn tags() -> Vec<String> {
    ["DT", "JJ", "NN", "VBD", "IN"].map(String::from).into()
}

pub fn labels() -> Vec<String> {
    ["NP", "VP", "PP", "S", "FRAG"].map(String::from).into()
}

pub fn treebank(size: usize, seed: u64) -> Vec<Tree> {
    fn leaf(tag: &str, words: [&str; 2], random: &mut Rng) -> Tree {
        Tree::leaf(tag, words[random.usize(..2)])
    }
    fn noun_phrase(random: &mut Rng) -> Tree {
        let mut words = vec![leaf("DT", ["the", "a"], random)];
        words.extend((random.bool()).then(|| leaf("JJ", ["old", "red"], random)));
        words.push(leaf("NN", ["fox", "boat"], random));
        let head = words.len() - 1;
        Tree::phrase("NP", words, head)
    }
    let random = &mut Rng::with_seed(seed);
    let sentence = |_| {
        if random.u8(..6) == 0 {
            return Tree::phrase("FRAG", vec![noun_phrase(random)], 0);
        }
        let mut rest = vec![leaf("VBD", ["saw", "left"], random)];
        rest.extend(random.bool().then(|| noun_phrase(random)));
        if random.bool() {
            let parts = vec![leaf("IN", ["on", "near"], random), noun_phrase(random)];
            rest.push(Tree::phrase("PP", parts, 0));
        }
        let parts = vec![noun_phrase(random), Tree::phrase("VP", rest, 0)];
        Tree::phrase("S", parts, 1)
    };
    (0..size).map(sentence).collect()
}

fn trained(trees: usize, seed: u64) -> Vec<u8> {
    let trees = treebank(trees, 1);
    train(&trees, &tags(), &labels(), Shape::NARROW, seed, &|_| {})
}

fn open(bytes: &[u8]) -> Result<Guide, String> {
    Guide::open(bytes.to_vec().into())
}

static GUIDES: LazyLock<[Guide; 2]> =
    LazyLock::new(|| [1, 2].map(|seed| open(&trained(50, seed)).unwrap()));

fn score(scorer: &mut Scorer, guides: &[Guide], words: &[&str], floor: f32) -> Scores {
    let mut scores = Scores::default();
    scorer.encode(guides, [words]);
    scorer.scores(guides, 0, floor, &mut scores);
    scores
}

fn best(scores: &[f32]) -> usize {
    let total: f32 = scores.iter().map(|score| score.exp()).sum();
    assert!((total - 1.0).abs() < 1e-3, "{total}");
    (0..scores.len())
        .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        .unwrap()
}

fn assert_parses_new_sentences(guides: &[Guide]) {
    let (tags, labels) = (tags(), labels());
    for tree in treebank(20, 2) {
        let words: Vec<&str> = tree.words().collect();
        let scores = score(&mut Scorer::default(), guides, &words, 0.01);
        for (word, (leaf, head)) in tree.leaves().zip(tree.dependencies()).enumerate() {
            assert_eq!(tags[best(scores.tags(word))], leaf.label(), "{tree}");
            assert_eq!(best(scores.heads(word)), head.unwrap_or(word), "{tree}");
        }
        let found = scores.brackets(0.4).into_iter();
        let found = found.map(|span| (span.start, span.end, labels[span.label].as_str()));
        let gold = tree.constituents().into_iter();
        assert!(found.eq(gold.map(|c| (c.start, c.end, c.label))), "{tree}");
    }
}

#[test]
fn one_guide_or_two_learn_the_language() {
    assert_parses_new_sentences(&GUIDES[..1]);
    assert_parses_new_sentences(&*GUIDES);
}

#[test]
fn training_is_seeded() {
    assert_eq!(trained(3, 1), trained(3, 1));
    assert_ne!(trained(3, 1), trained(3, 2));
}

#[test]
fn progress_adds_up_on_the_smallest_treebanks() {
    for trees in [vec![], vec![Tree::leaf("NN", "fox")], treebank(3, 1)] {
        let done = AtomicU64::new(0);
        let bytes = train(&trees, &tags(), &[], Shape::WIDE, 1, &|tokens| {
            done.fetch_add(tokens, Ordering::Relaxed);
        });
        let tokens = trees.iter().flat_map(Tree::words).count();
        assert_eq!(done.into_inner(), Shape::WIDE.work(tokens as u64));
        let guide = open(&bytes).unwrap();
        assert_eq!((guide.tags(), guide.labels()), (5, 0));
        let scores = score(&mut Scorer::default(), &[guide], &["a", "fox"], 0.0);
        assert_eq!(scores.spans(), []);
    }
}

#[test]
fn scores_depend_on_neither_the_batch_nor_the_instructions() {
    let trees = treebank(15, 3);
    let mut batch: Vec<Vec<&str>> = trees.iter().map(|tree| tree.words().collect()).collect();
    batch.extend([vec![], vec![""], ["Ünknown", "saw", "42"].repeat(14)]);
    for cpu in Instructions::available() {
        let (mut scorer, mut scores) = (Scorer::default(), Scores::default());
        scorer.cpu = cpu;
        scorer.encode(&*GUIDES, &batch);
        for (index, words) in batch.iter().enumerate() {
            scorer.scores(&*GUIDES, index, 1e-4, &mut scores);
            let alone = score(&mut Scorer::default(), &*GUIDES, words, 1e-4);
            assert_eq!(scores, alone, "{cpu:?}");
        }
    }
}

#[test]
fn a_floor_drops_just_the_spans_below_it() {
    let words = ["saw", "the", "near", "old", "fox", "a", "left", "boat"];
    let spans = |floor| score(&mut Scorer::default(), &*GUIDES, &words, floor).spans;
    let mut expected = spans(0.0);
    assert_eq!(expected.len(), 36 * labels().len());
    for floor in [0.001, 0.02, 0.5] {
        expected.retain(|span| sigmoid(span.log_odds) >= floor);
        assert_eq!(spans(floor), expected);
    }
}

#[test]
fn brackets_are_the_best_set_that_does_not_cross() {
    let mut random = Rng::with_seed(4);
    let is_nested = |spans: &[Span]| {
        let cross = |a: &Span, b: &Span| a.start < b.start && b.start < a.end && a.end < b.end;
        !spans.iter().any(|a| spans.iter().any(|b| cross(a, b)))
    };
    let gain = |spans: &[Span]| spans.iter().map(|s| sigmoid(s.log_odds) - 0.4).sum::<f32>();
    for _ in 0..200 {
        let mut scores = Scores {
            words: random.usize(1..8),
            ..Scores::default()
        };
        for label in 0..8 {
            let start = random.usize(..scores.words);
            scores.spans.push(Span {
                start,
                end: random.usize(start..scores.words) + 1,
                label,
                log_odds: random.f32() * 4.0 - 1.0,
            });
        }
        scores.spans.sort_by_key(|span| (span.start, span.end));
        let subset = |bits: usize| -> Vec<Span> {
            let spans = scores.spans.iter().copied();
            spans.filter(|span| bits >> span.label & 1 == 1).collect()
        };
        let nested = (0..256).map(subset).filter(|spans| is_nested(spans));
        let most = nested.map(|spans| gain(&spans)).fold(0.0, f32::max);
        let found = scores.brackets(0.4);
        assert!(is_nested(&found) && (gain(&found) - most).abs() < 1e-4);
    }
}

#[test]
fn damage_gives_an_error_or_finite_scores() {
    let bytes = trained(3, 1);
    for length in [0, 31, 64, bytes.len() / 2, bytes.len() - 1] {
        assert!(open(&bytes[..length]).is_err_and(|error| error.contains("cut short")));
    }
    assert!(open(&[&[9], &bytes[1..]].concat()).is_err_and(|error| error.contains("format 9")));
    let (mut random, mut opened) = (Rng::with_seed(5), 0);
    for round in 0..200 {
        let mut bytes = bytes.clone();
        match round % 4 {
            0 => bytes[random.usize(..32)] = random.u8(..),
            1 => random.fill(&mut bytes[random.clone().usize(32..50_000)..]),
            2 => bytes[random.usize(32..50_000)..].fill(0xff),
            _ => bytes[random.usize(32..50_000)..].fill(0x7f),
        }
        let Ok(guide) = open(&bytes) else { continue };
        opened += 1;
        let scores = score(&mut Scorer::default(), &[guide], &["a", "red", "fox"], 0.01);
        let spans = scores.spans().iter().map(|span| &span.log_odds);
        assert!((scores.tags.iter().chain(&scores.heads).chain(spans)).all(|x| x.is_finite()));
        assert!(scores.brackets(0.4).len() <= scores.spans().len());
    }
    assert!(opened >= 150);
}

/// The file was trained on `treebank(200, 1)`, with one layer and widths of 16.
#[test]
fn format_1_still_opens() {
    let bytes = include_bytes!("../../testdata/guide/format-1.bin");
    assert_parses_new_sentences(&[open(bytes).unwrap()]);
}
