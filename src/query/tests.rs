use super::{Pattern, Searcher};
use crate::Tree;
use fastrand::Rng;

const TREE: &str = "(TOP (S (NP-SBJ-1 (DT the) (JJ old) (JJ grey) (NN owl)) (VP (VBD was) \
    (VP (VBN seen) (NP (-NONE- *-1)) (PP (IN by) (NP-LGS (NNS owls))))) (. .)))";

fn found(pattern: &str, all_matches: bool) -> String {
    let tree: Tree = TREE.parse().unwrap();
    let mut searcher = Searcher::new([pattern.parse().unwrap()]);
    searcher.all_matches = all_matches;
    let matches = searcher.search(&tree).matches(0).unwrap();
    Vec::from_iter(matches.iter().map(|it| it.node.label())).join(" ")
}

#[test]
fn each_part_of_the_language_finds_its_nodes() {
    for (pattern, expected) in [
        ("NP", "NP"),
        ("@NP", "NP-SBJ-1 NP NP-LGS"),
        ("@-NONE-", "-NONE-"),
        ("/^owl/", "owl owls"),
        ("/^(?!NN|NP)N|^\\.$/ < __", "."),
        ("DT|/^NN/", "DT NN NNS"),
        ("!@NP > VP !< __=x", ""),
        ("!@NP|VP|PP > VP", "VBD VBN"),
        ("_ROOT_", "TOP"),
        ("__ <<# owl", "NP-SBJ-1 NN"),
        ("__ >># S", "VP VBD was"),
        ("__ <# IN", "PP"),
        ("__ ># PP", "IN"),
        ("__ <<: owls", "NP-LGS NNS"),
        ("__ >>: NP", "-NONE- *-1"),
        ("__ <<<-1 owls", "VP VP PP NP-LGS NNS"),
        ("@NP <<< grey", "NP-SBJ-1"),
        ("__ >-2 S", "VP"),
        ("__ <... { IN ; @NP < NNS }", "PP"),
        ("VP <... { VBN ; NP }", ""),
        ("S <+(VP) PP", "S"),
        ("IN >+(!VP) S", ""),
        ("DT .+(JJ) NN", "DT"),
        ("NN ,+(JJ) DT", "NN"),
        ("VP [< VBD | < VBN & < PP] !< NP", "VP"),
        ("VP !(< VBD | < VBN)", ""),
        ("DT < the | IN < by", "DT IN"),
        ("__=a $+ ~a", "JJ"),
        ("/^NP-/=a : (@~a !== =a < -NONE-)", "NP-SBJ-1 NP-LGS"),
        ("/-(\\d)$/#1%i < __ .. /^\\*-(\\d)/#1%i", "NP-SBJ-1"),
        ("/^(o)/#1%i . /^(.)/#1%i", ""),
    ] {
        assert_eq!(found(pattern, false), expected, "{pattern}");
    }
}

#[test]
fn all_matches_count_each_way_but_only_one_of_an_option() {
    for (pattern, ways) in [
        ("@NP < JJ", 2),
        ("@NP < JJ < JJ", 4),
        ("@NP < DT ?< JJ", 1),
        ("@NP [< JJ | < DT]", 3),
    ] {
        assert_eq!(found(pattern, true).split(' ').count(), ways, "{pattern}");
        assert_eq!(found(pattern, false), "NP-SBJ-1");
    }
}

#[test]
fn spans_count_real_words_and_an_option_may_leave_its_name_unset() {
    let tree = TREE.parse().unwrap();
    let matches = "@NP ?< NNS=noun"
        .parse::<Pattern>()
        .unwrap()
        .find(&tree)
        .unwrap();
    let summary = matches
        .iter()
        .map(|it| (it.node.start, it.node.end, it.named.len()));
    assert_eq!(Vec::from_iter(summary), [(0, 4, 0), (6, 6, 0), (7, 8, 1)]);
}

