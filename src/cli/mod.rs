//! The `lexhead` command. It is in the library so that the Python package can offer it too.

mod compare;
mod completions;
mod convert;
mod corpus;
mod diff;
mod ebl;
mod eval;
mod events;
mod explain;
mod model;
pub(crate) mod options;
mod parse;
pub(crate) mod pipeline;
mod search;

mod source;
mod tag;
mod tokenize;
mod train;
mod tune;

use clap::Parser;
use std::{
    ffi::OsString,
    io::{self, Write},
};

/// A fast lexicalised statistical parser: sentences in, Penn Treebank trees out.
#[derive(Parser)]
#[command(name = "lexhead", version)]
enum Command {
    /// Parse sentences into trees
    Parse(parse::Args),
    /// Give each token its part of speech
    Tag(tag::Args),
    /// Split prose into sentences and tokens
    Tokenize(tokenize::Args),
    /// Rewrite existing trees in another format
    Convert(convert::Args),
    /// Score parses against gold trees, as EVALB does
    Eval(eval::Args),
    /// Show where parses differ from gold trees
    Diff(diff::Args),
    /// Show the events behind a tree's probability
    Explain(explain::Args),
    /// Turn treebanks into an event file
    Events(events::Args),
    /// Build a model from treebanks or event files
    Train(train::Args),
    /// Describe or verify a model
    Model(model::Args),
    /// Run search strategies side by side
    Compare(compare::Args),
    /// Find weights for the heuristic search
    Tune(tune::Args),
    /// Learn or describe an index of generalised parses
    Ebl(ebl::Args),
    /// Serve the workbench and the HTTP API
    #[cfg(feature = "serve")]
    Serve(crate::serve::Args),
    /// Print shell completions or the manual page
    Completions(completions::Args),
}

/// Runs the command in `args`, which begin with the program's name, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Command::parse_from(args) {
        Command::Parse(args) => parse::run(args),
        Command::Tag(args) => tag::run(args),
        Command::Tokenize(args) => tokenize::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Events(args) => events::run(args),
        Command::Train(args) => train::run(args),
        Command::Model(args) => model::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Tune(args) => tune::run(args),
        Command::Ebl(args) => ebl::run(args),
        #[cfg(feature = "serve")]
        Command::Serve(args) => crate::serve::run(args),
        Command::Completions(args) => completions::run(args),
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            // Nothing more can be done if standard error is closed too.
            let _ = writeln!(io::stderr(), "lexhead: {error:#}");
            1
        }
        _ => 0,
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    (error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>()))
    .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
