//! Files as other tools write them, through the command.

use crate::common::{self, Scratch, lexhead};
use serde_json::Value;
use std::fs;

const OPEN_ROOT: &str = "( (S (NP (PRP It)) (VP (VBD sank))) (. .) )";
const CONLLU: &str = "# newdoc id = d\n# sent_id = d-2\n# text = Don't go\n\
    1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n\
    1\tDo\tdo\tAUX\tVB\tMood=Imp\t3\taux\t3:aux\t_\n\
    2\tn't\tnot\tPART\tRB\t_\t3\tadvmod\t_\tNote=a b\n\
    2.1\tyou\tyou\tPRON\tPRP\t_\t_\t_\t3:nsubj\t_\n\
    3\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n";

fn parse_text(text: &str, preset: &str) -> String {
    lexhead(&["parse", "-i", "text", "-p", preset], text).ok()
}

#[test]
fn odd_tokens_are_parsed_as_the_plain_ones_and_printed_as_typed() {
    for preset in ["default", "collins"] {
        for (typed, plain) in [
            ("&amp;", "&"),
            ("，", ","),
            ("nʼt", "n't"),
            ("£", "$"),
            ("₿", "$"),
        ] {
            let text = "Tom & Ann , it seems , do n't have $ 20 .";
            let tree = parse_text(&text.replace(plain, typed), preset);
            let leaf = |word| format!(" {word})");
            assert_eq!(
                tree,
                parse_text(text, preset).replace(&leaf(plain), &leaf(typed))
            );
        }
    }
    assert!(parse_text("The ticket costs £20.", "default").contains("(NP ($ £) (CD 20))"));
}

#[test]
fn only_a_bracket_gets_a_brackets_tag() {
    let text = "Read https://example.org/wiki/Mole_(animal) before class.";
    let tree = parse_text(text, "default");
    assert!(
        tree.contains("(NP (ADD https://") || tree.contains("(NP (NN https://"),
        "{tree}"
    );
    for preset in ["default", "fast", "collins"] {
        let tree = lexhead(&["parse", "-p", preset], "We ( all ⟫ saw f(x) and zorp) .").ok();
        assert!(!tree.contains("(-RRB- "), "{tree}");
    }
}

#[test]
fn a_root_with_two_children_gains_no_node() {
    let kept = "(TOP (S (NP (PRP It)) (VP (VBD sank))) (. .))\n";
    assert_eq!(lexhead(&["convert"], OPEN_ROOT).ok(), kept);
    assert_eq!(
        lexhead(&["convert", "--keep-annotation"], OPEN_ROOT).ok(),
        kept
    );
    for format in ["pretty", "json", "ascii", "svg", "latex"] {
        let text = lexhead(&["convert", "--output", format, "--root", "R"], OPEN_ROOT).ok();
        assert!(!text.contains("FRAG") && !text.contains("TOP"), "{text}");
    }
    let scores = lexhead(&["eval", "--json", Scratch::new(OPEN_ROOT).path()], kept).ok();
    assert_eq!(serde_json::from_str::<Value>(&scores).unwrap()["f1"], 100.0);
}

#[test]
fn a_folder_stands_for_its_tree_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    for (name, text) in [
        ("b.txt", "(NP (NN b))"),
        ("a.mrg", "(NP (NN a))"),
        ("a.txt", "Prose (mostly)."),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let model = Scratch::new("");
    let trees = "(TOP (NP (NN a)))\n(TOP (NP (NN b)))\n";
    for (args, wanted) in [
        (&["convert", path][..], trees),
        (&["eval", "--json", path], "\"f1\":100.0"),
        (&["diff", path, path], "0 of 2 sentences differ"),
        (&["train", path, "--collins-only", "-o", model.path()], ""),
    ] {
        let run = lexhead(args, trees);
        assert!(
            run.err.contains("passed over") && run.err.contains("a.txt"),
            "{run:?}"
        );
        assert!(run.ok().contains(wanted));
    }
}

#[test]
fn convert_can_skip_bad_trees() {
    let run = lexhead(
        &["convert", "--skip-bad"],
        "(NP (NN a))\n(NP b (NN c))\n(NP (NN d))",
    );
    assert!(run.err.contains("<stdin>:2: ") && run.err.contains("skipped 1 bad tree and read 2"));
    assert_eq!(run.ok(), "(TOP (NP (NN a)))\n(TOP (NP (NN d)))\n");
    lexhead(&["convert", "--skip-bad"], "Owls hunt.").fails_with("no whole tree");
}