fn random_tree(random: &mut Rng, depth: usize) -> Tree {
    let label = ["A", "B", "C"][random.usize(..3)];
    if depth == 0 || random.usize(..4) == 0 {
        Tree::leaf(label, "w")
    } else {
        Tree::phrase(
            label,
            (0..random.usize(1..4))
                .map(|_| random_tree(random, depth - 1))
                .collect(),
            0,
        )
    }
}

#[test]
fn each_relation_is_the_inverse_of_its_twin() {
    let twins = "< > << >> <, >, <- >- <: >: <<, >>, <<- >>- <<: >>: <2 >2 <-2 >-2 <# ># <<# >># \
        $+ $- $++ $-- $ $ .. ,, . , <+(A) >+(A)";
    let mut random = Rng::with_seed(1);
    let trees = Vec::from_iter((0..30).map(|_| random_tree(&mut random, 3)));
    for [one, other] in Vec::from_iter(twins.split_whitespace()).as_chunks().0 {
        let patterns = [format!("__=a {one} __=b"), format!("__=b {other} __=a")];
        let mut searcher = Searcher::new(patterns.map(|it| it.parse().unwrap()));
        searcher.all_matches = true;
        let mut seen = 0;
        for tree in &trees {
            let [forward, back] = [0, 1].map(|pattern| {
                let matches = searcher.search(tree).matches(pattern).unwrap();
                let pair = |it: &super::Match| {
                    [pattern, 1 - pattern].map(|at| (it.named[at].1.place, it.named[at].1.is_word))
                };
                let mut pairs = Vec::from_iter(matches.iter().map(pair));
                pairs.sort();
                pairs
            });
            assert_eq!(forward, back, "{one} in {tree}");
            seen += forward.len();
        }
        assert!(seen > 0, "{one}");
    }
}

#[test]
fn a_mistake_gets_a_caret() {
    let error = |pattern: &str| pattern.parse::<Pattern>().unwrap_err().to_string();
    assert!(error("NP < (DT").ends_with("expected )\n  NP < (DT\n          ^"));
    for (pattern, cause) in [
        ("", "character 1: expected a label"),
        ("NP VP", "character 4: expected a relation"),
        ("NP < PRP$", "/^PRP\\$$/"),
        ("/[/", "expected a regular expression"),
        ("/a", "expected a / to close"),
        ("NP < =x", "the name of an earlier node"),
        ("/a/#1%x", "the number of a group"),
        ("NP <0 DT", "counts from 1"),
        (&"(".repeat(100), "at most 50 deep"),
        (&format!("A {}", "!".repeat(100) + "< B"), "at most 50 deep"),
        (&("A".to_owned() + &" < B".repeat(400)), "at most 300 nodes"),
        (&"a".repeat(20_000), "at most 10000 characters"),
    ] {
        assert!(error(pattern).contains(cause), "{}", error(pattern));
    }
}

#[test]
fn any_text_is_an_error_or_runs() {
    let parts = Vec::from_iter(
        "A __ ( ) [ ] < << $ . , ! ? | & =a ~a @ /A/ /(.)/#1%v <+( <... { ; } : <2 é".split(' '),
    );
    let mut random = Rng::with_seed(2);
    let (tree, mut sound) = (random_tree(&mut random, 3), 0);
    for _ in 0..30_000 {
        let text =
            Vec::from_iter((0..random.usize(..8)).map(|_| parts[random.usize(..parts.len())]))
                .join(" ");
        if let Ok(pattern) = text.parse::<Pattern>() {
            pattern.find(&tree).unwrap();
            sound += 1;
        }
    }
    assert!(sound > 300);
}

#[test]
fn a_search_that_explodes_stops_at_its_budget() {
    let tree = TREE.parse().unwrap();
    let endless = String::from_iter((0..12).map(|it| format!(" : __=n{it}")));
    let mut searcher = Searcher::new([format!("__{endless} < absent").parse().unwrap()]);
    searcher.budget = 10_000;
    let error = searcher.search(&tree).count(0).unwrap_err();
    assert!(error.to_string().contains("budget of 10000 steps"));
    // Without names, nothing is tried twice.
    assert_eq!(
        found(&format!("__{} < absent", " : __".repeat(12)), false),
        ""
    );
}
