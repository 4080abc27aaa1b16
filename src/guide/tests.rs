//! Tests of the guide as a whole, on a toy language.

use super::{kernels::Instructions, math::sigmoid, scores::Span, train::*, *};
use crate::Tree;
use fastrand::Rng;
use lexhead_preprocess::language::UnknownWords;
use std::sync::LazyLock;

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
        if random.bool() {
            words.push(leaf("JJ", ["old", "red"], random));
        }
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
        if random.bool() {
            rest.push(noun_phrase(random));
        }
        if random.bool() {
            let parts = vec![leaf("IN", ["on", "near"], random), noun_phrase(random)];
            rest.push(Tree::phrase("PP", parts, 0));
        }
        let parts = vec![noun_phrase(random), Tree::phrase("VP", rest, 0)];
        Tree::phrase("S", parts, 1)
    };
    (0..size).map(sentence).collect()
}

const NO_SILVER: Silver = Silver {
    blocks: 0,
    read: &silver_block,
};

fn silver_block(block: usize) -> crate::Result<Vec<Tree>> {
    Ok(treebank(10, 10 + block as u64))
}

fn taught<'a>(gold: &[Tree], silver: Silver<'a>, vectors: &'a [WordVector]) -> Corpus<'a> {
    static NAMES: LazyLock<[Vec<String>; 2]> = LazyLock::new(|| [tags(), labels()]);
    let symbols = Symbols {
        tags: &NAMES[0],
        labels: &NAMES[1],
        final_mark: None,
        unknown_words: UnknownWords::Endings,
    };
    Corpus::new(gold, silver, vectors, symbols).unwrap()
}

pub fn corpus(trees: &[Tree]) -> Corpus<'static> {
    taught(trees, NO_SILVER, &[])
}

fn finish(mut trainer: Trainer) -> Vec<u8> {
    while !trainer.is_done() {
        trainer.advance().unwrap();
    }
    let (done, all) = trainer.work();
    assert_eq!(done, all);
    trainer.store()
}

fn trained(trees: usize, seed: u64) -> Vec<u8> {
    finish(Trainer::new(
        &corpus(&treebank(trees, 1)),
        Shape::MEDIUM,
        seed,
    ))
}

fn open(bytes: &[u8]) -> Result<Guide, String> {
    Guide::open(bytes.to_vec().into())
}

static GUIDES: LazyLock<[Guide; 2]> =
    LazyLock::new(|| [1, 2].map(|seed| open(&trained(50, seed)).unwrap()));

