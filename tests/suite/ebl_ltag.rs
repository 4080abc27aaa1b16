//! Elementary trees and derivations.

use crate::common::{self, lexhead};
use lexhead::{
    Model, Tree,
    ebl::ltag::{Derivation, Operation},
};

#[test]
fn each_word_has_its_tree_and_its_address() {
    let tree = "(S (NP-SBJ (PRP We)) (VP (VBP sell) (NP (NP (JJ old) (NNS maps)) \
                (PP (IN of) (NP (NNP Rome))) (PP (IN in) (NP (NN ink))))) (. .))";
    let expected = "\
        # derivation = (2:sell (1:We@1) (4:maps@2.2 (3:old@0,0) (5:of@0 (6:Rome@2.2) (7:in@0,2 (8:ink@2)))) (9:.@0,2))\n\
        1\tWe\tinitial\t(NP PRP◇)\tsubstitute\t2\t1\n\
        2\tsell\tinitial\t(S NP↓ (VP VBP◇ NP↓))\troot\t0\t_\n\
        3\told\tmodifier\tJJ◇\tsister-adjoin\t4\t0,0\n\
        4\tmaps\tinitial\t(NP NNS◇)\tsubstitute\t2\t2.2\n\
        5\tof\tauxiliary\t(NP NP* (PP IN◇ NP↓))\tadjoin\t4\t0\n\
        6\tRome\tinitial\t(NP NNP◇)\tsubstitute\t5\t2.2\n\
        7\tin\tmodifier\t(PP IN◇ NP↓)\tsister-adjoin\t5\t0,2\n\
        8\tink\tinitial\t(NP NN◇)\tsubstitute\t7\t2\n\
        9\t.\tmodifier\t.◇\tsister-adjoin\t2\t0,2\n\n";
    assert_eq!(
        lexhead(&["convert", "--output", "ltag"], tree).ok(),
        expected
    );
}

fn random_tree(random: &mut fastrand::Rng, depth: usize) -> Tree {
    if depth == 0 || random.u8(..4) == 0 {
        let tag = random.choice(["NN", "VBD", "IN", "CC", ",", "JJ"]).unwrap();
        return Tree::leaf(tag, &random.u16(..).to_string());
    }
    let label = random
        .choice(["NP", "NP", "VP", "VP", "S", "PP", "NP-TMP", "SBAR"])
        .unwrap();
    let children = (0..random.usize(1..5)).map(|_| random_tree(random, depth - 1));
    Tree::phrase(label, children.collect(), 0)
}

#[test]
fn composing_a_derivation_gives_back_the_tree() {
    let (model, mut random) = (Model::english(), fastrand::Rng::with_seed(2));
    let mut operations = [0; 3];
    for _ in 0..2000 {
        let parse = model.parse_of(&random_tree(&mut random, 5));
        let derivation = Derivation::of(&parse.candidates[0]);
        assert_eq!(Some(&derivation.compose()), parse.tree());
        for link in derivation
            .steps()
            .iter()
            .filter_map(|step| step.link.as_ref())
        {
            operations[match link.operation {
                Operation::Substitution => 0,
                Operation::Adjunction => 1,
                _ => 2,
            }] += 1;
        }
    }
    assert!(
        operations.iter().all(|&count| count > 1000),
        "{operations:?}"
    );
}

#[test]
fn the_deepest_tree_is_written_and_learnt() {
    let tree = "(PP (IN of) ".repeat(998) + "(NP (NN it))" + &")".repeat(998);
    assert_eq!(
        lexhead(&["convert", "--output", "ltag"], &tree)
            .ok()
            .lines()
            .count(),
        1001
    );
    let index = common::Scratch::new("");
    lexhead(&["ebl", "learn", "-o", index.path()], &tree).ok();
    let parsed = lexhead(&["parse", "--ebl", index.path()], "of ".repeat(998) + "it").ok();
    assert!(parsed == format!("(TOP {tree})\n"));
}
