use super::{lemma, words};
use crate::Tree;
use fastrand::Rng;

/// Each word's relation and head, counted from 1.
fn arcs(tree: &str) -> String {
    let words = words(&tree.parse().unwrap());
    let arc = |it: &super::Word| format!("{}:{}", it.relation, it.head.map_or(0, |head| head + 1));
    Vec::from_iter(words.iter().map(arc)).join(" ")
}

#[test]
fn constructions_get_their_universal_analysis() {
    for (tree, expected) in [
        (
            "(S (NP-SBJ-1 (PRP It)) (VP (VBD was) (VP (VBN eaten) (NP (-NONE- *-1)) (PP (IN by) (NP-LGS (NNS owls))))) (. .))",
            "nsubj:pass:3 aux:pass:3 root:0 case:5 obl:agent:3 punct:3",
        ),
        (
            "(NP (NP (NNS owls)) (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ (PRP we)) (VP (VBP care) (PP-CLR (IN for) (NP (-NONE- *T*-1)))))))",
            "root:0 obl:4 nsubj:4 acl:relcl:1 case:2",
        ),
        (
            "(SBARQ (WHNP-1 (WP What)) (SQ (VBZ is) (NP-SBJ (DT this)) (NP-PRD (-NONE- *T*-1))) (. ?))",
            "root:0 cop:1 nsubj:1 punct:1",
        ),
        (
            "(S (NP-SBJ (EX There)) (VP (VBP are) (NP-PRD (NNS cats) (, ,) (NNS dogs) (CC and) (NNS owls))))",
            "expl:2 root:0 nsubj:2 punct:5 conj:3 cc:7 conj:3",
        ),
        (
            "(S (NP-SBJ (PRP I)) (VP (VBP want) (S (NP-SBJ (PRP her)) (VP (TO to) (VP (VB give) (NP (PRP us)) (NP (NN tea)))))))",
            "nsubj:2 root:0 obj:2 mark:5 xcomp:2 iobj:5 obj:5",
        ),
        (
            "(S (SBAR-ADV (IN If) (S (NP-SBJ (PRP it)) (VP (VBZ rains)))) (, ,) (NP-SBJ (NP (NNP Kim) (POS 's)) (NN cat)) (VP (VBZ hides)))",
            "mark:3 nsubj:3 advcl:8 punct:3 nmod:poss:7 case:5 nsubj:8 root:0",
        ),
    ] {
        assert_eq!(arcs(tree), expected, "{tree}");
    }
}

#[test]
fn a_verb_agrees_with_its_subject() {
    let tree = "(S (NP-SBJ (PRP We)) (VP (VBD were) (ADJP-PRD (JJR older))))"
        .parse()
        .unwrap();
    let feats = Vec::from_iter(
        words(&tree)
            .iter()
            .map(|it| format!("{} {}", it.upos, it.feats())),
    );
    assert_eq!(
        feats[1],
        "AUX Mood=Ind|Number=Plur|Person=1|Tense=Past|VerbForm=Fin"
    );
    assert_eq!(feats[2], "ADJ Degree=Cmp");
}

#[test]
fn lemmas_undo_the_spelling_rules() {
    let cases = "hoping VBG hope,hopping VBG hop,visited VBD visit,called VBN call,Tries VBZ try,went VBD go,\
        boxes NNS box,movies NNS movie,Women NNS woman,bigger JJR big,n’t RB not,Paris NNP Paris,frobnicated VBD frobnicate";
    for case in cases.split(',') {
        let [word, tag, expected] = Vec::from_iter(case.split(' '))[..] else {
            panic!()
        };
        assert_eq!(lemma(word, tag), expected);
    }
}

fn random_tree(random: &mut Rng, depth: usize) -> Tree {
    let mut pick = |list: &'static str| random.choice(Vec::from_iter(list.split(' '))).unwrap();
    let label = pick("S SBAR SQ VP VP NP NP-SBJ NP-PRD-1 WHNP-1 WHNP-2 PP PP-2 ADJP QP PRN TOP");
    let (tag, word) = pick("NN/a NNP/Zq VBZ/is VBN/x CC/and ,/, IN/of CD/1 -NONE-/*T*-1 -NONE-/*ICH*-2 -NONE-/*T*-2 ``/`` HYPH/-").split_once('/').unwrap();
    if depth == 0 || random.usize(..4) == 0 {
        Tree::leaf(tag, word)
    } else {
        Tree::phrase(
            label,
            (0..random.usize(1..5))
                .map(|_| random_tree(random, depth - 1))
                .collect(),
            0,
        )
    }
}

#[test]
fn any_tree_gives_one_rooted_tree_of_its_words() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let tree = random_tree(&mut random, 4);
        let words = words(&tree);
        assert_eq!(
            words.len(),
            tree.leaves().filter(|it| !it.is_null()).count()
        );
        assert_eq!(
            words.iter().filter(|it| it.relation == "root").count(),
            words.len().min(1),
            "{tree}"
        );
        for (place, word) in words.iter().enumerate() {
            let way_up = std::iter::successors(Some(place), |&it| words[it].head);
            assert!(
                way_up.take(words.len() + 1).count() <= words.len(),
                "{tree}"
            );
            assert!(!word.relation.is_empty() && word.head.is_none() == (word.relation == "root"));
        }
    }
}
