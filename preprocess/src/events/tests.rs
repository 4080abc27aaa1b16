use super::{Entry, EventReader, EventWriter};
use crate::{Pack, Result, Rules, Tree, text::Lines};
use proptest::{prelude::*, test_runner::RngSeed};

fn file_of(tree: &str) -> (Tree, String) {
    let rules = Rules::english();
    let tree = rules.to_derivation(&tree.parse().unwrap()).unwrap();
    let mut file = Vec::new();
    let mut writer = EventWriter::new(Pack::english(), &[], &mut file).unwrap();
    writer.write(&tree).unwrap();
    (tree, String::from_utf8(file).unwrap())
}

fn read(file: &str) -> Result<(Vec<Tree>, Vec<String>)> {
    let (mut trees, mut events, rules) = (Vec::new(), Vec::new(), Rules::english());
    EventReader::read(Lines::from_text("a.events", file), |entry| {
        match entry {
            Entry::Rules(..) | Entry::Source(_) => {}
            Entry::Tree(tree) => trees.push(tree),
            Entry::Event(event) => events.push(event.describe(&rules)),
        }
        Ok(())
    })?;
    Ok((trees, events))
}

const TREE: &str = "(S (NP (DT An) (NN x) (HYPH -) (NN ray)) (VP (VBD hit)) (. .))";

#[test]
fn a_tree_gives_its_events() {
    let (tree, file) = file_of(TREE);
    let (trees, events) = read(&file).unwrap();
    assert_eq!(trees, [tree]);
    let expected = "top S VBD hit
head S VP VBD hit {NP} {}
mod left S VP VBD hit {NP} start noverb NP-A NN ray
stop left S VP VBD hit {} other noverb
mod right S VP VBD hit {} start noverb . . .
stop right S VP VBD hit {} punct noverb
head NP-A NPB NN ray {} {}
stop left NP NPB NN ray {} start noverb
stop right NP NPB NN ray {} start noverb
head NPB NN NN ray {} {}
mod left NPB NN NN ray {} start noverb HYPH HYPH -
mod left NPB NN NN ray {} hyphen noverb NN NN x
mod left NPB NN NN x {} start noverb DT DT An
stop left NPB DT DT An {} start noverb";
    assert_eq!(events[..14].join("\n"), expected);
}

#[test]
fn concatenated_files_give_the_events_of_both() {
    let (_, file) = file_of(TREE);
    let (once, twice) = (read(&file).unwrap(), read(&file.repeat(2)).unwrap());
    assert_eq!(twice.1, [once.1.clone(), once.1].concat());
}

#[test]
fn faults_name_their_line() {
    let error = |file: &str| read(file).unwrap_err().to_string();
    assert_eq!(
        error("lexhead-events 1\ntop S"),
        "a.events:2: the `top` event has wrong fields"
    );
    assert!(error("lexhead-events 4").contains("upgrade lexhead"));
    let (_, file) = file_of(TREE);
    assert!(error(&file[..file.rfind("token").unwrap()]).contains("cut short"));
}

fn trees() -> impl Strategy<Value = String> {
    let leaf = "\\((NN|VB|CC|,|HYPH|POS) [a-z{}#]{1,3}\\)";
    leaf.prop_recursive(5, 40, 9, |child| {
        let label = "NP|NP-SBJ|S|VP|PP|NML|SBAR|NEW";
        (label, prop::collection::vec(child, 1..10))
            .prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_tree_keeps_its_words_and_reads_back(text in trees()) {
        let (tree, file) = file_of(&text);
        prop_assert!(tree.words().eq(text.parse::<Tree>().unwrap().words()));
        let (trees, events) = read(&file).unwrap();
        prop_assert_eq!(trees, [tree]);
        let written = file.lines().skip_while(|line| !line.starts_with("top "));
        prop_assert!(written.eq(&events));
    }
}
