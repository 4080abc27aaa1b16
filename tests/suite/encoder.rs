//! A model whose guide is a tiny encoder. It knows the toy language of `tools/teacher/tests`.
#![cfg(all(feature = "cli", feature = "encoder"))]

use crate::common::{Scratch, lexhead};
use std::{fs, path::Path};

const SENTENCE: &str = "the fox followed a boat .";
const TREE: &str =
    "(TOP (S (NP (DT the) (NN fox)) (VP (VBD followed) (NP (DT a) (NN boat))) (. .)))\n";

fn run(command: &str, options: &[&str], input: &str) -> String {
    lexhead(
        &[&[command, "-m", "testdata/formats/v2.model"], options].concat(),
        input,
    )
    .ok()
}

#[test]
fn every_preset_and_search_finds_the_tree() {
    for preset in ["fast", "default", "best", "guide", "collins"] {
        assert_eq!(run("parse", &["-p", preset], SENTENCE), TREE, "{preset}");
    }
    for search in lexhead::search::Method::ALL {
        assert_eq!(
            run("parse", &["--search", search.name()], SENTENCE),
            TREE,
            "{search}"
        );
    }
    assert!(run("parse", &["-k", "3"], SENTENCE).starts_with(TREE));
    assert!(run("explain", &[], SENTENCE).starts_with(TREE));
    assert!(run("tag", &[], SENTENCE).starts_with("the/DT fox/NN followed/VBD"));
}

#[test]
fn english_large_works_by_name_in_any_batch() {
    let text = "The cat chased the dog .\nTime flies like an arrow , or so the old linguists say\n";
    let parse = |options: &[&str], text: &str| {
        lexhead(&[&["parse", "-m", "english-large"], options].concat(), text).ok()
    };
    for preset in ["default", "fast"] {
        let alone = String::from_iter(text.lines().map(|line| parse(&["-p", preset], line)));
        assert!(alone.starts_with("(TOP (S (NP (DT The) (NN cat)) (VP (VBD chased) (NP"));
        assert_eq!(
            parse(&["-p", preset, "--threads", "2"], &text.repeat(3)),
            alone.repeat(3)
        );
    }
    let full = parse(
        &["--output", "json", "--function-tags", "--traces", "-k", "2"],
        "It was sold .",
    );
    assert!(
        ["NP-SBJ-1", "*-1", "confidence"]
            .iter()
            .all(|it| full.contains(it)),
        "{full}"
    );
}

#[test]
fn tags_and_brackets_overrule_the_encoder() {
    let tagged = run("parse", &["-i", "tagged"], "the fox followed a/NN boat .");
    assert!(tagged.contains("(NN a)"), "{tagged}");
    let bracketed = format!(r#"{{"text": "{SENTENCE}", "forbidden": [[3, 5]]}}"#);
    let tree = run("parse", &["-i", "json"], &bracketed);
    assert!(
        tree.contains(" boat)") && !tree.contains("(NP (DT a) (NN boat))"),
        "{tree}"
    );
}

#[test]
fn a_sentence_longer_than_the_window_is_read_whole_in_any_batch() {
    let long = "the fox followed a boat ".repeat(20) + ".\n";
    let alone = run("parse", &[], &long);
    let tree: lexhead::Tree = alone.parse().unwrap();
    assert!(tree.words().eq(long.split_whitespace()));
    let alone = alone + TREE;
    let many = format!("{long}{SENTENCE}\n").repeat(10);
    assert_eq!(run("parse", &["--threads", "3"], &many), alone.repeat(10));
}

#[test]
fn a_teacher_of_other_trees_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let (released, teacher) = (Path::new("testdata/teacher/v2"), folder.path());
    fs::create_dir(teacher.join("encoder")).unwrap();
    for file in [
        "scorer.safetensors",
        "encoder/config.json",
        "encoder/model.safetensors",
        "encoder/tokenizer.json",
        "encoder/tokenizer_config.json",
    ] {
        fs::copy(released.join(file), teacher.join(file)).unwrap();
    }
    let mut fields: serde_json::Value =
        serde_json::from_slice(&fs::read(released.join("teacher.json")).unwrap()).unwrap();
    // Of "the fox followed a “ .\n", 200 times.
    fields["treebank_sha256"] =
        "02780c8755577c0267340702cf967233a726e27084227837d13c2c88ebad9804".into();
    fs::write(teacher.join("teacher.json"), fields.to_string()).unwrap();

    let warns = |teacher: &Path, word: &str, trees: usize| {
        let (model, trees) = (Scratch::new(""), TREE.replace("boat", word).repeat(trees));
        let run = lexhead(
            &[
                "train",
                "-q",
                "--teacher",
                teacher.to_str().unwrap(),
                "-o",
                model.path(),
            ],
            trees,
        );
        assert_eq!(run.status, Some(0), "{}", run.err);
        run.err.contains("learned from other trees")
    };
    assert!(!warns(teacher, "“", 200) && warns(teacher, "boat", 200));
    assert!(!warns(released, "boat", 200) && warns(released, "boat", 199));
}
