//! `lexhead eval` and `lexhead diff`. Expected counts follow from the fixtures, bracket by bracket.

use crate::common::{Run, Scratch, lexhead, read};
use lexhead::{Tree, eval::Params};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::Value;

const GOLD: &str = "testdata/eval/gold.mrg";
const PARSED: &str = "testdata/eval/parsed.mrg";

fn eval(gold: &str, parsed: &str, flags: &[&str]) -> Run {
    let gold = Scratch::new(gold);
    lexhead(
        &[&["eval", "--json", gold.path(), "-"], flags].concat(),
        parsed,
    )
}

fn json(run: Run) -> Value {
    serde_json::from_str(&run.ok()).unwrap()
}

fn counts(totals: &Value) -> [u64; 3] {
    ["matched", "gold", "parsed"].map(|key| totals[key].as_u64().unwrap())
}

/// A line for each letter: a tree of that word, `(())` for `!`, and an empty line for `_`.
fn trees(letters: &str) -> String {
    let line = |letter| match letter {
        '_' => "\n".to_owned(),
        '!' => "(())\n".to_owned(),
        word => format!("(TOP (NP (NN {word})))\n"),
    };
    letters.chars().map(line).collect()
}

#[test]
fn the_report_has_evalbs_columns() {
    let report = lexhead(&["eval", GOLD, PARSED], "").ok();
    for line in [
        "   1    9    0  100.00  85.71     6      6    7      0      8     8   100.00",
        "   2    6    0  100.00 100.00     7      7    7      0      5     4    80.00",
        "   3    7    0   50.00  40.00     2      4    5      0      7     5    71.43",
        "                 88.24  78.95     15    17    19      0     20    17    85.00",
        "Number of Skip  sentence  =      0",
        "Bracketing FMeasure       =  83.33",
        "Complete match            =  33.33",
        "-- len<=40 --",
    ] {
        assert!(report.lines().any(|one| one == line), "{line}\n{report}");
    }
}

#[test]
fn json_counts_each_label() {
    let totals = json(eval(&read(GOLD), &read(PARSED), &[]));
    assert_eq!(counts(&totals), [15, 17, 19]);
    assert_eq!(counts(&totals["labels"]["NP"]), [5, 6, 8]);
    assert_eq!(counts(&totals["labels"]["PRT"]), [1, 1, 1]);
}

#[test]
fn a_parameter_file_sets_the_rules() {
    let parsed = read(PARSED).replace("café", "bistro");
    let totals = json(eval(
        &read(GOLD),
        &parsed,
        &["-p", "testdata/eval/unlabelled.prm"],
    ));
    assert_eq!(counts(&totals), [16, 17, 19]);
    assert_eq!(totals["short"]["sentences"], 2);
}

#[test]
fn a_bad_parameter_names_its_line() {
    for (line, cause) in [
        ("LABELLED 1", ":2: `LABELLED` is not an EVALB parameter"),
        ("EQ_LABEL ADVP", ":2: EQ_LABEL needs two values"),
        ("DELETE_LABEL , .", ":2: DELETE_LABEL needs one value"),
        ("CUTOFF_LEN forty", ":2: CUTOFF_LEN needs a number"),
    ] {
        let params = format!("DELETE_LABEL # # the pound sign\n{line}\n");
        lexhead(&["eval", GOLD, PARSED, "--params", "-"], params).fails_with(cause);
    }
    lexhead(&["eval", GOLD, PARSED, "-p", "-"], "# Nothing\n").fails_with("no parameters");
}

#[test]
fn strict_scoring_drops_sentences_as_evalb_does() {
    let gold = "(TOP (NP (NNS owls) (POS ')))\n".repeat(3);
    let parsed = "(TOP (NP (NNS owls) ('' ')))\n\n(ROOT (NP (NNS owls) (POS ')))\n";
    let run = eval(&gold, parsed, &["--evalb-strict"]);
    assert!(run.err.contains(":1: Length unmatch (2|1)"), "{}", run.err);
    let totals = json(run);
    assert_eq!([&totals["errors"], &totals["skipped"]], [1, 1]);
    assert_eq!(counts(&totals), [1, 1, 2]);

    let with = |rules: &str| {
        let params = Scratch::new(format!("DELETE_LABEL ''\n{rules}"));
        eval(&gold, parsed, &["--evalb-strict", "-p", params.path()])
    };
    assert_eq!(json(with("QUOTE_LABEL ''\nQUOTE_LABEL POS"))["errors"], 0);
}

#[test]
fn in_strict_scoring_a_line_is_a_sentence() {
    let gold = "(TOP (S (P (A a)) (Q (B b))))\n".repeat(4);
    let parsed = "(P (A a)) (Q (B b))\n(S (P (A a)) (Q (B b))\n(S (A a) b)\n(S (A a) (B b))\n";
    let run = eval(&gold, parsed, &["--evalb-strict"]);
    assert!(
        run.err.contains(":2: ") && run.err.contains(":3: "),
        "{}",
        run.err
    );
    let totals = json(run);
    assert_eq!((counts(&totals), &totals["errors"]), ([3, 6, 3], &2.into()));

    // EVALB bears one error more than its limit says.
    assert_eq!(
        json(eval(&gold, parsed, &["--evalb-strict", "-e", "1"]))["errors"],
        2
    );
    eval(&gold, parsed, &["--evalb-strict", "-e0"]).fails_with("<stdin>:3: ");
    let spread = json(eval(&read(GOLD), &read(PARSED), &["--evalb-strict"]));
    assert_eq!(spread["sentences"], 3);
}