fn score(guides: &[Guide], words: &[&str], floor: f32) -> Scores {
    let (mut scorer, mut scores) = (Scorer::new(guides), Scores::default());
    scorer.encode([words]);
    scorer.scores(0, floor, &mut scores);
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
        let scores = score(guides, &words, 0.01);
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

/// A noun phrase is a subject or not by its place, which only the guide's states show.
#[test]
fn a_probe_learns_what_the_states_show_and_refuses_damage() {
    let example = |tree: &Tree| {
        let phrases = tree.constituents().into_iter();
        let query = |noun: usize| Query {
            words: [Some(noun), None, None, None, None],
            symbols: [0; 4],
        };
        let nouns = phrases.filter(|phrase| phrase.label == "NP");
        ProbeExample {
            words: tree.words().map(Into::into).collect(),
            queries: Vec::from_iter(nouns.map(|np| (query(np.head), usize::from(np.start == 0)))),
        }
    };
    let examples = Vec::from_iter(treebank(2000, 3).iter().map(example));
    let bytes = train_probe(&GUIDES[0], &examples, 2, 1);
    let probe = Probe::open(bytes.clone().into(), &GUIDES[0]).unwrap();
    for ProbeExample { words, queries } in treebank(20, 4).iter().map(example) {
        let (queries, classes): (Vec<_>, Vec<_>) = queries.into_iter().unzip();
        let scores = probe.scores(&words, &queries);
        let found = scores.chunks(2).map(|row| usize::from(row[1] > row[0]));
        assert!(found.eq(classes), "{words:?}");
    }
    assert!(probe.scores(&["fox"], &[]).is_empty());
    assert!(Probe::open(bytes[..bytes.len() - 64].to_vec().into(), &GUIDES[0]).is_err());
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
fn the_smallest_treebanks_give_a_guide() {
    let symbols = Symbols {
        tags: &tags(),
        labels: &[],
        final_mark: Some("NN"),
        unknown_words: UnknownWords::Endings,
    };
    for trees in [vec![], vec![Tree::leaf("NN", "fox")], treebank(3, 1)] {
        let corpus = Corpus::new(&trees, NO_SILVER, &[], symbols).unwrap();
        let guide = open(&finish(Trainer::new(&corpus, Shape::LARGE, 1))).unwrap();
        assert_eq!((guide.tags(), guide.labels()), (5, 0));
        let scores = score(&[guide], &["a", "fox"], 0.0);
        assert_eq!(scores.spans(), []);
    }
}

#[test]
fn silver_trees_teach_what_gold_lacks() {
    let read = &silver_block;
    // The order of a unary chain is learned from gold alone.
    let gold = ["(FRAG (NP (DT a) (NN fox)))".parse().unwrap()];
    let corpus = taught(&gold, Silver { blocks: 50, read }, &[]);
    let guide = open(&finish(Trainer::new(&corpus, Shape::MEDIUM, 1))).unwrap();
    assert_parses_new_sentences(&[guide]);
}

#[test]
fn an_unseen_word_behaves_like_the_word_whose_vector_it_shares() {
    let random = &mut Rng::with_seed(1);
    let vectors = [["old", "red", "zug"], ["fox", "boat", "zeg"]].map(|words| {
        let vector = std::array::from_fn(|_| random.f32() - 0.5);
        words.map(|word| (word.into(), vector))
    });
    let tree = |(tag, word)| Tree::phrase("NP", vec![Tree::leaf(tag, word)], 0);
    let seen = [("JJ", "old"), ("JJ", "red"), ("NN", "fox"), ("NN", "boat")];
    let gold = Vec::from_iter(seen.repeat(20).into_iter().map(tree));
    let corpus = taught(&gold, NO_SILVER, vectors.as_flattened());
    let guides = [open(&finish(Trainer::new(&corpus, Shape::MEDIUM, 1))).unwrap()];
    let tag = |word| best(score(&guides, &[word], 0.5).tags(0));
    assert_eq!([tag("zug"), tag("zeg")], [1, 2]);
}

#[test]
fn stopping_and_going_on_changes_no_byte() {
    let read = &silver_block;
    let corpus = taught(&treebank(5, 1), Silver { blocks: 2, read }, &[]);
    let [mut first, mut second] = [(); 2].map(|()| Trainer::new(&corpus, Shape::SMALL, 1));
    for _ in 0..3 {
        first.advance().unwrap();
    }
    second.restore(&first.state()[1..]);
    assert_eq!(second.work().0, 0.0);
    second.restore(&first.state());
    assert_eq!(second.work(), first.work());
    assert!(finish(first) == finish(second));
}

#[test]
fn scores_depend_on_neither_the_batch_nor_the_instructions() {
    let trees = treebank(15, 3);
    let mut batch: Vec<Vec<&str>> = trees.iter().map(|tree| tree.words().collect()).collect();
    batch.extend([vec![], vec![""], ["Ünknown", "saw", "42"].repeat(14)]);
    for cpu in Instructions::available() {
        let (mut scorer, mut scores) = (Scorer::new(&*GUIDES), Scores::default());
        scorer.cpu = cpu;
        // The batch's words are new, then recent, and then forgotten for so many others.
        for others in [0, 3, recent::KEPT + 1] {
            scorer.encode((0..others).map(|number| [number.to_string()]));
            scorer.encode(&batch);
            for (index, words) in batch.iter().enumerate() {
                scorer.scores(index, 1e-4, &mut scores);
                assert_eq!(scores, score(&*GUIDES, words, 1e-4), "{cpu:?}");
            }
        }
    }
}

#[test]
fn a_floor_drops_just_the_spans_below_it() {
    let words = ["saw", "the", "near", "old", "fox", "a", "left", "boat"];
    let spans = |floor| score(&*GUIDES, &words, floor).spans;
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
        let scores = score(&[guide], &["a", "red", "fox"], 0.01);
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
