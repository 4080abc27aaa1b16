//! A damaged model gives an error or a poor parse. The input is a list of changes to a tiny model,
//! whose checksums are then repaired.
#![no_main]

use lexhead::{Corpus, Model, Options, Parser, Preset, TrainOptions, input::Trees};
use lexhead_preprocess::store::{Format, SectionFile};
use std::sync::LazyLock;

const FORMAT: Format = Format {
    magic: *b"LEXHEADM",
    version: 1,
    noun: "model",
};
const PRESETS: [Preset; 4] = [
    Preset::Collins,
    Preset::Default,
    Preset::Best,
    Preset::Guide,
];

static WHOLE: LazyLock<SectionFile> = LazyLock::new(|| {
    let trees = Trees::new(lexhead_fuzz::lines(include_bytes!(
        "../../testdata/input/trees.mrg"
    )));
    let corpus = Corpus::from_trees(trees.map(Result::unwrap));
    let model = corpus.train(&TrainOptions::default(), |_| {}).unwrap();
    SectionFile::new("whole", model.as_bytes().to_vec().into(), FORMAT).unwrap()
});

libfuzzer_sys::fuzz_target!(init: LazyLock::force(&WHOLE), |data: &[u8]| {
    let _ = Model::from_bytes("raw", data.to_vec());
    let Some((&choice, changes)) = data.split_first() else {
        return;
    };
    let mut options = Options::with_preset(PRESETS[usize::from(choice) % PRESETS.len()]);
    options.kbest = 1 + usize::from(choice >> 7);
    let model = Model::from_bytes("damaged", lexhead_fuzz::damaged(&WHOLE, FORMAT, changes));
    if let Ok(mut parser) = model.and_then(|model| Parser::new(&model, options)) {
        for words in [&["The", "café", "was", "shut", "."][..], &["Bats", "hunt"]] {
            if let Ok(parse) = parser.parse(words) {
                assert!(parse.tree().unwrap().words().eq(words.iter().copied()));
            }
        }
    }
});
