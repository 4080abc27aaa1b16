//! `lexhead serve`: other searches, an index, and parses held open for the stepper.
#![cfg(feature = "serve")]

use crate::common::{self, Scratch, lexhead};
use crate::server::Server;
use serde_json::{Value, json};
use std::{thread::sleep, time::Duration};

const SENTENCE: &str = "Owls hunt mice at night";
const STRATEGY: &str = "lexhead-strategy 1\ninsertion = sort-all\nrule = 4\nactive_span = 2\n";

fn parse(server: &Server, mut options: Value) -> Value {
    options["text"] = SENTENCE.into();
    server.post("/v1/parse", options).ok()["sentences"][0].take()
}

fn printed(arguments: &[&str]) -> Value {
    let arguments = [&["parse", "--output", "json"], arguments].concat();
    serde_json::from_str(&lexhead(&arguments, SENTENCE).ok()).unwrap()
}

/// Returns its path and its first view.
fn open(server: &Server) -> (String, Value) {
    let view = server
        .post(
            "/v1/steppers",
            json!({"text": SENTENCE, "strategy": "strat3"}),
        )
        .ok();
    (
        format!("/v1/steppers/{}", view["id"].as_str().unwrap()),
        view,
    )
}

#[test]
fn searches_as_the_command_line_does() {
    let file = Scratch::new(STRATEGY);
    let server = Server::start(&["--strategy", file.path()]);
    for (options, arguments) in [
        (json!({"search": "astar"}), vec!["--search", "astar"]),
        (
            json!({"search": "ranked", "budget": 1}),
            vec!["--search", "ranked", "--budget", "1"],
        ),
        (json!({"seeds": 1}), vec!["--seeds", "1"]),
        (
            json!({"strategy": "depth-first"}),
            vec!["--strategy", "depth-first"],
        ),
        (
            json!({"strategy": STRATEGY}),
            vec!["--strategy", file.path()],
        ),
        (
            json!({"search": "heuristic"}),
            vec!["--strategy", file.path()],
        ),
    ] {
        assert_eq!(
            parse(&server, options),
            printed(&arguments),
            "{arguments:?}"
        );
    }
    let view = server.post("/v1/steppers", json!({"text": SENTENCE})).ok();
    assert_eq!(view["strategy"]["weights"]["rule"], 4.0);

    for (mut options, reason) in [
        (json!({"strategy": file.path()}), "is not a strategy"),
        (
            json!({"search": "astar", "seeds": 2}),
            "needs the search `tree-climb`",
        ),
        (
            json!({"search": "astar", "budget": 20_000_001}),
            "--max-budget",
        ),
        (json!({"budget": 5}), "other than `beam`"),
        (json!({"weights": {"rule": 6}}), "from 0 to 5"),
        (json!({"expression": "rule * * 2"}), "\"position\":7"),
        (json!({"ebl": true}), "there is no index"),
        (json!({"ebl": file.path()}), "expected a boolean"),
    ] {
        options["text"] = SENTENCE.into();
        server.post("/v1/parse", options).refused(400, reason);
    }
}

#[test]
fn parses_a_lattice_as_the_command_line_does() {
    let file = "testdata/search/links.slf";
    let request = json!({"text": common::read(file), "input": "lattice", "lattice_weight": 0.5});
    let answer = Server::start(&[])
        .post("/v1/parse?output=ptb", request)
        .ok();
    let printed = lexhead(
        &[
            "parse",
            "--input",
            "lattice",
            "--lattice-weight",
            "0.5",
            file,
        ],
        "",
    )
    .ok();
    assert_eq!(answer["sentences"], Value::from_iter(printed.lines()));
}

#[test]
fn an_index_is_tried_unless_a_request_says_not_to() {
    let index = Scratch::new("");
    lexhead(&["ebl", "learn", "-o", index.path()], SENTENCE).ok();
    let server = Server::start(&["--ebl", index.path()]);
    assert_eq!(parse(&server, json!({}))["ebl"], true);
    let looked_up = printed(&["--ebl", index.path(), "--ebl-mode", "lookup"]);
    assert_eq!(parse(&server, json!({"ebl_mode": "lookup"})), looked_up);
    assert_eq!(parse(&server, json!({"ebl": false})), printed(&[]));
}

#[test]
fn a_stepper_obeys_each_action() {
    let server = Server::start(&[]);
    let (path, first) = open(&server);
    let act = |request: Value| server.post(&path, request).ok();
    let ids = |view: &Value| {
        Vec::from_iter(
            view["agenda"]
                .as_array()
                .unwrap()
                .iter()
                .map(|task| task["id"].clone()),
        )
    };
    let last = ids(&first).pop().unwrap();
    assert_eq!(
        ids(&act(json!({"action": "promote", "task": last})))[0],
        last
    );
    let stepped = act(json!({"action": "step"}));
    assert_eq!(
        (&stepped["ran"]["id"], &stepped["edges"]),
        (&last, &json!(1))
    );
    server
        .post(&path, json!({"action": "delete", "task": last}))
        .refused(400, "pending task");

    let doomed = ids(&stepped).remove(0);
    assert_eq!(
        ids(&act(json!({"action": "delete", "task": doomed}))),
        ids(&stepped)[1..]
    );
    assert_eq!(act(json!({"action": "run", "count": 2}))["tasks_run"], 3);

    let changed = act(json!({"expression": "0.25", "insertion": "sort-new-to-front"}));
    assert_eq!(changed["agenda"][0]["edge"]["weight"], 0.25);
    assert_eq!(changed["strategy"]["insertion"], "sort-new-to-front");
    assert_eq!(changed["tasks_run"], 3);
}

#[test]
fn a_stepper_finds_the_first_parse_of_the_heuristic_search() {
    let server = Server::start(&[]);
    let view = server.post(&open(&server).0, json!({"action": "run"})).ok();
    let mut wanted = printed(&["--strategy", "strat3"]);
    for phrase in wanted["constituents"].as_array_mut().unwrap() {
        phrase.as_object_mut().unwrap().remove("confidence");
    }
    assert_eq!(
        view["parses"][0]["tree"]["constituents"],
        wanted["constituents"]
    );
    assert_eq!(view["parses"][0]["tasks"], view["tasks_run"]);
}

#[test]
fn open_parses_are_limited_in_number() {
    let server = Server::start(&["--max-steppers", "1"]);
    let (path, _) = open(&server);
    server
        .post("/v1/steppers", json!({"text": SENTENCE}))
        .refused(429, "--max-steppers");
    server
        .exchange(&format!("DELETE {path} HTTP/1.1\r\nHost: localhost"), b"")
        .ok();
    server.post(&path, json!({})).refused(404, "no such parse");
    open(&server);
}

#[test]
fn open_parses_are_limited_in_age() {
    let server = Server::start(&["--max-steppers", "1", "--stepper-timeout", "1"]);
    let (path, _) = open(&server);
    sleep(Duration::from_millis(1100));
    server
        .post(&path, json!({}))
        .refused(404, "--stepper-timeout");
    open(&server);
}
