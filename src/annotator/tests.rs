use super::{Annotator, learn};
use crate::Annotations;
use crate::Tree;
use lexhead_preprocess::{Rules, store::Table};

/// A treebank in labels of its own, with a trace, a chain of two, and an element without antecedent.
const TREES: [&str; 3] = [
    "(CP (WH-1 (W who)) (IP (N-AGENT (P we)) (V saw) (N-THEME (-NONE- *gap*-1))))",
    "(IP (N-AGENT-1 (P we)) (V tried) (IP-GOAL (N-AGENT (-NONE- *pro*-1)) (V leaving)))",
    "(IP (N-AGENT (-NONE- *pro*)) (V rained) (N-TIME (P today)))",
];

fn annotator(trees: &[Tree]) -> Option<Annotator> {
    let [header, contexts, weights] = learn(trees, &Rules::english(), 0, false)?.sections;
    Annotator::new(
        &serde_json::from_slice(&header).unwrap(),
        Table::copied(&contexts),
        Table::copied(&weights),
    )
}

#[test]
fn it_learns_whatever_annotation_a_treebank_has() {
    let (rules, trees) = (
        Rules::english(),
        TREES.map(|it| it.parse::<Tree>().unwrap()),
    );
    let annotator = annotator(&trees).unwrap();
    for tree in &trees {
        let plain = rules.simplify(tree).unwrap();
        let found = annotator.annotate(&plain, &rules, Annotations::ALL);
        assert_eq!(found.traced, rules.simplify_keeping(tree, Annotations::ALL));
        assert_eq!(
            found.tagged,
            rules.simplify_keeping(tree, Annotations::FUNCTION_TAGS)
        );
        let traced = annotator
            .annotate(&plain, &rules, Annotations::TRACES)
            .traced;
        assert_eq!(traced, rules.simplify_keeping(tree, Annotations::TRACES));
    }
}

#[test]
fn a_plain_treebank_gives_no_annotator() {
    assert!(annotator(&["(S (NP (NN tea)) (VP (VBZ helps)))".parse().unwrap()]).is_none());
}
