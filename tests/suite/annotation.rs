//! Function tags, traces, Universal Dependencies, confidence and binarization, from the command.
#![cfg(feature = "cli")]

use crate::common::{Scratch, lexhead, python, read};
use serde_json::Value;

const TREEBANK: &str = "testdata/treebank/small.mrg";
const RELATIVE: &str = "The book that she read was written by a poet .\n";
const ANNOTATED: &str = "(TOP (S (NP-SBJ-1 (NP (DT The) (NN book)) (SBAR (WHNP-2 (WDT that)) \
    (S (NP-SBJ (PRP she)) (VP (VBD read) (NP (-NONE- *T*-2)))))) (VP (VBD was) (VP (VBN written) \
    (NP (-NONE- *-1)) (PP (IN by) (NP-LGS (DT a) (NN poet))))) (. .)))\n";

fn run(line: &str, input: &str) -> String {
    lexhead(&Vec::from_iter(line.split(' ')), input).ok()
}

fn json(line: &str, input: &str) -> Value {
    serde_json::from_str(&run(line, input)).unwrap()
}

fn sentences() -> String {
    run(
        &format!("convert --output tokens {TREEBANK} testdata/eval/everyday.mrg"),
        "",
    )
}

#[test]
fn a_parse_gets_its_function_tags_and_traces() {
    assert_eq!(run("parse --function-tags --traces", RELATIVE), ANNOTATED);
    let plain = run("parse", RELATIVE);
    for options in ["--function-tags", "--traces", "--function-tags --traces"] {
        let parsed = run(&format!("parse {options}"), RELATIVE);
        assert_eq!(run(&format!("convert {options}"), &plain), parsed);
        assert_eq!(run(&format!("convert {options}"), ANNOTATED), parsed);
        assert_eq!(run("convert --function-tags --traces", &parsed), ANNOTATED);
    }
}

#[test]
fn annotation_and_binarization_change_nothing_else() {
    let (text, all) = (sentences(), "--function-tags --traces");
    let binary = run(&format!("parse {all} --binarize"), &text);
    for tree in binary
        .lines()
        .map(|it| it.parse::<lexhead::Tree>().unwrap())
    {
        assert!(tree.nodes().all(|node| node.children().len() <= 2));
    }
    assert!(binary.contains("(@NP "));
    assert_eq!(run("convert", &binary), run("parse", &text));
    assert_eq!(
        run(&format!("parse {all} --output conllu"), &text),
        run("parse --output conllu", &text)
    );
    let wide = format!("(NP {})", "(NN a) ".repeat(5000));
    assert_eq!(
        run("convert", &run("convert --binarize", &wide)),
        run("convert", &wide)
    );
}

#[test]
fn json_keeps_the_real_words_and_lists_the_empty_elements() {
    let plain = json("parse --output json", RELATIVE);
    let full = json("parse --output json --function-tags --traces", RELATIVE);
    assert_eq!(
        (&full["tokens"], &full["confidence"]),
        (&plain["tokens"], &plain["confidence"])
    );
    assert_eq!(full["constituents"][1]["label"], "NP-SBJ");
    let trace = &full["empty_elements"][0];
    assert_eq!(
        (&trace["position"], &trace["antecedent"]["start"]),
        (&5.into(), &2.into())
    );
}

#[test]
fn an_ambiguous_attachment_has_less_confidence() {
    let ambiguous = "He discussed the plans for the house on the hill with the workers from the town on Monday .";
    for preset in ["default", "fast", "best", "guide", "collins"] {
        let parse = |text| json(&format!("parse --output json --preset {preset}"), text);
        let (easy, hard) = (parse("The cat chased the dog ."), parse(ambiguous));
        let share = |it: &Value| it["confidence"].as_f64().unwrap();
        assert!(share(&easy) > share(&hard) + 0.1, "{preset}");
        let mut each = hard["constituents"].as_array().unwrap().iter().map(share);
        assert!(each.all(|it| (share(&hard)..=1.0).contains(&it)));
    }
    assert!(run("parse --output svg --confidence", ambiguous).contains("class=\"doubt\""));
    assert!(!run("parse --output svg", ambiguous).contains("doubt"));
}

#[test]
fn a_model_says_what_it_lacks() {
    let (plain, model) = (
        Scratch::new(run(&format!("convert {TREEBANK}"), "")),
        Scratch::new(""),
    );
    for source in [plain.path(), "testdata/formats/v1.events"] {
        run(
            &format!("train {source} --collins-only -o {}", model.path()),
            "",
        );
        lexhead(&["parse", "-m", model.path(), "--traces"], "a")
            .fails_with("has no traces; retrain it");
    }
    let old = |options: &[&str]| {
        lexhead(
            &[&["parse", "-m", "testdata/formats/v1.model"], options].concat(),
            "a",
        )
    };
    old(&["--function-tags"]).fails_with("has no function tags");
    old(&["--output", "ud"]).fails_with("has no function tags");
    old(&["--confidence"]).fails_with("has no confidence");
    let json = old(&["--output", "json"]);
    assert!(json.err.contains("has no confidence") && !json.ok().contains("confidence"));
}

