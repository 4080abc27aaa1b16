//! Reading lattices, and choosing their paths.

use crate::common::{lexhead, read};
use fastrand::Rng;
use lexhead::{
    Model, Options, Parser, Result, Sentence,
    input::{Format, Lines, Reader},
    search::Method,
};

/// From, to, word and score.
type Link = (usize, usize, &'static str, f64);

fn sentences(text: &str) -> Result<Vec<Sentence>> {
    let records = Reader::new(Lines::from_text("in", text), Format::Lattice);
    records.map(|record| Ok(record?.sentence)).collect()
}

fn slf(links: &[Link]) -> String {
    let nodes = 1 + links.iter().map(|link| link.1).max().unwrap();
    let mut text = format!("N={nodes} L={}\n", links.len());
    text.extend((0..nodes).map(|node| format!("I={node}\n")));
    let line = |(j, (s, e, w, a)): (usize, &Link)| format!("J={j} S={s} E={e} W={w} a={a}\n");
    text.extend(links.iter().enumerate().map(line));
    text
}

fn random_links(random: &mut Rng, last: usize) -> Vec<Link> {
    let words = [
        "we", "saw", "the", "sea", "see", "it", "rain", "zork", "!NULL",
    ];
    let mut ends = Vec::from_iter((0..last).map(|node| (node, node + 1)));
    for _ in 0..4 {
        let from = random.usize(..last);
        ends.push((from, random.usize(from + 1..=last.min(from + 2))));
    }
    let link = |(from, to)| {
        // Some word is always said.
        let word = words[random.usize(..words.len() - usize::from(to == last))];
        (from, to, word, 8.0 * random.f64() - 4.0)
    };
    ends.into_iter().map(link).collect()
}

fn paths(links: &[Link], from: usize) -> Vec<Vec<Link>> {
    let onward = links
        .iter()
        .filter(|link| link.0 == from)
        .flat_map(|&link| {
            paths(links, link.1)
                .into_iter()
                .map(move |rest| [vec![link], rest].concat())
        });
    let all = Vec::from_iter(onward);
    if all.is_empty() {
        vec![Vec::new()]
    } else {
        all
    }
}

fn parser(method: Method) -> Parser {
    let mut options = Options::default();
    options.search.method = method;
    Parser::new(&Model::english(), options).unwrap()
}

#[test]
fn one_chart_finds_what_parsing_every_path_finds() {
    let mut random = Rng::with_seed(3);
    let mut alone = parser(Method::Astar);
    let mut parsers = Vec::from_iter(Method::ALL.iter().map(|&method| parser(method)));
    for _ in 0..12 {
        let links = random_links(&mut random, 3);
        let acoustic = |path: &Vec<Link>| path.iter().map(|link| link.3).sum::<f64>();
        let all = paths(&links, 0);
        let loudest = all.iter().map(acoustic).fold(f64::MIN, f64::max);
        let score = |path: &Vec<Link>| {
            let line = path
                .iter()
                .zip(0..)
                .map(|(link, at)| (at, at + 1, link.2, 0.0));
            let sentence = sentences(&slf(&Vec::from_iter(line))).unwrap().remove(0);
            let retries = alone.stats().retries;
            let score = alone.parse_sentence(&sentence).unwrap().candidates[0].score;
            (alone.stats().retries == retries).then(|| score + acoustic(path) - loudest)
        };
        let best = all.iter().filter_map(score).fold(f64::MIN, f64::max);
        let sentence = sentences(&slf(&links)).unwrap().remove(0);
        for parser in &mut parsers {
            let (parse, method) = (
                parser.parse_sentence(&sentence).unwrap(),
                parser.options().search.method,
            );
            let is_exact = matches!(method, Method::Exhaustive | Method::Ranked | Method::Astar);
            let shortfall = best - parse.candidates[0].score;
            assert!(
                shortfall > -1e-3 && (!is_exact || shortfall < 1e-3),
                "{method} {links:?}"
            );
            assert_eq!(parse.optimal == Some(true), is_exact);
            let chosen = Vec::from_iter(parse.tokens.iter().map(|token| token.text.as_str()));
            assert!(parse.tree().unwrap().words().eq(chosen.iter().copied()));
            let spoken = |path: &Vec<Link>| {
                Vec::from_iter(
                    path.iter()
                        .map(|&(_, _, word, ..)| word)
                        .filter(|&word| word != "!NULL"),
                )
            };
            assert!(all.iter().any(|path| spoken(path) == chosen));
        }
    }
}

#[test]
fn grammar_outweighs_a_slightly_better_sound() {
    let text = read("testdata/search/links.slf") + ".\n" + &read("testdata/search/nodes.slf");
    let chosen = |weight| {
        let trees = lexhead(
            &["parse", "-i", "lattice", "--lattice-weight", weight],
            &text,
        )
        .ok();
        let words =
            |line: &str| Vec::from_iter(line.parse::<lexhead::Tree>().unwrap().words()).join(" ");
        Vec::from_iter(trees.lines().map(words))
    };
    assert_eq!(chosen("1"), ["we do n't know the café", "THEY WENT HOME"]);
    assert_eq!(chosen("1000"), ["we do n't no the café", "THEY WHEN HOME"]);
}

#[test]
fn scales_decide_the_best_path() {
    for (header, word) in [
        ("", "loud"),
        ("lmscale=3", "likely"),
        ("acscale=0.3", "likely"),
        ("wdpenalty=-9", ""),
        ("base=10 wdpenalty=-3", "loud"),
    ] {
        let links =
            "J=0 S=0 E=1 W=loud a=-1 l=-2\nJ=1 S=0 E=1 W=likely a=-3 l=-1\nJ=2 S=0 E=1 a=-7 l=-2";
        let sentence = sentences(&format!("{header}\nN=2 L=3\nI=0\nI=1\n{links}"))
            .unwrap()
            .remove(0);
        assert_eq!(sentence.words().collect::<String>(), word, "{header}");
    }
}

fn best_path(text: &str) -> String {
    Vec::from_iter(sentences(text).unwrap()[0].words()).join(" ")
}

#[test]
fn a_word_penalty_is_natural_in_any_base() {
    let lattice = slf(&[
        (0, 1, "may", -1.0),
        (1, 2, "be", -1.0),
        (0, 2, "maybe", -2.6),
    ]);
    assert_eq!(
        best_path(&format!("base=10 wdpenalty=-1\n{lattice}")),
        "may be"
    );
    assert_eq!(
        best_path(&format!("base=10 wdpenalty=-2\n{lattice}")),
        "maybe"
    );
}

#[test]
fn options_take_the_place_of_the_headers_scales() {
    let text =
        "lmscale=0.5\nN=2 L=2\nJ=0 S=0 E=1 W=yes a=-900 l=-1\nJ=1 S=0 E=1 W=no a=-800 l=-41\n";
    let chosen = |flags: &[&str]| lexhead(&[&["parse", "-i", "lattice"], flags].concat(), text);
    assert!(chosen(&[]).ok().contains(" no)"));
    assert!(chosen(&["--acoustic-scale", "0.1"]).ok().contains(" yes)"));
    assert!(chosen(&["--lm-scale", "12"]).ok().contains(" yes)"));
    assert_eq!(chosen(&["--lm-scale=-1"]).status, Some(2));
}

#[test]
fn posteriors_stand_in_for_language_scores() {
    let lattice = |[first, second]: [&str; 2]| {
        format!(
            "N=3 L=3\nJ=0 S=0 E=1 W=ten a=-120 p={first}\nJ=1 S=1 E=2 W=men a=-10 p={first}\nJ=2 S=0 E=2 W=tenement a=-110 p={second}\n"
        )
    };
    // The sound favours one word by 20 / 9.5, of which the posteriors already hold 20 / 20.
    assert_eq!(best_path(&lattice(["0.6", "0.4"])), "ten men");
    assert_eq!(best_path(&lattice(["0.4", "0.6"])), "tenement");
    for unreal in ["1", "0", "nan", "inf"] {
        assert_eq!(best_path(&lattice([unreal; 2])), "tenement");
    }
}

#[test]
fn noises_are_no_words_and_nodes_need_no_lines() {
    let words = "SENT-START sil we <noise> sp <SPOKEN_NOISE> <unk> {COUGH} +NSN+ left !SENT_END";
    let link = |(at, word)| format!("J={at} S={at} E={} W={word}\n", at + 1);
    let links = String::from_iter(words.split(' ').enumerate().map(link));
    let text = format!("N=12 L=11\n{links}");
    assert_eq!(best_path(&text), "we <unk> left");
    assert_eq!(sentences(&text.repeat(2)).unwrap().len(), 2);
    let nodes_last = "N=2 L=1\nJ=0 S=0 E=1 W=go\nI=0\nI=1\n";
    assert_eq!(sentences(nodes_last).unwrap().len(), 1);
    assert!(sentences("N=2 L=1\nJ=0 S=0 E=1\n").is_err());
}

#[test]
fn a_huge_lattice_is_narrowed_and_never_called_optimal() {
    let said = ["the", "dog", "saw", "the", "old", "man"];
    let rival = |n: usize| {
        (
            n % 6,
            n % 6 + 1,
            &*format!("x{n}").leak(),
            -3.0 - n as f64 / 999.0,
        )
    };
    let mut links = Vec::from_iter((0..4994).map(rival));
    links.extend(
        said.iter()
            .zip(0..)
            .map(|(&word, at)| (at, at + 1, word, -4.0)),
    );
    let sentence = sentences(&slf(&links)).unwrap().remove(0);
    for (method, optimal) in [(Method::Beam, None), (Method::TreeClimb, Some(false))] {
        let parse = parser(method).parse_sentence(&sentence).unwrap();
        assert!(parse.tree().unwrap().words().eq(said), "{parse}");
        assert_eq!(parse.optimal, optimal);
    }
}

#[test]
fn faults_are_named_with_their_lines() {
    let chain = |more: &[Link]| {
        slf(&[
            &[(0, 1, "a", 0.0), (1, 2, "b", 0.0), (2, 3, "c", 0.0)],
            more,
        ]
        .concat())
    };
    for (text, message) in [
        (
            chain(&[(2, 1, "d", 0.0)]),
            "in:7: the link from node 1 to node 2 is in a cycle",
        ),
        (
            chain(&[(1, 1, "d", 0.0)]),
            "in:9: the link from node 1 to node 1 is in a cycle",
        ),
        (chain(&[(1, 4, "d", 0.0)]), "dangles: no link leaves it"),
        (
            chain(&[]).replace("N=4 L=3", "N=5 L=3\nI=9"),
            "in:2: node 9 dangles: no link enters it",
        ),
        (chain(&[]).replace("E=3", "E=7"), "in:8: there is no node 7"),
        (
            chain(&[]).replace("I=3", "I=2"),
            "in:5: node 2 is defined twice",
        ),
        (
            chain(&[]).replace("L=3", "L=4"),
            "has 4 nodes and 3 links, but says N=4 L=4",
        ),
        (
            chain(&[]).replace("a=0", "a=NaN"),
            "in:6: `a=NaN` is not a finite number",
        ),
        (
            chain(&[]).replace("N=4", "N=99999999"),
            "in:1: a lattice may have",
        ),
        (
            "Owls hunt .".into(),
            "in:1: expected a lattice's `name=value`",
        ),
    ] {
        let error = sentences(&text).unwrap_err().to_string();
        assert!(error.contains(message), "no `{message}` in: {error}");
    }
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let (mut random, mut parser, mut parsed) = (Rng::with_seed(4), parser(Method::Beam), 0);
    let files = ["links", "nodes"].map(|name| read(&format!("testdata/search/{name}.slf")));
    for round in 0..3000 {
        let mut text = Vec::from_iter(files[round % 2].chars());
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..text.len());
            text[place] = random
                .choice("0123457e =\n\"'\\-é".chars().collect::<Vec<_>>())
                .unwrap();
        }
        for sentence in sentences(&String::from_iter(text)).unwrap_or_default() {
            let parse = parser.parse_sentence(&sentence).unwrap();
            assert_eq!(
                parse.tree().map_or(0, |tree| tree.leaves().count()),
                parse.tokens.len()
            );
            parsed += 1;
        }
    }
    assert!(parsed > 100);
}
