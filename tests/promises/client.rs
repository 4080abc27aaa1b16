//! A program written against release 0.1.0, which must keep working unchanged.

use lexhead::{
    Bracket, Corpus, CorpusOptions, Error, Model, Options, Parser, Preset, Result, Sentence, Token,
    TrainOptions, Tree,
    ebl::{self, ltag},
    eval::{Params, Report, compare_files},
    input::{self, Encoding, Lines, Reader, WordNet},
    output,
    search::{Method, Strategy},
};

const TREE: &str = "(S (NP (NNS Bees)) (VP (VBP make) (NP (NN honey))) (. .))";
const WORDS: [&str; 4] = ["Bees", "make", "honey", "."];

fn train() -> Result<Model> {
    let mut options = TrainOptions::default();
    options.collins_only = true;
    Corpus::read(&["testdata/treebank"], &CorpusOptions::default())?.train(&options, |_| {})
}

#[test]
fn it_trains_parses_writes_and_scores() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    train()?.save(folder.path().join("model"))?;
    let model = Model::open(folder.path().join("model"))?;
    let mut parser = Parser::new(&model, Options::with_preset(Preset::Collins))?;

    let lines = Lines::new("text", &b"Bees/NNS make honey ."[..], Encoding::Guess);
    let mut reader = Reader::new(lines, input::Format::Tagged).with_tags(model.tags());
    let mut record = reader.next().unwrap()?;
    assert_eq!(record.error("why").to_string(), "text:1: why");
    assert_eq!(record.sentence.tokens[1].text, Token::new("make", 0).text);
    record
        .sentence
        .required
        .push(Bracket::new(1, 3, Some("VP")));
    let parse = parser.parse_batch([record.sentence]).remove(0)?;

    let mut written = Vec::new();
    let format = output::Options::new(output::Format::Ptb);
    format.write(&mut written, &parse).unwrap();
    format.write_tree(&mut written, &TREE.parse()?).unwrap();
    let written = String::from_utf8(written).unwrap();
    assert_eq!(written, format!("(TOP {TREE})\n").repeat(2));

    let params = Params::default();
    let gold = Lines::from_text("gold", &[TREE; 2].join("\n"));
    let pairs = compare_files(gold, Lines::from_text("parsed", &written), &params)?;
    let report = Report::new(pairs.iter().map(|pair| &pair.comparison), &params);
    assert_eq!(report.all.brackets.f1(), 100.0);
    Ok(())
}

#[test]
fn it_searches_and_looks_up() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let model = train()?;
    Strategy::default().save(folder.path().join("strategy"))?;
    let mut options = Options::default();
    options.search.method = Method::Heuristic;
    options.search.wordnet = Some(WordNet::open("testdata/search/wordnet")?);
    options.search.strategy = Strategy::open(folder.path().join("strategy"))?;
    options
        .search
        .strategy
        .add_criterion("short", 1.0, |task| Some(1.0 / task.edge.end as f32))?;
    let mut parser = Parser::new(&model, options)?;
    assert!(
        parser
            .stepper(&Sentence::from_words(WORDS))?
            .step()
            .is_some()
    );
    let parse = parser.parse(&WORDS)?;
    let derivation = ltag::Derivation::of(&parse.candidates[0]);
    assert_eq!(Some(&derivation.compose()), parse.tree());

    let mut learner = ebl::Learner::new(&model);
    learner.add_tree(&TREE.parse()?)?;
    learner.finish()?.save(folder.path().join("index"))?;
    let mut options = Options::default();
    options.ebl = Some(ebl::Options::new(ebl::Index::open(
        folder.path().join("index"),
    )?));
    assert_eq!(Parser::new(&model, options)?.parse(&WORDS)?.ebl, Some(true));
    Ok(())
}

#[test]
fn it_writes_events_and_makes_errors() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let corpus = Corpus::from_trees([TREE.parse::<Tree>()?]);
    corpus.save_events(folder.path().join("events"))?;
    let mut events = Vec::new();
    corpus.write_events(&mut events).unwrap();
    assert_eq!(std::fs::read(folder.path().join("events")).unwrap(), events);

    for (error, message) in [
        (Error::io("a", std::io::Error::other("b")), "a: b"),
        (Error::input("a", 1, "b"), "a:1: b"),
        (Error::stored("a", "b"), "a: b"),
        (Error::invalid("b"), "b"),
    ] {
        assert_eq!(error.to_string(), message);
    }
    assert!(
        Lines::from_text("a", "")
            .error("b")
            .to_string()
            .ends_with(": b")
    );
    Ok(())
}
