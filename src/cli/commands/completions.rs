//! `lexhead completions`

use crate::cli::pipeline::stdout;
use clap::{Command, CommandFactory, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Args {
    /// The shell to complete for, or `man` for the manual page
    #[arg(value_name = "SHELL")]
    target: Target,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Bash,
    Elvish,
    Fish,
    Powershell,
    Zsh,
    Man,
}

const CONVENTIONS: &str = ".SH FILES
A file argument of \\-, or none, is standard input.
Results go to standard output; progress, warnings and statistics go to standard error.
.SH \"EXIT STATUS\"
0 if the work was done, 1 if it failed, 2 for wrong usage.
";

pub fn run(args: Args) -> anyhow::Result<()> {
    let text = match args.target {
        Target::Bash => script(Shell::Bash),
        Target::Elvish => script(Shell::Elvish),
        Target::Fish => script(Shell::Fish),
        Target::Powershell => script(Shell::PowerShell),
        Target::Zsh => script(Shell::Zsh),
        Target::Man => manual()?,
    };
    let mut out = stdout()?;
    out.write_all(&text)?;
    Ok(out.flush()?)
}

/// Into memory, because the generator panics if a write fails.
fn script(shell: Shell) -> Vec<u8> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut super::Command::command(), "lexhead", &mut text);
    text
}

/// One page, with a section for each command.
fn manual() -> io::Result<Vec<u8>> {
    let mut command = super::Command::command().disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    let mut text = Vec::new();
    page.render_title(&mut text)?;
    page.render_name_section(&mut text)?;
    page.render_synopsis_section(&mut text)?;
    page.render_options_section(&mut text)?;
    writeln!(text, ".SH COMMANDS")?;
    write_commands(&mut text, &command)?;
    text.extend(CONVENTIONS.as_bytes());
    Ok(text)
}

fn write_commands(out: &mut Vec<u8>, parent: &Command) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|one| !one.is_hide_set()) {
        let page = Man::new(command.clone());
        let mut text = Vec::new();
        page.render_description_section(&mut text)?;
        page.render_synopsis_section(&mut text)?;
        page.render_options_section(&mut text)?;
        writeln!(
            out,
            ".SS \"{}\"",
            command.get_bin_name().unwrap_or_default()
        )?;
        // What would be sections of a page of its own are paragraphs here.
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(
                out,
                "{}",
                if line.starts_with(".SH") { ".PP" } else { line }
            )?;
        }
        write_commands(out, command)?;
    }
    Ok(())
}