#[test]
fn training_learns_annotation_from_trees_and_from_events() {
    let (plain, model) = (
        Scratch::new(run(&format!("convert {TREEBANK}"), "")),
        Scratch::new(""),
    );
    let borrowed = format!("{} --annotation-from {TREEBANK}", plain.path());
    for source in [TREEBANK, "testdata/formats/v2.events", &borrowed] {
        run(
            &format!("train {source} --collins-only -o {}", model.path()),
            "",
        );
        let tree = run(
            &format!("parse -m {} --function-tags --traces", model.path()),
            "Kim wants to feed the ducks .",
        );
        assert!(
            tree.contains("(NP-SBJ-1 (NNP Kim))") && tree.contains("*PRO*-1"),
            "{tree}"
        );
    }
    let stored = "parse -m testdata/formats/v1-annotator.model --function-tags --traces";
    assert!(run(stored, "Kim wants to feed the ducks .").contains("(NP-SBJ (-NONE- *PRO*-1))"));
}

#[test]
fn a_stored_probe_still_helps_with_function_tags() {
    let model = "testdata/formats/v3-probe.model";
    assert!(run(&format!("model info {model}"), "").contains("annotator-probe"));
    assert_eq!(
        run(
            &format!("parse -m {model} --function-tags"),
            "owls hunt today"
        ),
        "(TOP (S (NP-SBJ (NNS owls)) (VP (VBP hunt) (NP-TMP (NN today)))))\n"
    );
}

#[test]
fn a_thousand_trees_give_a_model_its_confidence() {
    // A coin decides where each PP attaches, so only unseen trees show that nothing can know.
    let mut random = fastrand::Rng::with_seed(1);
    let tree = |_| {
        let [a, b, c] = [(); 3].map(|()| format!("(NP (NN n{}))", random.u8(..200)));
        let rest = match random.u8(..3) {
            0 => b,
            1 => format!("{b} (PP (IN with) {c})"),
            _ => format!("(NP {b} (PP (IN with) {c}))"),
        };
        format!("(S {a} (VP (VBD saw) {rest}))\n")
    };
    let (model, trees) = (Scratch::new(""), (0..1000).map(tree).collect::<String>());
    run(
        &format!("train --one-guide --effort 0.1 -o {}", model.path()),
        &trees,
    );
    let confidence = |sentence| {
        let parse = json(
            &format!("parse -m {} --output json", model.path()),
            sentence,
        );
        parse["confidence"].as_f64().unwrap()
    };
    let (sure, unsure) = (confidence("n1 saw n2"), confidence("n1 saw n2 with n3"));
    assert!(
        sure > 0.5 && (0.25..0.8).contains(&unsure),
        "{sure} {unsure}"
    );
}

#[test]
fn eval_scores_function_tags_and_empty_elements() {
    let gold = Scratch::new(ANNOTATED);
    let parsed = ANNOTATED.replace("NP-LGS", "NP-TMP").replace("*-1", "*-2");
    let scores = json(&format!("eval --json {}", gold.path()), &parsed);
    let counts =
        |key: &str| ["matched", "gold", "parsed"].map(|it| scores[key][it].as_u64().unwrap());
    assert_eq!(
        ["function_tags", "empty_elements", "with_antecedents"].map(counts),
        [[2, 3, 3], [2, 2, 2], [1, 2, 2]]
    );
    let report = |parsed: &str| run(&format!("eval {}", gold.path()), parsed);
    assert!(report(&parsed).contains("-- With antecedents --"));
    assert!(!report(&run("convert", ANNOTATED)).contains("Function"));
}

#[test]
fn eval_scores_dependencies() {
    let right = run("parse --output ud", RELATIVE);
    assert_eq!(run("convert --output ud", ANNOTATED), right);
    assert!(
        right.contains("3\tthat\tthat\tPRON\tWDT\tPronType=Rel\t5\tobj\t_\t_\n"),
        "{right}"
    );
    let gold = Scratch::new(&right);
    let wrong = right
        .replace("5\tobj", "4\tobj")
        .replace("5\tnsubj", "5\tiobj")
        .replace("aux:pass", "aux");
    let scores = json(&format!("eval --json {}", gold.path()), &wrong);
    assert_eq!(
        [&scores["uas"], &scores["las"], &scores["upos"]],
        [1000.0 / 11.0, 900.0 / 11.0, 100.0]
    );
    lexhead(&["eval", gold.path()], right.replace("poet", "cook")).fails_with("the words differ");
    lexhead(&["eval", gold.path()], right.repeat(2)).fails_with("ends after 1 sentences");
}

#[test]
fn the_ud_validator_accepts_the_output() {
    let prose = run(
        "parse --output ud --input text",
        &(read("testdata/input/prose.txt") + "\n\n" + &sentences()),
    );
    let script = "import sys, tempfile, udtools\n\
        with tempfile.NamedTemporaryFile('w', encoding='utf-8') as file:\n\
        \x20 file.write(sys.stdin.read()); file.flush()\n\
        \x20 state = udtools.Validator(lang='en', level=2, output=sys.stdout).validate_files([file.name])\n\
        print(bool(state))";
    for (text, verdict) in [
        (prose.clone(), "True\n"),
        (prose.replace("\tNOUN\t", "\tNN\t"), "False\n"),
    ] {
        if let Some(report) = python("udtools", script, &text) {
            assert!(report.ends_with(verdict), "{report}");
        }
    }
}
