//! `lexhead ebl` and `parse --ebl`.

use crate::common::{Scratch, lexhead};
use serde_json::Value;
use std::fs;

const TREES: &str = "testdata/ebl/trees.mrg";
const SENTENCES: &str = "We sell tickets to Rome .\n\nThe owner left .\n";

fn learnt(args: &[&str], input: &str) -> Scratch {
    let index = Scratch::new("");
    lexhead(
        &[&["ebl", "learn", "-o", index.path()], args].concat(),
        input,
    )
    .ok();
    index
}

fn json(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

fn info(index: &Scratch) -> Value {
    json(&lexhead(&["ebl", "info", "--json", index.path()], "").ok())
}

#[test]
fn objects_and_stats_say_what_the_index_answered() {
    let index = learnt(&["--preset", "collins"], SENTENCES);
    for mode in ["stapler", "lookup", "restricted"] {
        let args = [
            "parse",
            "--output",
            "json",
            "--stats",
            "--ebl",
            index.path(),
            "--ebl-mode",
            mode,
        ];
        let run = lexhead(&args, "The clerk left .\n\nWhy not ?\n");
        assert_eq!(json(run.err.lines().last().unwrap())["ebl_hits"], 1);
        let flags = Vec::from_iter(run.ok().lines().map(|line| json(line)["ebl"].clone()));
        assert_eq!(flags, [true, false, false]);
    }
    let strict = [
        "parse",
        "--output",
        "json",
        "--ebl",
        index.path(),
        "--ebl-max-cost",
        "0",
    ];
    assert_eq!(
        json(&lexhead(&strict, "The clerk left .").ok())["ebl"],
        false
    );
    assert_eq!(
        lexhead(&["parse", "--ebl-mode", "lookup"], "").status,
        Some(2)
    );
}

#[test]
fn sentences_teach_their_top_parses_at_any_thread_count() {
    let text = SENTENCES.repeat(100);
    let [one, four] = ["1", "4"].map(|threads| learnt(&["--threads", threads], &text));
    assert!(fs::read(one.path()).unwrap() == fs::read(four.path()).unwrap());
    assert_eq!(info(&one)["sentences"], 200);
    assert!(info(&one)["parses"].as_u64().unwrap() > 200);
    assert_eq!(info(&learnt(&["--kbest", "1"], SENTENCES))["parses"], 2);
}

#[test]
fn an_index_is_extended_in_place_and_described() {
    let index = learnt(&[], SENTENCES);
    lexhead(
        &[
            "ebl",
            "learn",
            TREES,
            "--extend",
            index.path(),
            "-o",
            index.path(),
        ],
        "",
    )
    .ok();
    assert_eq!(
        [&info(&index)["sentences"], &info(&index)["corrected"]],
        [6, 4]
    );
    let text = lexhead(&["ebl", "info", index.path()], "").ok();
    assert!(
        text.contains("        1  VB PRP (DT)* (JJ)* NNS (IN NNP)*\n"),
        "{text}"
    );
}

#[test]
fn bad_lessons_are_named_and_leave_the_old_index() {
    let index = learnt(&[TREES], "");
    let (before, args) = (
        fs::read(index.path()).unwrap(),
        ["ebl", "learn", "-o", index.path()],
    );
    lexhead(&args, "(S (NN a))\n(S (NOUN b))").fails_with("<stdin>:2: the model has no tag `NOUN`");
    lexhead(&args, "(S (NN a))\n(S (NN b)").fails_with("<stdin>:2:");
    lexhead(&args, "\n").fails_with("no tree or sentence to learn from");
    assert!(fs::read(index.path()).unwrap() == before);
}

#[test]
fn a_damaged_or_foreign_index_is_a_clear_error() {
    let bytes = fs::read(learnt(&[TREES], "").path()).unwrap();
    let mut changed = bytes.clone();
    changed[bytes.len() / 2] ^= 1;
    for (content, message) in [
        (&changed[..], "the index is damaged"),
        (&bytes[..bytes.len() / 2], "the index is truncated"),
        (SENTENCES.as_bytes(), "this is not a lexhead index"),
    ] {
        let file = Scratch::new(content);
        assert_eq!(
            lexhead(&["parse", "--ebl", file.path()], SENTENCES).fails_with(message),
            ""
        );
        lexhead(&["ebl", "info", file.path()], "").fails_with(message);
    }
    lexhead(&["parse", "--ebl", "testdata/ebl/format-1.ebl"], "").fails_with("another tag set");
}
