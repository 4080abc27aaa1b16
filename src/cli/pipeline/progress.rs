//! A line on the terminal that shows how far the work is, and is gone when it ends.

use crate::cli::source;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal};

pub struct Progress {
    bar: Option<ProgressBar>,
    /// How much of the input is read, if its size is known.
    read: Option<source::Progress>,
    sentences: u64,
}

impl Progress {
    pub fn new(quiet: bool, read: Option<source::Progress>) -> Self {
        // Results that scroll past show the progress themselves, and a bar would garble them.
        let wanted = !quiet && io::stderr().is_terminal() && !io::stdout().is_terminal();
        let total = read.as_ref().and_then(source::Progress::total);
        let template = match total {
            Some(_) => "[{bar:30}] {percent}%, {msg} sentences in {elapsed}",
            None => "{spinner} {msg} sentences in {elapsed}",
        };
        let bar = wanted.then(|| {
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            (total.map_or_else(ProgressBar::no_length, ProgressBar::new))
                .with_style(style.progress_chars("=> "))
                .with_finish(ProgressFinish::AndClear)
        });
        Self {
            bar,
            read,
            sentences: 0,
        }
    }

    pub fn advance(&mut self, sentences: usize) {
        self.sentences += sentences as u64;
        if let Some(bar) = &self.bar {
            bar.set_message(HumanCount(self.sentences).to_string());
            bar.set_position(self.read.as_ref().map_or(0, source::Progress::done));
        }
    }
}
