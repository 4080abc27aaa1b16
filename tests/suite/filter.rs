//! `parse`, `tag` and `convert` as parts of a pipeline.

use crate::common::{self, command, lexhead};
use serde_json::Value;
use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
    sync::mpsc,
    thread,
    time::Duration,
};

/// Distinct lines of very different lengths, some of them empty.
fn sentences(count: usize) -> String {
    let line = |i: usize| match i % 11 {
        3 => "\n".to_owned(),
        n => format!("The cat saw {i} dogs {}.\n", "in a park ".repeat(n % 4)),
    };
    (0..count).map(line).collect()
}

fn objects(lines: &str) -> Vec<Value> {
    let lines = lines.lines().map(serde_json::from_str);
    lines.collect::<Result<_, _>>().unwrap()
}

/// Turns a hang into a failure.
fn in_time(test: impl FnOnce() + Send + 'static) {
    let (done, wait) = mpsc::channel();
    thread::spawn(move || {
        test();
        done.send(())
    });
    wait.recv_timeout(Duration::from_secs(120)).unwrap();
}

#[test]
fn output_follows_input_at_any_thread_count() {
    let input = sentences(400);
    let parse =
        |threads| lexhead(&["parse", "--output", "json", "--threads", threads], &input).ok();
    let output = parse("1");
    assert_eq!(output, parse("2"));
    assert_eq!(output, parse("7"));
    assert_eq!(output.lines().count(), 400);
    for (object, line) in objects(&output).iter().zip(input.lines()) {
        let tokens = object["tokens"].as_array().unwrap().iter();
        let words = tokens.map(|token| token["text"].as_str().unwrap());
        assert!(words.eq(line.split_whitespace()), "{line}");
    }
}

#[test]
fn order_holds_over_many_times_the_queue() {
    let trees: String = (0..60_000)
        .map(|i| format!("(TOP (NP (CD {i})))\n"))
        .collect();
    for threads in ["1", "3"] {
        assert!(lexhead(&["convert", "--threads", threads], &trees).ok() == trees);
    }
}

#[test]
fn each_line_is_answered_while_the_input_is_open() {
    in_time(|| {
        for name in ["parse", "tag"] {
            let mut child = command(&[name, "--threads", "3"]).spawn().unwrap();
            let mut stdin = child.stdin.take().unwrap();
            let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
            for word in ["cats", "", "dogs", "owls"] {
                writeln!(stdin, "{word}").unwrap();
                let answer = answers.next().unwrap().unwrap();
                assert!(answer.contains(word) && answer.is_empty() == word.is_empty());
            }
            drop(stdin);
            assert!(child.wait().unwrap().success());
        }
    });
}

#[test]
fn a_closed_pipe_ends_the_command_quietly_while_it_waits_for_input() {
    in_time(|| {
        let mut child = command(&["parse"]).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        drop(child.stdout.take());
        // A child of another test may hold the pipe for an instant, so one line may not be enough.
        while child.try_wait().unwrap().is_none() {
            let _ = writeln!(stdin, "Owls hunt .");
            thread::sleep(Duration::from_millis(50));
        }
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    });
}

