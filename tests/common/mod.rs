//! Running the binary, for the end-to-end tests.

// Each of the two test programs uses only some of this.
#![allow(dead_code)]

use std::{
    io::Write,
    path::Path,
    process::{Command, Stdio},
    thread,
};
use tempfile::NamedTempFile;

/// What a finished command left.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    /// The output of a command that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    /// The output of a command that must have failed, saying `message`.
    #[track_caller]
    pub fn fails_with(self, message: &str) -> String {
        assert_eq!(self.status, Some(1), "{}", self.err);
        assert!(
            self.err.contains(message),
            "no `{message}` in: {}",
            self.err
        );
        self.out
    }
}

/// `lexhead` with all three streams piped, in the root of the repository.
pub fn command(args: &[&str]) -> Command {
    let mut command = piped(env!("CARGO_BIN_EXE_lexhead"));
    command.args(args);
    command
}

pub fn piped(program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn lexhead(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(&mut command(args), input)
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = thread::scope(|scope| {
        // The command may well stop before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

/// A temporary file, which is gone when this is dropped.
pub struct Scratch(NamedTempFile);

impl Scratch {
    pub fn new(content: impl AsRef<[u8]>) -> Self {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(content.as_ref()).unwrap();
        Self(file)
    }

    pub fn path(&self) -> &str {
        self.0.path().to_str().unwrap()
    }
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// Runs a script with `$PYTHON`, or says loudly that `module` is missing.
pub fn python(module: &str, script: &str, input: &str) -> Option<String> {
    let program = std::env::var("PYTHON").unwrap_or("python3".into());
    let probe = piped(&program)
        .args(["-c", &format!("import {module}")])
        .output();
    if !probe.is_ok_and(|probe| probe.status.success()) {
        let message = format!("{program} cannot import {module}; set PYTHON to one that can");
        skip(&message);
        return None;
    }
    Some(run(piped(&program).args(["-X", "utf8", "-c", script]), input).ok())
}

/// Says loudly why a test cannot run. In CI that is a failure.
pub fn skip(message: &str) {
    assert!(std::env::var_os("CI").is_none(), "{message}");
    // Unlike `eprintln!`, this gets past the test harness.
    let _ = writeln!(std::io::stderr(), "SKIPPED: {message}");
}
