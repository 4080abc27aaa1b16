//! From treebank to model, and the files on the way.

use crate::common::{Scratch, lexhead, read};
use lexhead::{Model, Options, Parser};
use std::fs;

const TREEBANK: &str = "testdata/treebank/small.mrg";
const SENTENCE: &str = "The cat chased the dog .\n";
const TREE: &str =
    "(TOP (S (NP (DT The) (NN cat)) (VP (VBD chased) (NP (DT the) (NN dog))) (. .)))\n";

fn train(args: &[&str]) -> Scratch {
    let model = Scratch::new("");
    lexhead(&[&["train", "-q", "-o", model.path()], args].concat(), "").ok();
    model
}

fn bytes(file: &Scratch) -> Vec<u8> {
    fs::read(file.path()).unwrap()
}

#[test]
fn trees_and_their_event_files_give_the_same_model() {
    let (treebank, events) = (read(TREEBANK), |trees: &str| {
        lexhead(&["events"], trees).ok()
    });
    let (first, second) = treebank.split_at(treebank.find("( (SQ").unwrap());
    let joined = Scratch::new(events(first) + &events(second));
    let model = train(&[TREEBANK]);
    assert!(bytes(&model) == bytes(&train(&[joined.path()])));
    for preset in ["default", "fast", "best", "collins", "guide"] {
        assert_eq!(
            lexhead(&["parse", "-m", model.path(), "-p", preset], SENTENCE).ok(),
            TREE
        );
    }
    assert!(
        lexhead(&["model", "verify", model.path()], "")
            .ok()
            .contains("ok")
    );
}

#[test]
fn the_counts_that_explain_shows_are_those_of_the_event_file() {
    let (events, model) = (
        lexhead(&["events", TREEBANK], "").ok(),
        train(&[TREEBANK, "--collins-only"]),
    );
    let lines = |start: &str| {
        events
            .lines()
            .filter(|line| line.starts_with(start))
            .count()
    };
    for input in [SENTENCE, TREE] {
        let json = lexhead(&["explain", "--json", "-m", model.path()], input).ok();
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(json["events"][1]["event"], "head S VP VBD chased {NP} {}");
        let levels = &json["events"][1]["draws"][0]["levels"];
        assert_eq!(levels[0]["count"], lines("head S VP VBD chased "));
        assert_eq!(levels[1]["count"], lines("head S VP VBD "));
        assert_eq!(levels[2]["count"], lines("head S VP "));
        assert_eq!(levels[2]["context"], lines("head S "));
    }
}

#[test]
fn a_bad_tree_stops_training_unless_it_is_skipped() {
    let treebank = Scratch::new(read(TREEBANK) + "( (S (NP (NN x))))))\n" + TREE);
    let model = Scratch::new("the old model");
    let args = [
        "train",
        "--collins-only",
        treebank.path(),
        "-o",
        model.path(),
    ];
    lexhead(&args, "").fails_with(&format!("{}:31: ", treebank.path()));
    assert_eq!(bytes(&model), b"the old model");
    let run = lexhead(&[&args[..], &["--skip-bad"]].concat(), "");
    assert!(
        run.err.contains("skipped 1 bad tree and read 31"),
        "{}",
        run.err
    );
    lexhead(&["train", "-o", model.path()], "\n").fails_with("no trees");
    lexhead(&["train", TREEBANK, "-o", "no/such/folder/m"], "").fails_with("cannot be written");
}

#[test]
fn a_model_keeps_the_rules_and_hyphens_of_its_treebank() {
    let rules = Scratch::new("head P left V\nhead GN left N\n");
    let treebank = Scratch::new("(P (GN (D le) (N chat) (A gris-bleu)) (V dort))");
    let events = Scratch::new(
        lexhead(
            &["events", "--head-rules", rules.path(), treebank.path()],
            "",
        )
        .ok(),
    );
    let file = train(&[events.path()]);
    let model = Model::open(file.path()).unwrap();
    assert!(!model.splits_hyphens());
    // It records its rules alone, and follows English in all else.
    assert!(
        model
            .info()
            .sections
            .iter()
            .all(|(name, _)| name != "language")
    );
    assert_eq!(
        lexhead::ud::lemma_in(model.language(), "mice", "NNS"),
        "mouse"
    );
    let tree = "(P (GN (D le) (N chat)) (V dort))".parse().unwrap();
    let converted = lexhead::Parse::of(model.language(), &tree, lexhead::Annotations::NONE);
    assert_eq!(converted.tree().unwrap().head_leaf().word(), Some("dort"));
    let mut parser = Parser::new(&model, Options::default()).unwrap();
    let parse = parser.parse(&["le", "chat", "gris-bleu", "dort"]).unwrap();
    assert_eq!(
        parse.tree().unwrap().dependencies(),
        [Some(1), Some(3), Some(1), None]
    );
    train(&["--head-rules", rules.path(), treebank.path(), events.path()]);
    lexhead(&["train", TREEBANK, events.path(), "-o", file.path()], "").fails_with("other rules");
}

