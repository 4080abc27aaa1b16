//! `tools/teacher/tests` compares the scores and the pieces with PyTorch's.

use super::{Transformer, TransformerScorer, network::gelu, scorer::Batch};
use crate::guide::{Scores, kernels::Instructions};
use bytes::Bytes;
use compact_str::CompactString;
use fastrand::Rng;
use lexhead_preprocess::store::{Format, SectionFile};

const FORMAT: Format = Format {
    magic: *b"LEXHEADM",
    version: 2,
    noun: "model",
};
const SYMBOLS: (usize, usize) = (5, 4);

fn stored() -> Bytes {
    let file = include_bytes!("../../../testdata/formats/v2.model");
    SectionFile::new("v2", Bytes::from_static(file), FORMAT)
        .unwrap()
        .require("encoder")
        .unwrap()
}

fn sentences(random: &mut Rng) -> Vec<Vec<CompactString>> {
    let long = "é".repeat(500);
    let words = [
        "the",
        "Fox",
        "followed",
        "a-b-c-d-e",
        "-LRB-",
        "\u{200b}",
        ".",
        &long,
    ];
    let mut sentence =
        |length| Vec::from_iter((0..length).map(|_| random.choice(words).unwrap().into()));
    [1, 2, 7, 30, 3, 120, 15, 90].map(&mut sentence).into()
}

fn scores(
    transformer: &Transformer,
    cpu: Instructions,
    batch: &[Vec<CompactString>],
) -> Vec<Scores> {
    let mut scorer = TransformerScorer::default();
    scorer.cpu = cpu;
    scorer.encode(transformer, batch.iter().map(Vec::as_slice));
    let score = |sentence| {
        let mut scores = Scores::default();
        scorer.scores(transformer, sentence, 0.01, &mut scores);
        scores
    };
    (0..batch.len()).map(score).collect()
}

#[test]
fn scores_are_the_same_in_any_batch_and_with_any_instructions() {
    let transformer = Transformer::open(stored(), SYMBOLS).unwrap();
    let batch = sentences(&mut Rng::with_seed(1));
    let alone = batch
        .chunks(1)
        .flat_map(|one| scores(&transformer, Instructions::PORTABLE, one));
    let alone = Vec::from_iter(alone);
    assert!(
        alone
            .iter()
            .map(|it| it.words)
            .eq(batch.iter().map(Vec::len))
    );
    for cpu in Instructions::available() {
        assert!(scores(&transformer, cpu, &batch) == alone, "{cpu:?}");
    }
}

#[test]
fn each_word_is_read_in_a_window_with_room_on_both_sides() {
    let body = &*Transformer::open(stored(), SYMBOLS).unwrap().body;
    for words in sentences(&mut Rng::with_seed(3)) {
        let mut batch = Batch::default();
        batch.plan(body, [words.as_slice()]);
        assert!(
            batch
                .windows
                .iter()
                .all(|it| it.len() <= body.header.window)
        );
        assert_eq!(batch.last_piece_of_word.len(), words.len() + 2);
        for (place, (word, &last)) in words.iter().zip(&batch.last_piece_of_word[1..]).enumerate() {
            assert!(batch.pieces[..=last].ends_with(&body.pieces.of_word(word)));
            let window = batch.windows.iter().find(|it| it.contains(&last)).unwrap();
            let room = (last - window.start).min(window.end - 1 - last);
            assert!(room > 3.min(place).min(words.len() - 1 - place), "{place}");
        }
    }
}

#[test]
fn damage_gives_an_error_or_finite_scores() {
    let (whole, mut random, mut opened) = (stored(), Rng::with_seed(2), 0);
    for round in 0..300 {
        let mut bytes = whole.to_vec();
        let reach = if round % 2 == 0 { 1500 } else { bytes.len() };
        for _ in 0..if round % 2 == 0 { 1 } else { 30 } {
            bytes[random.usize(..reach)] = *random.choice(b"0129\x7f\xff").unwrap();
        }
        if let Ok(transformer) = Transformer::open(bytes.into(), SYMBOLS) {
            for found in scores(
                &transformer,
                Instructions::default(),
                &sentences(&mut random)[..4],
            ) {
                let odds = found.spans.iter().map(|span| &span.log_odds);
                assert!(found.tags.iter().chain(odds).all(|score| score.is_finite()));
            }
            opened += 1;
        }
    }
    assert!(opened > 50);
    assert!(Transformer::open(whole.slice(..whole.len() - 64), SYMBOLS).is_err());
}

#[test]
fn gelu_is_close() {
    for (x, exact) in [
        (-3.0, -0.004_05),
        (-1.0, -0.158_655),
        (0.5, 0.345_731),
        (2.0, 1.954_5),
        (60.0, 60.0),
    ] {
        assert!((gelu(x) - exact).abs() < 5e-4, "{x}");
    }
}