#[test]
fn evalbs_flags_and_its_crossing_total() {
    let gold = Scratch::new("(S (X (A a) (A b)) (X (A c) (A d)))\n".repeat(2));
    let parsed = "(S (A a) (X (X (A b) (A c)) (A d)))\n".repeat(2);
    let report = lexhead(
        &["eval", "--evalb-strict", "-d", "-c", "3", gold.path()],
        parsed,
    )
    .ok();
    for part in [
        "  missing X 0-2: a b\n",
        "-- len<=3 --",
        "     2     6     6      4      8     8",
    ] {
        assert!(report.contains(part), "{part}\n{report}");
    }
}

#[test]
fn a_missing_parse_has_no_brackets_and_spacing_is_only_spacing() {
    for (gold, parsed, unparsed) in [
        ("abc", "_bc", 1),
        ("abc", "a!c", 1),
        ("abc", "ab_", 1),
        ("abc", "___", 3),
        ("aba", "__a", 2),
        ("aab", "a_b", 1),
        ("abc", "a_b_c_", 0),
        ("abc", "a_b___", 1),
        ("a_bc", "a_b_", 1),
        ("_a_b_c", "a!_", 2),
    ] {
        let totals = json(eval(&trees(gold), &trees(parsed), &[]));
        let found = 3 - unparsed;
        assert_eq!(counts(&totals), [found, 3, found], "{gold} {parsed}");
        assert_eq!(totals["unparsed"], unparsed);
    }
}

#[test]
fn files_out_of_step_name_the_first_such_line() {
    for (parsed, message) in [
        ("ac", "<stdin>:2: out of step with "),
        ("axy", ":2: the parse has `x` where the gold tree has `b`"),
        ("ab", ":3: out of step: <stdin> ends after 2 trees"),
        ("abcd", "<stdin>:4: out of step"),
    ] {
        assert_eq!(
            eval(&trees("abc"), &trees(parsed), &[]).fails_with(message),
            ""
        );
    }
    eval("(NP (NN a) (. .))", "(NP (NN a))", &[]).fails_with("has 1 words and the gold tree 2");
    eval("", "", &[]).fails_with("no trees");
}

#[test]
fn a_malformed_tree_names_its_line() {
    eval(&trees("abc"), "(())\n\n(TOP (NP (NN c))\n", &[]).fails_with("<stdin>:3:");
}

#[test]
fn both_files_cannot_be_standard_input() {
    assert_eq!(lexhead(&["eval", "-", "-"], "").status, Some(2));
}

#[test]
fn diff_marks_the_brackets_and_counts_the_errors() {
    let diff = lexhead(&["diff", GOLD, PARSED], "").ok();
    for line in [
        "Sentence 3 (gold line 13, parsed line 3): F1 44.44",
        "  parsed  The owl saw [+NP a vole with its eyes] .",
        "  missing NP 0-3: The owls '",
        "2 of 3 sentences differ in their brackets; F1 83.33",
        "      3  extra NP",
        "      1  ADJP labelled as VP",
        "      1  RP tagged as RB",
    ] {
        assert!(diff.lines().any(|one| one == line), "{line}\n{diff}");
    }
    assert!(!diff.contains("Sentence 2"));
}

/// A tree over these tags whose shape and labels follow from `choices`.
fn grow(tags: &[&str], choices: &mut impl Iterator<Item = usize>) -> Tree {
    let choice = choices.next().unwrap_or(1);
    let children = match tags {
        _ if choice.is_multiple_of(5) => vec![grow(tags, choices)],
        [tag] => return Tree::leaf(tag, "x"),
        _ => {
            let (left, right) = tags.split_at(1 + choice % (tags.len() - 1));
            vec![grow(left, choices), grow(right, choices)]
        }
    };
    Tree::phrase(["NP", "VP"][choice / 7 % 2], children, 0)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn counts_agree_with_brute_force(
        tags in prop::collection::vec(prop::sample::select(&["NN", "NN", ","][..]), 1..14),
        choices in prop::collection::vec(0..1000usize, 80),
    ) {
        let mut choices = choices.into_iter();
        let [gold, parsed] = [(); 2].map(|()| grow(&tags, &mut choices));
        let words_before = |end: usize| tags[..end].iter().filter(|&&tag| tag != ",").count();
        let [wanted, mut found] = [&gold, &parsed].map(|tree| {
            let phrases = tree.constituents().into_iter();
            let spans = phrases.map(|one| (words_before(one.start), words_before(one.end), one.label));
            spans.filter(|span| span.0 < span.1).collect::<Vec<_>>()
        });
        let overlaps = |a: &(_, _, _), b: &(_, _, _)| a.0 < b.0 && b.0 < a.1 && a.1 < b.1;
        let crosses = |one: &&_| wanted.iter().any(|other| overlaps(one, other) || overlaps(other, one));
        let crossing = found.iter().filter(crosses).count();
        let mut missing = 0;
        for span in &wanted {
            match found.iter().position(|other| other == span) {
                Some(i) => drop(found.remove(i)),
                None => missing += 1,
            }
        }
        let result = Params::default().compare(&gold, Some(&parsed)).unwrap();
        prop_assert_eq!(
            (result.missing.len(), result.extra.len(), result.crossing),
            (missing, found.len(), crossing)
        );
    }
}