#[test]
fn tags_may_follow_another_taggers_separator() {
    let tag = |line: &str| lexhead(&["tag", "-i", "tagged"], line);
    for line in [
        "Owls_NN and/or_CC a_b_VB ._.",
        "Owls|NN and/or|CC a_b|VB .|.",
        "Owls/NN and/or/CC a_b/VB ./.",
    ] {
        assert_eq!(tag(line).ok(), "Owls/NN and/or/CC a_b/VB ./.\n");
    }
    assert!(tag("MAX_SIZE is/VBZ big").ok().starts_with("MAX_SIZE/"));
    tag("Owls_NOUN hunt_VERB").fails_with(":1: unknown tag `NOUN`");
    tag("Owls\tNNS\nhunt\tVBP").fails_with(":1: expected a sentence of word/TAG");
}

#[test]
fn conllu_with_ids_out_of_place_is_an_error() {
    for (ids, error) in [
        (
            "1.0 2.0",
            ":1: expected word 1 or an empty line, found the ID `1.0`",
        ),
        ("1 3.1", ":2: expected word 2"),
        ("2-3 1", ":1: expected word 1"),
        ("1-2 1", ":2: the sentence ends without its word 2"),
        ("0.1", ":1: the sentence ends without its word 1"),
    ] {
        let rows = String::from_iter(ids.split(' ').map(|id| format!("{id} a _ _ _ _ _ _ _ _\n")));
        lexhead(&["parse", "-i", "conllu"], rows).fails_with(error);
    }
}

#[test]
fn what_conllu_says_is_carried_through() {
    let wanted = CONLLU
        .replace("3\taux", "0\troot")
        .replace("3\tadvmod", "1\tdep")
        .replace("VERB\t_\t_\t0\troot", "VERB\tVB\t_\t1\tdep");
    let found = lexhead(&["parse", "-i", "conllu", "--output", "conllu"], CONLLU).ok();
    assert_eq!(found, wanted + "\n");
    let json = lexhead(&["parse", "-i", "conllu", "--output", "json"], CONLLU).ok();
    assert!(json.starts_with(r#"{"id":"d-2","#), "{json}");
}

#[test]
fn an_id_comes_back_as_it_was_written() {
    for id in [
        r#""a7""#,
        "12345678901234567890123",
        "1.50",
        "null",
        r#"{"b":[1], "a":2}"#,
    ] {
        let line = format!(r#"{{"text":"Owls hunt.","id":{id}}}"#);
        let found = lexhead(&["parse", "-i", "json", "--output", "json"], line).ok();
        assert!(
            found.starts_with(&format!(r#"{{"id":{id},"tokens""#)),
            "{found}"
        );
    }
    let found = lexhead(
        &["parse", "-i", "json", "--output", "conllu"],
        r#"{"id":"a\nb","text":"Go"}"#,
    );
    assert!(found.ok().starts_with("# sent_id = a_b\n# text = Go\n"));
}

#[test]
fn wordnet_has_forms_that_are_spelled_like_their_base() {
    let folder = tempfile::tempdir().unwrap();
    for part in ["noun", "verb", "adj", "adv"] {
        let index = if part == "verb" { "zorcast v\n" } else { "" };
        fs::write(folder.path().join(format!("index.{part}")), index).unwrap();
        fs::write(folder.path().join(format!("{part}.exc")), "").unwrap();
    }
    let args = ["parse", "--wordnet", folder.path().to_str().unwrap()];
    assert!(
        lexhead(&args, "The play was zorcast by her .")
            .ok()
            .contains("(VBN zorcast)")
    );
}

#[test]
fn a_standalone_document_compiles_whatever_its_characters() {
    let folder = tempfile::tempdir().unwrap();
    let text = lexhead(
        &["parse", "--output", "latex", "--standalone"],
        "α μ ≥ 5′ café þ ŧ Сова 猫 🦉 #_%",
    )
    .ok();
    fs::write(folder.path().join("tree.tex"), text).unwrap();
    let mut latex = common::piped("pdflatex");
    match latex
        .current_dir(&folder)
        .args(["-halt-on-error", "tree.tex"])
        .output()
    {
        Ok(run) => assert!(
            run.status.success(),
            "{}",
            String::from_utf8_lossy(&run.stdout)
        ),
        Err(_) => common::skip("pdflatex is not installed"),
    }
}
