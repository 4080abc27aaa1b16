//! Every command of docs/tutorial.md prints what the page says, where `...` stands for any text.

#![cfg(unix)]

use crate::common::{piped, read, run};
use std::{env, os::unix::fs::symlink, path::Path};

fn matches(promised: &str, printed: &str) -> bool {
    let Some((start, rest)) = promised.split_once("...") else {
        return promised == printed;
    };
    printed.strip_prefix(start).is_some_and(|printed| {
        (0..=printed.len())
            .any(|skipped| printed.get(skipped..).is_some_and(|it| matches(rest, it)))
    })
}

#[test]
fn the_commands_print_what_the_page_says() {
    let folder = tempfile::tempdir().unwrap();
    let testdata = Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata");
    symlink(testdata, folder.path().join("testdata")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_lexhead")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());

    let page = read("docs/tutorial.md");
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2));
    assert!(!blocks.is_empty());
    for block in blocks {
        let session = block.strip_prefix("console\n$ ").expect("only commands");
        for exchange in session.split("\n$ ") {
            let (command, promised) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let mut shell = piped("sh");
            shell
                .args(["-c", command])
                .current_dir(&folder)
                .env("PATH", &path);
            let done = run(&mut shell, "");
            let printed = done.err.clone() + &done.ok();
            assert!(
                matches(promised.trim_end(), printed.trim_end()),
                "$ {command}\n{printed}"
            );
        }
    }
}
