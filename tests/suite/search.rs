//! The searches against each other, on random grammars and on the English model.

use crate::common::{Scratch, lexhead};
use fastrand::Rng;
use lexhead::{
    Bracket, Corpus, Model, Options, Parse, Parser, Preset, Sentence, TrainOptions, Tree,
    input::WordNet,
    search::{Criterion, Growth, Insertion, Method, Stepper, Strategy, TaskKind},
};
use serde_json::Value;

const PHRASES: [&str; 5] = ["S", "NP", "VP", "PP", "ADJP"];
const TAGS: [&str; 7] = ["NN", "DT", "VBD", "IN", "JJ", "CC", ","];

fn random_tree(random: &mut Rng, depth: usize) -> Tree {
    if depth == 0 || (depth < 3 && random.u8(..3) == 0) {
        let tag = random.usize(..TAGS.len());
        return Tree::leaf(TAGS[tag], &format!("w{}", tag + random.usize(..3)));
    }
    let children = (0..random.usize(1..4)).map(|_| random_tree(random, depth - 1));
    let children = children.collect();
    Tree::phrase(PHRASES[random.usize(..PHRASES.len())], children, 0)
}

fn random_model(random: &mut Rng) -> Model {
    let trees = Vec::from_iter((0..random.usize(4..14)).map(|_| random_tree(random, 3)));
    let mut options = TrainOptions::default();
    options.collins_only = true;
    Corpus::from_trees(trees).train(&options, |_| ()).unwrap()
}

fn random_sentence(random: &mut Rng, model: &Model) -> Sentence {
    let length = random.usize(1..6);
    let mut sentence = Sentence::from_words((0..length).map(|_| format!("w{}", random.u8(..10))));
    if length > 2 && random.bool() {
        let start = random.usize(..length - 1);
        let brackets = [&mut sentence.required, &mut sentence.forbidden];
        brackets[random.usize(..2)].push(Bracket::new(start, start + 2, None));
    }
    if random.bool() {
        sentence.tokens[0].tags = model.tags().take(3).map(str::to_owned).collect();
    }
    sentence
}

fn parser(model: &Model, method: Method, change: impl FnOnce(&mut Options)) -> Parser {
    let mut options = Options::default();
    options.search.method = method;
    change(&mut options);
    Parser::new(model, options).unwrap()
}

fn words(text: &str) -> Sentence {
    Sentence::from_words(text.split(' '))
}

#[track_caller]
fn assert_same_scores(parse: &Parse, reference: &Parse, context: &str) {
    let scores = |parse: &Parse| Vec::from_iter(parse.candidates.iter().map(|one| one.score));
    let (own, right) = (scores(parse), scores(reference));
    let agree =
        own.len() == right.len() && own.iter().zip(&right).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(
        agree,
        "{context}: {own:?} for {right:?}\n{parse}\n{reference}"
    );
    assert_eq!(parse.optimal, reference.optimal, "{context}");
}

/// Returns how many of the sentences have a tree.
fn check_optimality(
    model: &Model,
    sentences: &[Sentence],
    random: &mut Rng,
    preset: Preset,
) -> usize {
    let kbest = [1, 1, 5][random.usize(..3)];
    let mut make = |method| {
        parser(model, method, |options| {
            (options.preset, options.kbest, options.search.all_paths) = (preset, kbest, true);
            options.search.strategy = random.choice(Strategy::NAMES).unwrap().parse().unwrap();
            let it = &mut options.search.refinements;
            [it.index, it.critical, it.deferral] = [(); 3].map(|()| random.u8(..4) > 0);
        })
    };
    let mut exhaustive = make(Method::Exhaustive);
    let mut exact = [Method::Ranked, Method::Astar, Method::Heuristic].map(&mut make);
    let mut climber = make(Method::TreeClimb);
    let has_tree = |sentence: &&Sentence| {
        let reference = exhaustive.parse_sentence(sentence).unwrap();
        assert_eq!(reference.optimal, Some(!reference.fallback));
        let climbed = climber.parse_sentence(sentence).unwrap();
        assert_eq!(
            (climbed.fallback, climbed.optimal),
            (reference.fallback, Some(false))
        );
        assert!(climbed.candidates[0].score < reference.candidates[0].score + 1e-3);
        for parser in &mut exact {
            let context = format!("{:?}", parser.options());
            assert_same_scores(
                &parser.parse_sentence(sentence).unwrap(),
                &reference,
                &context,
            );
        }
        !reference.fallback
    };
    sentences.iter().filter(has_tree).count()
}