#[test]
fn a_wrong_model_file_gets_one_clear_line() {
    let good = fs::read("testdata/formats/v1.model").unwrap();
    let changed = |place: usize| {
        let mut bytes = good.clone();
        bytes[place] ^= 4;
        bytes
    };
    for (bytes, message) in [
        (good[..good.len() / 2].to_vec(), "is truncated"),
        (Vec::new(), "not a lexhead model"),
        (TREE.into(), "not a lexhead model"),
        (changed(8), "upgrade lexhead"),
    ] {
        let run = lexhead(&["parse", "-m", Scratch::new(bytes).path()], SENTENCE);
        assert_eq!(run.err.lines().count(), 1);
        run.fails_with(message);
    }
    let damaged = Scratch::new(changed(good.len() - 1));
    lexhead(&["model", "verify", damaged.path()], "").fails_with("fails its checksum");
}

#[test]
fn damage_that_opening_does_not_see_gives_a_poor_parse_at_worst() {
    let good = fs::read("testdata/formats/v1.model").unwrap();
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let mut bytes = good.clone();
        let start = random.usize(..bytes.len() - 2000);
        random.fill(&mut bytes[start..start + 2000]);
        let Ok(model) = Model::from_bytes("damaged", bytes) else {
            continue;
        };
        opened += 1;
        for preset in ["default", "collins"] {
            let options = Options::with_preset(preset.parse().unwrap());
            let parse = Parser::new(&model, options)
                .unwrap()
                .parse(&["The", "CAT", "sang", "."]);
            assert_eq!(parse.unwrap().tree().unwrap().leaves().count(), 4);
        }
    }
    assert!(opened > 50);
}

#[test]
fn files_of_every_released_format_still_work() {
    let retrained = train(&["testdata/formats/v1.events"]);
    for model in ["testdata/formats/v1.model", retrained.path()] {
        for preset in ["fast", "default", "best", "collins"] {
            assert_eq!(
                lexhead(&["parse", "-m", model, "-p", preset], SENTENCE).ok(),
                TREE
            );
        }
    }
    let explained = lexhead(&["explain", "-m", "testdata/formats/v1.model"], TREE).ok();
    assert!(
        explained.ends_with("log probability -11.0360\n\n"),
        "{explained}"
    );
}

/// Trees with a word, a tag and a label that the gold ones lack.
fn silver() -> String {
    let command = "( (S (VP (VB Wombat) (NP (DT the) (NN dog))) (. .)))\n";
    command.repeat(30) + "(NOVEL (XX plugh))\n"
}

#[test]
fn silver_trees_teach_every_part_but_add_no_tag_or_label() {
    let (silver, vectors) = (Scratch::new(silver()), Scratch::new("wombat 1 0\ndog 0 1"));
    let extra = ["--vectors", vectors.path(), "--silver", silver.path()];
    let (taught, plain) = (
        train(&[&[TREEBANK], &extra[..]].concat()),
        train(&[TREEBANK]),
    );
    for preset in ["default", "guide", "collins"] {
        let run = lexhead(
            &["parse", "-m", taught.path(), "-p", preset],
            "Wombat the cat .",
        );
        assert!(run.ok().contains("(VB Wombat)"), "{preset}");
    }
    let [taught, plain] = [taught, plain].map(|it| Model::open(it.path()).unwrap());
    assert!(taught.knows("Wombat") && !plain.knows("Wombat"));
    assert!(taught.tags().eq(plain.tags()) && taught.labels().eq(plain.labels()));
    assert_eq!((taught.info().trees, taught.info().silver_trees), (30, 31));
}