#[test]
fn reading_stops_while_nobody_takes_the_output() {
    let mut child = command(&["convert", "--threads", "2"]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let (wrote, written) = mpsc::channel();
    let block = "(NP (NN owl))\n".repeat(10_000);
    thread::spawn(
        move || while stdin.write_all(block.as_bytes()).is_ok() && wrote.send(()).is_ok() {},
    );
    let blocks = std::iter::from_fn(|| written.recv_timeout(Duration::from_secs(1)).ok());
    let taken = blocks.take(20).count();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(taken < 20);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_or_a_closed_output_fails() {
    const GOLD: &str = "testdata/eval/gold.mrg";
    let words = common::Scratch::new("Owls hunt .\n");
    for args in [
        &["parse", words.path()][..],
        &["parse", "--output", "svg", words.path()],
        &["tag", words.path()],
        &["convert", GOLD],
        &["eval", GOLD, GOLD],
        &["diff", GOLD, GOLD],
        &["completions", "bash"],
    ] {
        for redirection in [">/dev/full", ">&-", "1</dev/null"] {
            let script = format!("\"$@\" {redirection}");
            let mut shell = common::piped("sh");
            shell.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_lexhead")]);
            common::run(shell.args(args), "").fails_with("cannot write to standard output");
        }
    }
}

#[test]
fn earlier_trees_come_before_an_error() {
    let good = "Owls/NNS hunt/VBP\n".repeat(150).into_bytes();
    for (bad, cause) in [(&b"Owls/OWL\n"[..], "OWL"), (b"a\0\0\x01b\n", "binary")] {
        let input = [&good, bad, &good].concat();
        let run = lexhead(&["parse", "--input", "tagged", "--threads", "3"], input);
        assert!(run.err.contains(cause), "{}", run.err);
        assert_eq!(run.fails_with("<stdin>:151: ").lines().count(), 150);
    }
    let run = lexhead(&["convert", "--output", "svg"], "(NP (NN owl))\n(NP (NN");
    assert!(run.fails_with("<stdin>:2: ").ends_with("</svg>\n"));
}

#[test]
fn stats_are_all_that_goes_to_a_standard_error_that_is_no_terminal() {
    let run = lexhead(
        &["parse", "--stats", "--threads", "2"],
        "Owls hunt .\n".repeat(50),
    );
    let stats: Value = serde_json::from_str(&run.err).unwrap();
    assert_eq!(
        [&stats["sentences"], &stats["tokens"], &stats["fallbacks"]],
        [50, 150, 0]
    );
    for key in ["seconds", "edges", "combinations", "cache_hit_rate"] {
        assert!(stats[key].as_f64().unwrap() > 0.0, "{key}");
    }
}

#[test]
fn kbest_lists_the_same_trees_in_lines_and_in_json() {
    let parse =
        |flags: &[&str]| lexhead(&[&["parse"], flags].concat(), "I saw a man with a dog .\n").ok();
    let object = objects(&parse(&["--kbest", "3", "--output", "json"])).remove(0);
    let trees = object["kbest"].as_array().unwrap().iter();
    let trees: Vec<_> = trees.map(|one| one["tree"].as_str().unwrap()).collect();
    assert!((2..=3).contains(&trees.len()));
    assert_eq!(parse(&["--kbest", "3"]), trees.join("\n") + "\n\n");
    assert_eq!(parse(&["--kbest", "1"]), parse(&[]));
    assert!(parse(&["--kbest", "3", "--output", "conllu"]).contains("# rank = 2, score = "));
    assert!(parse(&["--kbest", "1", "--output", "json"]).contains("kbest"));
    assert!(!parse(&["--output", "json"]).contains("kbest"));
}

#[test]
fn both_taggers_tag() {
    for tagger in ["default", "collins"] {
        let tagged = lexhead(&["tag", "--tagger", tagger], "The man is here .\n\n").ok();
        assert_eq!(tagged, "The/DT man/NN is/VBZ here/RB ./.\n\n");
    }
}

#[test]
fn convert_drops_annotation_unless_told_to_keep_it() {
    let tree = "( (S (NP-SBJ (-NONE- *))\n (VP (VB Feed) (NP (DT the) (NML (NN barn) (NN owl)) (NNS chicks)) (, ,)) (. !)))";
    let convert = |flags: &[&str]| lexhead(&[&["convert"], flags].concat(), tree).ok();
    assert_eq!(
        convert(&["--root", "S1"]),
        "(S1 (S (VP (VB Feed) (NP (DT the) (NML (NN barn) (NN owl)) (NNS chicks)) (, ,)) (. !)))\n"
    );
    assert_eq!(
        convert(&["--keep-annotation", "--root="]),
        tree.replace('\n', "") + "\n"
    );
    assert_eq!(
        convert(&["--output", "tokens"]),
        "Feed the barn owl chicks , !\n"
    );
    assert!(convert(&["--output", "tagged"]).starts_with("Feed/VB the/DT "));
    assert_eq!(
        convert(&["--output", "chunks"]),
        "Feed [NP the barn owl chicks] , !\n"
    );
    assert!(convert(&["--output", "conllu"]).contains("2\tthe\t_\t_\tDT\t_\t5\tdep"));
}

#[test]
fn wrong_usage_has_status_2() {
    for args in [
        &["parse", "--threads", "0"][..],
        &["parse", "--root", "a b"],
        &["parse", "--output", "xml"],
        &["convert", "--keep-annotation", "--output", "conllu"],
    ] {
        let status = command(args).stdin(Stdio::null()).output().unwrap().status;
        assert_eq!(status.code(), Some(2), "{args:?}");
    }
}

#[test]
fn the_manual_and_the_completions_cover_every_command() {
    let help = lexhead(&["--help"], "").ok();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.take_while(|&name| name != "help").collect();
    assert!(names.contains(&"convert"));
    let manual = lexhead(&["completions", "man"], "").ok();
    let script = lexhead(&["completions", "fish"], "").ok();
    for name in names {
        assert!(
            manual.contains(&format!(".SS \"lexhead {name}\"")),
            "{name}"
        );
        assert!(script.contains(&format!("-a \"{name}\"")), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_model_that_is_overwritten_in_use_stops_the_command_with_a_message() {
    use std::io::{BufRead, Write};
    let bytes = std::fs::read("testdata/formats/v1.model").unwrap();
    for length in [0, bytes.len() + 1] {
        let model = common::Scratch::new(&bytes);
        let mut child = common::command(&["parse", "--model", model.path()])
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        writeln!(stdin, "Owls hunt").unwrap();
        let mut first = String::new();
        std::io::BufReader::new(child.stdout.as_mut().unwrap())
            .read_line(&mut first)
            .unwrap();
        std::fs::write(model.path(), vec![0xff; length]).unwrap();
        writeln!(stdin, "Bees hum").unwrap();
        let rest = child.wait_with_output().unwrap();
        assert_eq!((rest.status.code(), rest.stdout.len()), (Some(1), 0));
        assert!(String::from_utf8_lossy(&rest.stderr).contains("overwritten while in use"));
    }
}