#[test]
fn the_optimal_searches_agree_with_the_exhaustive_one_on_random_grammars() {
    let (mut random, mut parsed) = (Rng::with_seed(5), 0);
    for _ in 0..30 {
        let model = random_model(&mut random);
        let sentences = Vec::from_iter((0..8).map(|_| random_sentence(&mut random, &model)));
        parsed += check_optimality(&model, &sentences, &mut random, Preset::Collins);
    }
    assert!(parsed > 120, "only {parsed} sentences had a tree");
}

#[test]
fn they_agree_in_english_under_every_preset() {
    let sentences = ["Owls hunt mice .", "Old maps of Peru", "Stop !"].map(words);
    let mut random = Rng::with_seed(1);
    for preset in [Preset::Default, Preset::Fast, Preset::Best, Preset::Collins] {
        assert_eq!(
            check_optimality(&Model::english(), &sentences, &mut random, preset),
            3
        );
    }
}

#[test]
fn each_refinement_saves_combinations() {
    let combinations = |method, critical, deferral| {
        let mut parser = parser(&Model::english(), method, |options| {
            options.preset = Preset::Collins;
            options.search.refinements.critical = critical;
            options.search.refinements.deferral = deferral;
        });
        parser.parse_sentence(&words("The owl saw it .")).unwrap();
        parser.stats().combinations
    };
    let counts = [
        combinations(Method::Exhaustive, false, false),
        combinations(Method::Ranked, false, false),
        combinations(Method::Ranked, true, false),
        combinations(Method::Astar, true, false),
        combinations(Method::Astar, true, true),
    ];
    assert!(
        counts.is_sorted_by(|more, fewer| more > fewer),
        "{counts:?}"
    );
}

#[test]
fn a_search_out_of_budget_says_so_and_loses_no_word() {
    let text = "The old owl in the barn hunted three small mice before the sun rose .";
    for method in &Method::ALL[1..] {
        let args = [
            "parse",
            "-p",
            "collins",
            "--search",
            method.name(),
            "--budget",
            "20",
        ];
        let run = lexhead(&[&args[..], &["--output", "json"]].concat(), text);
        assert!(
            run.err.contains(":1: the search ran out of budget"),
            "{}",
            run.err
        );
        let object: Value = serde_json::from_str(&run.ok()).unwrap();
        assert_eq!(
            ["optimal", "exhausted"].map(|key| &object[key]),
            [false, true]
        );
        let chunks = lexhead(&[&args[..], &["--output", "chunks"]].concat(), text).ok();
        let bare = chunks
            .split_whitespace()
            .filter(|word| !word.starts_with('['));
        assert!(
            bare.map(|word| word.trim_end_matches(']'))
                .eq(text.split(' ')),
            "{chunks}"
        );
    }
}

fn stepper(strategy: Strategy, text: &str) -> Stepper {
    let mut parser = parser(&Model::english(), Method::Heuristic, |options| {
        (options.preset, options.search.strategy) = (Preset::Collins, strategy);
    });
    parser.stepper(&words(text)).unwrap()
}

#[test]
fn tasks_run_as_listed_and_all_paths_are_as_many_under_any_strategy() {
    let totals = Strategy::NAMES.iter().map(|name| {
        let mut stepper = stepper(name.parse().unwrap(), "Owls hunt");
        for _ in 0..50 {
            assert_eq!(stepper.tasks(1).pop(), stepper.step());
        }
        stepper.run(u64::MAX);
        (stepper.tasks_run(), stepper.chart().len())
    });
    let totals = Vec::from_iter(totals);
    assert!(totals.iter().all(|total| *total == totals[0]), "{totals:?}");
}

