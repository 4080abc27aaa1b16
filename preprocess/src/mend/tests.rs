use super::*;
use fastrand::Rng;

fn english() -> Mends {
    let text = include_str!("../../languages/english/mends.rules");
    Mends::read(Lines::from_text("english", text)).unwrap()
}

fn tree(text: &str) -> Tree {
    text.parse().unwrap()
}

fn corrected(text: &str) -> String {
    let mut tree = tree(text);
    english().correct(&mut tree);
    tree.to_string()
}

/// Square brackets stand for the leaves of round ones, and a lower-case letter for a noun.
fn expand(text: &str) -> String {
    let leaf = |c: char| match c {
        '[' => "(-LRB- -LRB-)".to_owned(),
        ']' => "(-RRB- -RRB-)".to_owned(),
        '*' => "(-NONE- *)".to_owned(),
        'a'..='z' => format!("(NN {c})"),
        _ => c.to_string(),
    };
    text.chars().map(leaf).collect()
}

#[test]
fn years_become_numbers_and_currency_signs_share_a_tag() {
    assert_eq!(
        corrected("(NP (NN 1975) (NN 2008) (NN 4711) (NN 19x5) (NNP 1984) (SYM €))"),
        "(NP (CD 1975) (CD 2008) (NN 4711) (NN 19x5) (NNP 1984) ($ €))"
    );
}

#[test]
fn a_simple_amount_is_flat() {
    assert_eq!(
        corrected("(NP (QP (SYM £) (CD 5) (-NONE- *U*)) (QP ($ $) (CD 5) (CD million)))"),
        "(NP ($ £) (CD 5) (-NONE- *U*) (QP ($ $) (CD 5) (CD million)))"
    );
}

#[test]
fn brackets_meet_in_the_best_phrase_that_can_hold_them() {
    for (given, paired) in [
        ("(S (A a (B [ b)) ] c)", "(S (A a (B [ b ])) c)"),
        ("(S (A [ a) b ])", "(S [ (A a) b ])"),
        ("(S (A a [) (B b) (C ] c))", "(S (A a) [ (B b) ] (C c))"),
        ("(S (A a (B b (C [ c) d)) ])", "(S (A a (B b [ (C c) d ])))"),
        ("(S (A [ a (B [ b)) ] ] c)", "(S (A [ a (B [ b ]) ]) c)"),
        ("(S (A (B a [ b) *) ] c)", "(S (A (B a [ b ]) *) c)"),
    ] {
        assert_eq!(corrected(&expand(given)), expand(paired), "{given}");
    }
}

#[test]
fn brackets_stay_without_a_partner_or_a_phrase_for_both() {
    for given in [
        "(S (A a) ] b (B c [) d)",
        "(S (A a [ b) c ])",
        "(S (A [) (B ]))",
    ] {
        assert_eq!(corrected(&expand(given)), expand(given));
    }
}

#[test]
fn quotation_marks_get_their_direction_and_pair_unless_a_stop_is_between() {
    assert_eq!(
        corrected("(S (NP (DT a) ('' \") (NN b)) (`` \") (NP ('' “) (NN c)) (`` ”))"),
        "(S (NP (DT a) (`` \") (NN b) ('' \")) (NP (`` “) (NN c) ('' ”)))"
    );
    let stopped = "(S (NP (DT a) (`` ``) (NN b)) (. .) ('' ''))";
    assert_eq!(corrected(stopped), stopped);
}

#[test]
fn a_fixed_span_is_neither_lost_nor_made() {
    for (fixed, paired) in [
        (0..3, "(S (A a [ b) ] c)"),
        (0..4, "(S (A a [ b) ] c)"),
        (0..5, "(S (A a [ b ]) c)"),
    ] {
        let mut tree = tree(&expand("(S (A a [ b) ] c)"));
        english().pair(&mut tree, |span| span == fixed);
        assert_eq!(tree.to_string(), expand(paired));
    }
}

