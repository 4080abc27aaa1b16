//! A model whose guide is a tiny encoder. It knows the toy language of `tools/teacher/tests`.
#![cfg(all(feature = "cli", feature = "encoder"))]

use crate::common::lexhead;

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
