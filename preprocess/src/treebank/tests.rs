use super::*;
use crate::tree::MAX_DEPTH;
use fastrand::Rng;
use std::fs;

fn read(text: &str) -> Vec<String> {
    let show = |tree: Result<Tree>| tree.map_or_else(|e| e.to_string(), |tree| tree.to_string());
    Trees::new(Lines::from_text("f", text)).map(show).collect()
}

fn random_tree(random: &mut Rng, depth: usize) -> Tree {
    if depth == 0 {
        let word = random.choice(["owl", "#", "*x*", "\\", "1\\/2", "é", "\u{200b}"]);
        return Tree::leaf(random.choice(["NN", "#", "-NONE-"]).unwrap(), word.unwrap());
    }
    let children = (0..random.usize(1..4)).map(|_| {
        let depth = random.usize(..depth);
        random_tree(random, depth)
    });
    let children = children.collect();
    Tree::phrase(random.choice(["S", "NP-SBJ=1", "VP"]).unwrap(), children, 0)
}

#[test]
fn display_reads_back() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let tree = random_tree(&mut random, 5);
        assert_eq!(tree.to_string().parse::<Tree>().unwrap(), tree);
    }
    assert!("".parse::<Tree>().is_err() && "(A a) (B b)".parse::<Tree>().is_err());
}

#[test]
fn a_bad_tree_is_one_error_and_its_neighbours_are_kept() {
    let mut random = Rng::with_seed(2);
    for _ in 0..3000 {
        let root = random.choice(["", "TOP", "S"]).unwrap();
        let (inner, between) = match random.usize(..if root == "S" { 3 } else { 5 }) {
            0 => (") (", "\n"),
            1 => (")\n  (", "\n"),
            2 => (")\r\n\t(", "\r\n\r\n"),
            3 => (")\n(", "\n"),
            _ => (") (", " "),
        };
        let (mut text, mut expected) = (String::new(), Vec::new());
        for _ in 0..5 {
            let children = vec![random_tree(&mut random, 3), random_tree(&mut random, 2)];
            let tree = Tree::phrase(root, children, 0).to_string();
            let mut written = tree.replace(") (", inner);
            let closers = written.match_indices(')').map(|(at, _)| at);
            let at = random.choice(closers.collect::<Vec<_>>()).unwrap();
            let error = format!("f:{}: ", 1 + text.matches('\n').count());
            // Without line breaks, a missing and a later stray bracket make up for each other.
            let has_fault = between == " " && expected.iter().any(|e: &String| e.starts_with('f'));
            // Without indents, a tree that closes on its first line looks whole.
            let looks_whole = inner == ")\n(" && !written[..at].contains('\n');
            match random.usize(..6) {
                0 if !has_fault && !looks_whole => written.insert(at, ')'),
                1 if !has_fault => drop(written.remove(at)),
                _ => {}
            }
            let is_whole = written.matches(')').count() == tree.matches(')').count();
            expected.push(if is_whole { tree } else { error });
            text += &(written + between);
        }
        let found = read(&text);
        let agree = found.iter().zip(&expected).all(|(f, e)| f.starts_with(e));
        assert!(agree && found.len() == 5, "{text}\n{found:#?}");
    }
}

#[test]
fn old_penn_files_are_read() {
    let text = "*x*x*x*\n*x* Copyright (C) 1990 *x*\n\n((S \n  (NP (# #) (CD 1\\/2) )\n))\n\
        ( END_OF_TEXT_UNIT )\n( @8k-a-1 )\n\u{feff}(X\u{a0}a\u{a0}b)(Y\nc)\n\x1a";
    let trees = ["( (S (NP (# #) (CD 1\\/2))))", "(X a_b)", "(Y c)"];
    assert_eq!(read(text), trees);
    assert_eq!("(X a\u{a0}b)".parse::<Tree>().unwrap().word(), Some("a_b"));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let deep = "(X ".repeat(100_000);
    let large = format!("(X {})", "(A aaaaaaaaaaaaaaaaa) ".repeat(MAX_SIZE / 16));
    for (bad, cause) in [
        ("( (S (A a)))\n  (B b)\n  (C c)))", "too many, on line 4"),
        ("(S (A a)", "never closed"),
        ("(S\n (A a b))", "`b` on line 3 has no tag"),
        ("(S a (B b))", "`a` on line 2 has no tag"),
        ("(S (NP))", "`(NP)` on line 2 is empty"),
        ("Owls hunt (mice) .", "found `Owls`"),
        (&deep, "deeper than the limit"),
        (&large, "larger than the limit"),
    ] {
        let found = read(&format!("(A a)\n{bad}\n(B b)\n"));
        assert_eq!([&found[0], &found[2]], ["(A a)", "(B b)"]);
        assert!(found[1].starts_with("f:2: ") && found[1].contains(cause));
    }
    let deepest = "(X ".repeat(MAX_DEPTH) + "a" + &")".repeat(MAX_DEPTH);
    assert_eq!(read(&deepest), [deepest]);
}

#[test]
fn unreadable_text_cannot_be_skipped() {
    let mut trees = Trees::new(Lines::from_text("f", "(A)\n(B b)\n(C\n\0c)\n(D d)"));
    assert!(trees.next().unwrap().is_err() && trees.can_resume());
    assert!(trees.next().unwrap().is_ok());
    let error = trees.next().unwrap().unwrap_err().to_string();
    assert!(error.starts_with("f:4: ") && !trees.can_resume());
    assert!(trees.next().is_none());
}