#[test]
fn the_agenda_can_be_edited_in_mid_parse() {
    let mut stepper = stepper("depth-first".parse().unwrap(), "Owls hunt mice");
    let seeds = stepper.tasks(usize::MAX);
    stepper.step();
    assert_eq!(stepper.tasks(1)[0].kind, TaskKind::Project);
    stepper.set_strategy("breadth-first".parse().unwrap());
    assert_eq!(stepper.tasks(1)[0].id, seeds[1].id);

    let mut strategy = Strategy::new(Insertion::SortAll);
    let is_mice = |task: &lexhead::search::Task| Some(f32::from(task.edge.word == "mice"));
    strategy.add_criterion("mice", 1.0, is_mice).unwrap();
    stepper.set_strategy(strategy);
    assert_eq!(stepper.tasks(1)[0].edge.word, "mice");

    for seed in seeds.iter().filter(|seed| seed.edge.word == "mice") {
        assert!(stepper.delete(seed.id) && !stepper.delete(seed.id) && !stepper.promote(seed.id));
    }
    assert!(stepper.next_parse(u64::MAX).is_none());
    assert!(stepper.chart().all(|edge| edge.end < 3));
    let place = stepper
        .chart()
        .position(|edge| edge.end - edge.start == 2 && edge.growth == Growth::Complete);
    assert!(
        stepper
            .tree(place.unwrap())
            .unwrap()
            .words()
            .eq(["Owls", "hunt"])
    );
}

#[test]
fn next_parse_gives_every_tree_once() {
    let mut random = Rng::with_seed(2);
    let mut compared = 0;
    for _ in 0..10 {
        let (model, sentence) = (random_model(&mut random), words("w0 w2"));
        let mut parser = parser(&model, Method::Exhaustive, |options| options.kbest = 300);
        let all = parser.parse_sentence(&sentence).unwrap();
        if !all.fallback && all.candidates.len() < 300 {
            let mut stepper = parser.stepper(&sentence).unwrap();
            let next = || Some(stepper.next_parse(u64::MAX)?.tree.to_string());
            let mut found = Vec::from_iter(std::iter::from_fn(next));
            let mut expected = Vec::from_iter(all.candidates.iter().map(|it| it.tree.to_string()));
            found.sort();
            expected.sort();
            assert_eq!(found, expected);
            compared += found.len();
        }
    }
    assert!(compared > 20, "{compared}");
}

#[test]
fn a_value_is_the_mean_of_the_defined_criteria_and_so_is_its_expression() {
    let mut strategy = Strategy::new(Insertion::SortAll);
    for (&criterion, weight) in Criterion::ALL.iter().zip([5, 4, 3, 2, 1, 2, 3, 4, 5]) {
        strategy.set_weight(criterion, weight as f32).unwrap();
    }
    let mut edited = strategy.clone();
    edited
        .set_expression(&(strategy.expression() + " + 0"))
        .unwrap();
    let mut steppers = [&strategy, &edited].map(|it| stepper(it.clone(), "Owls hunt mice"));
    for _ in 0..300 {
        for task in steppers.iter_mut().map(|stepper| stepper.step().unwrap()) {
            let terms = Criterion::ALL
                .iter()
                .filter_map(|&it| Some((task.criterion(it)?, strategy.weight(it))));
            assert!(terms.clone().all(|(value, _)| (0.0..=1.0).contains(&value)));
            let (sum, total) = terms.fold((0.0, 0.0), |(s, t), (v, w)| (s + v * w, t + w));
            assert!((task.edge.weight - sum / total).abs() < 1e-5);
            assert_eq!(task.criterion(Criterion::Hypothesis), None);
        }
    }
}

#[test]
fn strategy_files_are_read_and_written() {
    let strategy = Strategy::open("testdata/search/format-1.strategy").unwrap();
    assert_eq!(
        (strategy.insertion, strategy.threshold()),
        (Insertion::SortNewToFront, 0.25)
    );
    assert_eq!(strategy.weight(Criterion::ActiveSpan), 4.5);
    assert_eq!(
        strategy.expression(),
        "rule + 2*max(active_span, items_left)"
    );
    let text = strategy.to_string();
    assert_eq!(text.parse::<Strategy>().unwrap().to_string(), text);
    for (text, message) in [
        ("lexhead-strategy 2", ":1: the strategy has format `2`"),
        ("rule = 1", ":1: a strategy file begins with"),
        (
            "lexhead-strategy 1\nrule = 6",
            ":2: a weight must be from 0 to 5",
        ),
        (
            "lexhead-strategy 1\nrule = 1\nrule = 2",
            ":3: `rule` is given twice",
        ),
        (
            "lexhead-strategy 1\nrool = 1",
            ":2: `rool` is not a criterion",
        ),
        (
            "lexhead-strategy 1\nexpression = 1 + *",
            "\n  1 + *\n      ^",
        ),
    ] {
        let file = Scratch::new(text);
        lexhead(&["parse", "--strategy", file.path()], "Hi").fails_with(message);
    }
    let run = lexhead(&["parse", "--search", "astar", "--seeds", "2"], "Hi");
    assert!(run.status == Some(2) && run.err.contains("needs --search tree-climb"));
}

