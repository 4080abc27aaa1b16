//! Each output format, on trees built here.

use crate::common;
use lexhead::{
    Tree,
    output::{Document, Format, Options},
};
use serde_json::{Value, json};

const AWKWARD: [&str; 17] = [
    "a(b",
    ")",
    "\\",
    "a\\",
    "\\(",
    "<b>",
    "$_%",
    "a b",
    "a\u{a0}b",
    "a\tb\nc",
    "\u{1c}",
    "\u{85}",
    "&amp;",
    "]]>",
    "\u{1b}[0m",
    "猫",
    "{#^~}",
];

fn owls() -> Tree {
    let subject = vec![Tree::leaf("DT", "The"), Tree::leaf("NNS", "owls")];
    let verb = Tree::phrase("VP", vec![Tree::leaf("VBP", "hunt")], 0);
    let children = vec![Tree::phrase("NP", subject, 1), verb, Tree::leaf(".", ".")];
    Tree::phrase("S", children, 1)
}

fn flat(words: &[&str]) -> Tree {
    let leaves = words.iter().map(|word| Tree::leaf("NN", word));
    Tree::phrase("NP", leaves.collect(), 0)
}

fn written(options: &Options, trees: &[Tree]) -> String {
    let mut text = Vec::new();
    let mut document = Document::new(&mut text, options).unwrap();
    for tree in trees {
        options.write_tree(&mut document, tree).unwrap();
    }
    document.finish().unwrap();
    String::from_utf8(text).unwrap()
}

fn text(format: Format, tree: Tree) -> String {
    written(&Options::new(format), &[tree])
}

#[test]
fn formats_are_found_by_name() {
    for &format in Format::ALL {
        assert_eq!(format.name().parse::<Format>().unwrap(), format);
    }
    assert!("xml".parse::<Format>().is_err());
}

#[test]
fn brackets() {
    let mut options = Options::default();
    assert_eq!(written(&options, &[owls()]), format!("(TOP {})\n", owls()));
    options.root.clear();
    assert_eq!(written(&options, &[owls()]), format!("( {})\n", owls()));
    assert_eq!(
        text(Format::Pretty, owls()),
        "(TOP\n  (S\n    (NP (DT The) (NNS owls))\n    (VP (VBP hunt))\n    (. .)))\n\n"
    );
    assert_eq!(
        text(Format::Collins, owls()),
        "(TOP~hunt~1~1 (S~hunt~2~2 (NP~owls~2~2 The/DT owls/NNS ) (VP~hunt~1~1 hunt/VBP ) ./PUNC. ) )\n"
    );
    assert_eq!(text(Format::Chunks, owls()), "[NP The owls] [VP hunt] .\n");
    assert_eq!(
        text(Format::Chunks, flat(&["[", "a b"])),
        "[NP -LSB- a_b]\n"
    );
}

#[test]
fn json() {
    let object: Value = serde_json::from_str(&text(Format::Json, flat(&["é", "("]))).unwrap();
    let expected = json!({
        "tokens": [
            {"text": "é", "tag": "NN", "start": 0, "end": 1},
            {"text": "(", "tag": "NN", "start": 2, "end": 3},
        ],
        "tree": "(TOP (NP (NN é) (NN -LRB-)))",
        "log_prob": null,
        "fallback": false,
        "constituents": [{"label": "NP", "start": 0, "end": 2, "head": 0}],
    });
    assert_eq!(object, expected);
}

#[test]
fn json_tells_what_the_search_and_the_index_did() {
    let mut parse = lexhead::Parse::default();
    (parse.optimal, parse.exhausted, parse.ebl) = (Some(false), true, Some(false));
    let object: Value = serde_json::from_str(&Options::new(Format::Json).render(&parse)).unwrap();
    assert_eq!(
        ["optimal", "exhausted", "ebl"].map(|key| &object[key]),
        [false, true, false]
    );
}

#[test]
fn conllu() {
    let expected = "# text = The owls hunt .
1\tThe\t_\t_\tDT\t_\t2\tdep\t_\t_
2\towls\t_\t_\tNNS\t_\t3\tdep\t_\t_
3\thunt\t_\t_\tVBP\t_\t0\troot\t_\t_
4\t.\t_\t_\t.\t_\t3\tpunct\t_\t_

";
    assert_eq!(text(Format::Conllu, owls()), expected);
    let awkward = text(Format::Conllu, flat(&AWKWARD));
    let rows = awkward
        .lines()
        .filter(|line| line.split('\t').count() == 10);
    assert_eq!(rows.count(), AWKWARD.len());
}

