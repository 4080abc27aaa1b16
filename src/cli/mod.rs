//! The `lexhead` command. It is in the library so that the Python package can offer it too.

mod args;
mod commands;
mod pipeline;
mod signals;

use clap::{CommandFactory, Parser, error::ErrorKind};
use commands::Command;
use std::{
    ffi::OsString,
    io::{self, Write},
};

/// Runs the command in `args`, which begin with the program's name, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    match Command::parse_from(args).run() {
        Err(error) if !is_closed_pipe(&error) => {
            // Nothing more can be done if standard error is closed too.
            let _ = writeln!(io::stderr(), "lexhead: {error:#}");
            1
        }
        _ => 0,
    }
}

/// Ends the program with a usage error, for arguments that clap cannot know to be at odds.
fn conflict(cause: &str) -> ! {
    Command::command()
        .error(ErrorKind::ArgumentConflict, cause)
        .exit()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    (error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>()))
    .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