#[test]
fn a_bad_silver_tree_stops_training_unless_it_is_skipped() {
    let model = Scratch::new("the old model");
    let run = |silver: &Scratch, more: &[&str]| {
        let args = ["train", TREEBANK, "--collins-only", "-o", model.path()];
        lexhead(
            &[&args[..], more, &["--silver", silver.path()]].concat(),
            "",
        )
    };
    for bad in ["(S (NP a b))", "(S (NN a)))"] {
        let silver = Scratch::new(format!("{TREE}{bad}\n{TREE}"));
        run(&silver, &[]).fails_with(&format!("{}:2: ", silver.path()));
        let skipping = run(&silver, &["--skip-bad"]);
        assert!(skipping.err.contains("skipped 1 bad tree and read 32"));
        skipping.ok();
    }
    run(&Scratch::new("\n"), &[]).fails_with("no trees");
}

#[test]
fn years_are_retagged_unless_other_mends_or_head_rules_are_given() {
    let (none, heads) = (Scratch::new(""), Scratch::new("head NP left NN\n"));
    let events = |args: &[&str]| lexhead(&[&["events"], args].concat(), "(NP (NN 1975))").ok();
    assert!(events(&[]).contains("CD 0 1975"));
    assert!(events(&["--mend-rules", none.path()]).contains("NN 0 1975"));
    assert!(events(&["--head-rules", heads.path()]).contains("NN 0 1975"));
}

#[test]
fn the_embedded_model_parses_everyday_english() {
    const GOLD: &str = "testdata/eval/everyday.mrg";
    let tokens = lexhead(&["convert", "--output", "tokens", GOLD], "").ok();
    for (preset, floor) in [("fast", 95.0), ("default", 95.0), ("best", 95.0)] {
        let parsed = lexhead(&["parse", "-p", preset], &tokens).ok();
        let scores = lexhead(&["eval", "--json", GOLD, "-"], parsed).ok();
        let scores: serde_json::Value = serde_json::from_str(&scores).unwrap();
        for measure in ["f1", "tagging_accuracy"] {
            let found = scores[measure].as_f64().unwrap();
            assert!(found >= floor, "{preset}: {measure} is {found}");
        }
    }
}

#[test]
fn a_limit_on_size_is_kept_or_refused() {
    let model = Scratch::new("");
    let plain = Scratch::new(lexhead(&["convert", TREEBANK], "").ok());
    let train = |size: &str| {
        let options = ["--collins-only", "-o", model.path(), "--max-size", size];
        lexhead(&[&["train", plain.path()], &options[..]].concat(), "")
    };
    let size = || std::fs::metadata(model.path()).unwrap().len();
    train("100").ok();
    let limit = size() * 2 / 3;
    train(&(limit as f64 / 1e6).to_string()).ok();
    assert!((limit / 2..=limit).contains(&size()));
    let tree = lexhead(&["parse", "-m", model.path()], "The dog barked .").ok();
    assert!(tree.starts_with("(TOP (S (NP (DT The)"), "{tree}");
    train("0.001").fails_with("cannot be made that small");
}

#[test]
fn a_long_credit_counts_toward_the_size() {
    let plain = Scratch::new(lexhead(&["convert", TREEBANK], "").ok());
    let credit = "x".repeat(30_000);
    let model = train(&[
        plain.path(),
        "--collins-only",
        "--max-size=0.06",
        "--credit",
        &credit,
    ]);
    assert!(bytes(&model).len() <= 60_000);
}

#[test]
fn options_for_guides_that_are_not_trained_are_refused() {
    let mut options = lexhead::TrainOptions::default();
    (options.collins_only, options.one_guide) = (true, true);
    assert!(matches!(
        options.check(),
        Err(lexhead::Error::BadOption {
            name: "one_guide",
            ..
        })
    ));
    let model = Scratch::new("");
    let run = lexhead(
        &["train", "--collins-only", "--effort=2", "-o", model.path()],
        "",
    );
    assert!(
        run.status == Some(2) && run.err.contains("--effort is for training guides"),
        "{}",
        run.err
    );
}