#[test]
fn ascii_turns_sideways_when_it_is_too_wide() {
    let upright = "          TOP
           |
           S
   +-------+--+
  NP      VP  .
 +-+--+    |  |
DT   NNS  VBP |
 |    |    |  |
The owls hunt .

";
    let mut options = Options::new(Format::Ascii);
    assert_eq!(written(&options, &[owls()]), upright);
    options.width = 14;
    let sideways = "TOP
`- S
   +- NP
   |  +- DT The
   |  `- NNS owls
   +- VP
   |  `- VBP hunt
   `- . .

";
    assert_eq!(written(&options, &[owls()]), sideways);
    assert!(!text(Format::Ascii, flat(&AWKWARD)).contains('\u{1b}'));
}

#[test]
fn latex_keeps_text_as_text() {
    let tree = flat(&["$_%", "\\x{", "a=[b],", "--"]);
    let expected = r"\begin{forest}
[TOP
  [NP
    [NN [{\$\_\%}]]
    [NN [{\textbackslash{}x\{}]]
    [NN [{a=[b],}]]
    [NN [{-{}-}]]]]
\end{forest}

";
    assert_eq!(text(Format::Latex, tree), expected);
    let mut options = Options::new(Format::Latex);
    options.standalone = true;
    let document = written(&options, &[owls(), owls()]);
    assert!(document.starts_with("\\documentclass") && document.ends_with("\\end{document}\n"));
}

#[test]
fn any_number_of_trees_make_one_well_formed_image() {
    let script = "import sys, xml.etree.ElementTree as E
for text in E.fromstring(sys.stdin.read()).iterfind('.//{*}text'): print(text.text)";
    for count in [0, 1, 3] {
        let image = written(&Options::new(Format::Svg), &vec![flat(&AWKWARD); count]);
        let Some(texts) = common::python("xml", script, &image) else {
            return;
        };
        for word in ["<b>", "&amp;", "]]>", "猫"] {
            assert_eq!(texts.lines().filter(|&text| text == word).count(), count);
        }
    }
}

#[test]
fn nltk_reads_back_every_leaf() {
    let script = "import json, sys, nltk
for text in json.load(sys.stdin): print(len(nltk.Tree.fromstring(text).leaves()))";
    let mut texts = Vec::new();
    for format in [Format::Ptb, Format::Pretty, Format::Collins] {
        for root in ["TOP", "", "a (b\\"] {
            let mut options = Options::new(format);
            options.root = root.into();
            texts.extend(AWKWARD.map(|word| written(&options, &[flat(&[word, word])])));
        }
    }
    if let Some(counts) = common::python("nltk", script, &json!(texts).to_string()) {
        assert_eq!(counts.lines().count(), texts.len());
        for (count, text) in counts.lines().zip(&texts) {
            assert_eq!(count, "2", "{text}");
        }
    }
}

#[test]
fn deep_and_wide_trees_keep_their_words() {
    let nest = |tree, _| Tree::phrase("S", vec![Tree::leaf("NN", "owl"), tree], 1);
    let deep = (1..1_000).fold(Tree::leaf("NN", "owl"), nest);
    for (tree, words) in [(deep, 1_000), (flat(&["owl"; 20_000]), 20_000)] {
        for &format in Format::ALL {
            let found = text(format, tree.clone()).matches("owl").count();
            assert!(
                (words..=3 * words + 1).contains(&found),
                "{format}: {found}"
            );
        }
    }
}

#[test]
fn the_chunks_of_a_search_cut_short_are_its_fragments() {
    let tree = "(X (PP (IN in) (NP (NNS barns))) (CC and) (VP (VB hunt)))";
    let mut parse = lexhead::Model::english().parse_of(&tree.parse().unwrap());
    let chunks = Options::new(Format::Chunks);
    assert_eq!(chunks.render(&parse), "in [NP barns] and [VP hunt]\n");
    parse.exhausted = true;
    assert_eq!(chunks.render(&parse), "in [NP barns] and [VP hunt]\n");
    parse.fallback = true;
    assert_eq!(chunks.render(&parse), "[PP in barns] and [VP hunt]\n");
}