#[test]
fn folders_give_their_tree_files_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    for name in ["01", "00", ".git", "empty"] {
        fs::create_dir(path(name)).unwrap();
    }
    let kept = ["00/a.mrg.gz", "00/b.tree", "01/a.txt"];
    for name in ["README.1ST", ".git/x", "00/b.tree~"]
        .into_iter()
        .chain(kept)
    {
        fs::write(path(name), b"A title\n(S\n(N \xd1\xee\xe2\xe0))").unwrap();
    }
    fs::write(path("00/a.txt"), "Owls (see above) hunt.").unwrap();
    fs::write(path("00/c.bin"), "\0\x01").unwrap();
    let found = tree_files([folder.path()]).unwrap();
    assert_eq!(found.paths, kept.map(path));
    assert_eq!(
        found.passed_over,
        ["00/a.txt", "00/c.bin", "README.1ST"].map(path)
    );
    assert!(tree_files([path("empty")]).is_err() && tree_files([path("absent")]).is_err());
}

const HISTORICAL: &str = "/*\nPREFACE: (a report\n*/\n( (CODE <P_3>))\n\n/~*\nThe text (A,1)\n*~/\n\
    ( (IP-MAT (NP-SBJ *con*) (CODE {COM:odd}) (VBD saw) (NP (NUM 0) (N sea-birds)\n\
    \t(CP (WNP-1 0) (IP (NP *T*-1) (VBD flew)))))\n  (ID BIRDS,3.1))\n\
    ( (META (N Title)) (ID BIRDS,3.2))\n";
const LEMMATISED: &str = "( (IP (N-N Nord<dash/>ur-nord<dash/>ur) (NP *pro*) (, ---) (. .-.)) (ID A,1))\n\
    ( (FRAG (N orð-orð) (FW etc)) (ID A,2))\n";
const MARKED_UP: &str = "<?xml version=\"1.0\"?>\n<DOC>\n<HEAD>Rain (again)</HEAD>\n<S ID=1>\n\
    ( (IP (VV <a>)\n  (PU 。)) )\n</S>\n<S ID=2> ( (IP (NN 雨)) ) </S>\n</DOC>\n";
const COLUMNS: &str = "#begin document (a/b); part 000\n\
    a/b 0 0 Owls NNS (TOP(S(NP*) - - - - * (ARG0*) (1)\n\
    a/b 0 1 ( -LRB- * - - - - * * -\n\
    a/b 0 2 * VBP (VP*))) hunt 01 1 - * (V*) -\n\n\
    a/b 0 0 Yes UH (TOP(INTJ*)) - - - - * -\n\n#end document\n";

#[test]
fn other_treebanks_come_in_the_penn_form() {
    for (text, trees) in [
        (
            HISTORICAL,
            &[
                "( (IP-MAT (NP-SBJ (-NONE- *con*)) (VBD saw) (NP (NUM 0) (N sea-birds) \
               (CP (WNP-1 (-NONE- 0)) (IP (NP (-NONE- *T*-1)) (VBD flew))))))",
            ][..],
        ),
        (
            LEMMATISED,
            &[
                "( (IP (N-N Nord-ur) (NP (-NONE- *pro*)) (, -) (. .)))",
                "( (FRAG (N orð) (FW etc)))",
            ],
        ),
        (MARKED_UP, &["( (IP (VV <a>) (PU 。)))", "( (IP (NN 雨)))"]),
        (
            COLUMNS,
            &[
                "(TOP (S (NP (NNS Owls)) (-LRB- -LRB-) (VP (VBP *))))",
                "(TOP (INTJ (UH Yes)))",
            ],
        ),
        ("(NP (NC##lem=a|n=s## a) (# #))", &["(NP (NC a) (# #))"]),
        // Without an id, these are not CorpusSearch's.
        (
            "( (CODE <TURN>))\n( (NP (CD 0)))",
            &["( (CODE <TURN>))", "( (NP (CD 0)))"],
        ),
    ] {
        assert_eq!(read(text), trees);
    }
}

#[test]
fn a_file_in_a_form_that_gives_no_trees_is_an_error() {
    for (text, error) in [
        (
            "<corpus>\n<t word=\"a\"/>\n</corpus>",
            "f:1: there is markup but no",
        ),
        (
            "\n/*\n(A (B b))",
            "f:2: the comment that starts here has no `*/`",
        ),
        ("a/b 0 0 Owls NNS * -", "f:1: expected a bracketed tree"),
    ] {
        assert!(read(text)[0].starts_with(error), "{:?}", read(text));
    }
}

#[test]
fn no_damage_to_another_treebank_gives_a_tree_that_does_not_read_back() {
    let mut random = Rng::with_seed(3);
    let mut trees = 0;
    for _ in 0..4000 {
        let text = random
            .choice([HISTORICAL, LEMMATISED, MARKED_UP, COLUMNS])
            .unwrap();
        let mut text = Vec::from_iter(text.chars());
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..text.len());
            text[place] = random
                .choice(Vec::from_iter("()<>*-#/0é \n".chars()))
                .unwrap();
        }
        for tree in Trees::new(Lines::from_text("f", &String::from_iter(text))).flatten() {
            assert!(tree.words().all(|word| !word.is_empty()), "{tree}");
            let again: Tree = tree.to_string().parse().unwrap();
            assert!(again.words().eq(tree.words()), "{tree}");
            trees += 1;
        }
    }
    assert!(trees > 2000);
}
