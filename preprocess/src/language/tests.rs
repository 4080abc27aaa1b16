use super::*;
use crate::Tree;
use proptest::prelude::*;
use std::path::Path;

fn pack(file: &str, text: &str) -> Result<Pack> {
    let mut files = Files::named("mine");
    files.insert(files::HEADS, "head S left".into());
    files.insert(file, text.into());
    Pack::read(files)
}

/// Each tree, often enough to count.
fn inferred(trees: &[&str]) -> Pack {
    let trees = trees.iter().cycle().take(60 * trees.len());
    let trees: Vec<Tree> = trees.map(|tree| tree.parse().unwrap()).collect();
    Pack::read(Files::infer(&trees).unwrap()).unwrap()
}

fn plain(language: &Pack, tree: &str) -> String {
    language
        .rules
        .simplify(&tree.parse().unwrap())
        .unwrap()
        .to_string()
}

#[test]
fn each_built_in_pack_has_all_the_files_of_its_folder() {
    for name in files::NAMES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("languages")
            .join(name);
        assert!(Some(Files::read(&folder).unwrap()) == Files::built_in(name));
    }
}

#[test]
fn a_mistake_has_its_file_and_line() {
    for (file, text, message) in [
        (
            "heads.rules",
            "# x\n\nhead S up",
            "mine/heads.rules:3: expected `head PARENT",
        ),
        (
            "heads.rules",
            "separator ::",
            "mine/heads.rules:1: expected `separator",
        ),
        (
            "labels.rules",
            "root A\nroot A B",
            "mine/labels.rules:2: expected `root LABEL`",
        ),
        (
            "labels.rules",
            "rot A",
            "mine/labels.rules:1: `rot` is not a kind of statement",
        ),
        (
            "quotes.rules",
            "double x",
            "mine/quotes.rules:1: expected `double",
        ),
        ("mends.rules", "\nretag", "mine/mends.rules:2: expected"),
    ] {
        let error = pack(file, text).err().unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn labels_are_cut_as_the_pack_says() {
    let rules = &pack("heads.rules", "separator :\nwhole N-A V:* a|b=3")
        .unwrap()
        .rules;
    for (label, category, tags) in [
        ("NP-MAX:subj:a-b-2", "NP-MAX", "subj a-b"),
        ("NP-1", "NP", ""),
        ("N-A", "N-A", ""),
        ("V:past=2", "V:past", ""),
        ("a|b=3", "a|b=3", ""),
        (":", ":", ""),
    ] {
        assert_eq!(rules.category(label), category);
        assert_eq!(Vec::from_iter(rules.function_tags(label)).join(" "), tags);
    }
    let icelandic = Pack::read(Files::built_in("icelandic").unwrap()).unwrap();
    assert_eq!(icelandic.rules.category("N-A"), "N-A");
    assert_eq!(rules.index("NP:subj-2=1"), Some("2"));
    assert_eq!((rules.slot("N-A"), rules.slot("NP-A")), (None, Some(0)));
}

#[test]
fn auto_finds_another_notation() {
    let first = "(W (Z (G-MAX:su-1 (n-A a)) (v b) (G-MAX:ob (e *t*-1)) (p .)))";
    let language = inferred(&[
        first,
        "(W (Z (G-MAX (n-D c)) (Y:ob *pro*) (v d) (Y (v e)) (p !)))",
    ]);
    assert_eq!(language.labels.root, "W");
    assert_eq!(language.rules.punctuation(), ["p"]);
    assert_eq!(plain(&language, first), "(Z (G-MAX (n-A a)) (v b) (p .))");
    assert_eq!(plain(&language, "(W (Z (Y:su *pro*) (v b)))"), "(Z (v b))");
}

#[test]
fn auto_keeps_a_tags_case_and_drops_its_function() {
    let cased = "(S (NP-SB (N-D (N-D a) (C b) (N-D c))) (V d) (NP (N-A e)))";
    assert_eq!(plain(&inferred(&[cased]), cased), cased.replace("-SB", ""));
    let marked = "(S (NP-SB (D-NK a) (N-NK b) (AP-NK (A-HD c))) (V-HD d) (NP-NK (N-NK e)))";
    assert!(!plain(&inferred(&[marked]), marked).contains('-'));
}

#[test]
fn auto_takes_no_category_for_a_function_tag_or_a_root() {
    let tree = "(S (grup.nom (n-f a)) (grup.verb (v b)) (x-y (v *) (n-f 0)))";
    assert_eq!(plain(&inferred(&[tree]), tree), tree);
}

#[test]
fn auto_finds_heads_at_either_end_and_complements() {
    let trees = [
        "(R (C (A (d a) (n b)) (B (A (n c)) (v d))))",
        "(R (C (A (n e)) (B (D (A (d a) (j f) (n b)) (p g)) (w h))))",
        "(R (C (B (v d))))",
        "(R (C (A (n c)) (B (w h))))",
        "(R (C (A (j f) (n c)) (B (A (n b)) (w h) (r i))))",
    ];
    let rules = &inferred(&trees).rules;
    let tree = rules.to_derivation(&trees[1].parse().unwrap()).unwrap();
    assert_eq!(
        tree.dependencies(),
        [5, 3, 3, 4, 5]
            .map(Some)
            .into_iter()
            .chain([None])
            .collect::<Vec<_>>()
    );
    assert!(rules.is_verb("v") && rules.is_verb("w") && !rules.is_verb("n"));
    assert_eq!(tree.children()[0].label(), "A-A");
}

#[test]
fn a_saved_pack_reads_back_and_overwrites_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, language) = (
        scratch.path().join("auto"),
        inferred(&["(S (n a) (v b))"]).files,
    );
    language.write(&folder).unwrap();
    assert_eq!(Files::read(&folder).unwrap(), language);
    assert!(
        language
            .write(&folder)
            .unwrap_err()
            .to_string()
            .contains("there already")
    );
    std::fs::write(folder.join("label.rules"), "").unwrap();
    assert!(
        Files::read(&folder)
            .unwrap_err()
            .to_string()
            .contains("label.rules: a language pack has no such")
    );
}

fn any_tree() -> impl Strategy<Value = Tree> {
    let label = || "[AB#*|:=\\\\é-]{1,2}(-A|-1|:x)?";
    let leaf = (label(), "[a*0.,-]{1,2}").prop_map(|(tag, word)| Tree::leaf(&tag, &word));
    leaf.prop_recursive(4, 20, 3, move |child| {
        let children = prop::collection::vec(child, 1..4);
        (label(), children).prop_map(|(label, children)| Tree::phrase(&label, children, 0))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn auto_gives_a_valid_pack_for_any_labels(mut trees in prop::collection::vec(any_tree(), 1..8)) {
        trees.push("(S (n a) (v b))".parse().unwrap());
        let rules = &Pack::read(Files::infer(&trees).unwrap()).unwrap().rules;
        for tree in &trees {
            let real = tree.leaves().filter(|it| !rules.is_empty_leaf(it)).map(|it| &*it.word);
            let annotated = rules.to_derivation(tree);
            prop_assert!(real.eq(annotated.iter().flat_map(Tree::words)));
        }
    }
}