const GOLD: &str = "(S (NP (PRP We)) (VP (VBD left)) (. .))\n(NP (DT A) (JJ new) (NN day))\n";

#[test]
fn compare_reports_and_draws() {
    let (gold, folder) = (Scratch::new(GOLD), tempfile::tempdir().unwrap());
    let plots = folder.path().join("plots");
    let args = [
        "compare",
        "-p",
        "collins",
        "--gold",
        gold.path(),
        "-s",
        "exhaustive,astar:no-index,strat3",
    ];
    let out = lexhead(
        &[&args[..], &["--json", "--plot", plots.to_str().unwrap()]].concat(),
        "",
    )
    .ok();
    let rows: Vec<Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(
        (&rows[0]["space_percent"], &rows[0]["sentences"]),
        (&100.0.into(), &2.into())
    );
    assert_eq!(
        (&rows[1]["most_probable_percent"], &rows[1]["f1"]),
        (&100.0.into(), &100.0.into())
    );
    assert!(rows[1]["space_percent"].as_f64() < Some(50.0) && rows[2]["tasks"].as_u64() > Some(0));
    for name in ["time-length.svg", "time-space.svg", "totals.svg"] {
        assert!(
            std::fs::read_to_string(plots.join(name))
                .unwrap()
                .contains("astar:no-index")
        );
    }
    assert!(
        lexhead(&args, "")
            .ok()
            .lines()
            .next()
            .unwrap()
            .contains("most probable %")
    );
    lexhead(&["compare", "-s", "astar:fast"], "Hi").fails_with("`fast` in `astar:fast`");
}

#[test]
fn tune_improves_on_its_start() {
    let run = lexhead(
        &[
            "tune",
            "-p",
            "collins",
            "--from",
            "breadth-first",
            "--halving=1000",
            "--trials",
            "20",
        ],
        GOLD,
    );
    assert!(run.err.lines().count() > 1, "{}", run.err);
    let tasks = |strategy: Strategy| {
        let mut stepper = stepper(strategy, "We left .");
        stepper.next_parse(u64::MAX);
        stepper.tasks_run()
    };
    assert!(tasks(run.ok().parse().unwrap()) < tasks("breadth-first".parse().unwrap()));
}

#[test]
fn wordnet_knows_inflections_and_tags_only_unseen_words() {
    let folder = "testdata/search/wordnet";
    let wordnet = WordNet::open(folder).unwrap();
    for (word, tags) in [
        ("boxes", "NNS VBZ"),
        ("berries", "NNS"),
        ("geese", "NNS"),
        ("Goose", "NN NNP NNPS"),
        ("baked", "JJ VBD VBN"),
        ("swam", "VBD VBN"),
        ("swimming", "JJ NN VBG"),
        ("wider", "JJR"),
        ("biggest", "JJS"),
        ("sooner", "RBR"),
        ("1", ""),
    ] {
        assert_eq!(wordnet.tags(word).join(" "), tags, "{word}");
    }
    let text = "He will soon/NN speak snarkly .";
    let args = ["-i", "tagged", "--wordnet", folder];
    assert!(
        lexhead(&["tag", "-i", "tagged"], text)
            .ok()
            .contains("snarkly/RB")
    );
    assert!(
        lexhead(&[&["tag"], &args[..]].concat(), text)
            .ok()
            .contains("soon/NN speak/VB snarkly/JJ")
    );
    assert!(
        lexhead(&[&["parse"], &args[..]].concat(), text)
            .ok()
            .contains("(JJ snarkly)")
    );
    lexhead(&["parse", "--wordnet", "testdata"], text).fails_with("index.noun");
}