fn random_tree(random: &mut Rng, depth: usize, words: &mut usize) -> Tree {
    if depth == 0 || (depth < 4 && random.bool()) {
        *words += 1;
        let tag = ["NN", "NN", "NN", "-LRB-", "-RRB-", "``", "''"][random.usize(..7)];
        return Tree::leaf(tag, &words.to_string());
    }
    let count = random.usize(1..4);
    let children = (0..count).map(|_| random_tree(random, depth - 1, words));
    Tree::phrase("X", children.collect(), random.usize(..count))
}

#[test]
fn pairing_moves_nothing_but_marks() {
    let nouns_by_phrase = |tree: &Tree| {
        let nouns = |node: &Tree| {
            let leaves = node.leaves().filter(|leaf| leaf.label == "NN");
            Vec::from_iter(leaves.map(Tree::to_string))
        };
        Vec::from_iter(tree.nodes().filter(|node| !node.is_leaf()).map(nouns))
    };
    let (mends, random, mut moved) = (english(), &mut Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let given = random_tree(random, 4, &mut 0);
        let mut paired = given.clone();
        assert_eq!(mends.pair(&mut paired, |_| false), paired != given);
        assert!(paired.leaves().eq(given.leaves()), "{given}");
        assert_eq!(nouns_by_phrase(&paired), nouns_by_phrase(&given), "{given}");
        assert!(paired.nodes().all(|it| it.head < it.children.len().max(1)));
        moved += usize::from(paired != given);
    }
    assert!(moved > 300, "{moved}");
}

/// Six hundred sentences that differ in a number, once they are mended as silver trees.
fn many_silver(sentence: &str) -> String {
    let mends = english();
    let silver = SilverMends::new(&mends, &[]);
    let numbered = (0..600).map(|number| tree(&sentence.replace('#', &number.to_string())));
    numbered
        .map(|tree| silver.apply(tree).unwrap().to_string())
        .collect()
}

#[test]
fn a_third_of_sentences_are_varied() {
    let trees = many_silver("(NP (SYM $) (CD #))");
    for (sign, expected) in [('$', 360..440), ('£', 25..75), ('€', 25..75)] {
        assert!(expected.contains(&trees.matches(sign).count()), "{sign}");
    }
}

#[test]
fn an_abbreviation_takes_the_place_of_the_last_word_and_the_full_stop() {
    let trees = many_silver("(S (VB Come) (NP (CD #) (NN pm)) (. .))");
    let counts = ["(NN pm)) (. .))", "(FW p.m.)))", "(FW a.m.)))"].map(|it| trees.matches(it));
    let [kept, evening, morning] = counts.map(Iterator::count);
    assert_eq!(kept + evening + morning, 600);
    assert!(evening > 70 && morning > 70 && kept > 360);
}

#[test]
fn the_gold_trees_correct_the_inflections_of_silver_ones() {
    let gold = tree("(S (NNS eggs) (VBD broke) (VBN broke) (VBD put) (VB put))");
    let (mends, gold) = (english(), vec![gold; 3]);
    let silver = SilverMends::new(&mends, &gold);
    let slips = tree("(S (NN Eggs) (VBP broke) (VBP put) (NN hams) (JJ broke))");
    assert_eq!(
        silver.apply(slips).unwrap().to_string(),
        "(S (NNS Eggs) (VBD broke) (VBP put) (NN hams) (JJ broke))"
    );
    assert_eq!(silver.apply(tree("(S (DT the) (. U.S.))")), None);
}

#[test]
fn a_wrong_statement_is_named_by_its_line() {
    for wrong in ["retag NN CD", "pair X X", "abbreviate X a| b", "wordless"] {
        let lines = Lines::from_text("mine", &format!("# Fine\n\n{wrong}"));
        let error = Mends::read(lines).unwrap_err().to_string();
        assert!(error.starts_with("mine:3: expected `retag"), "{error}");
    }
}
