//! The command line of `rarefy`.

use super::{
    session::{Arguments, refuse, run},
    sweep::{SweepArguments, sweep},
};
use clap::{Parser, Subcommand};
use rarefy_command::Tool;
use std::{ffi::OsString, process::ExitCode};

#[derive(Parser)]
#[command(name = "rarefy", version, about)]
struct Line {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a case and writes its results
    Run(Arguments),
    /// Runs a case at every combination of some values, and plots the results
    Sweep(SweepArguments),
    #[command(flatten)]
    Tool(Tool),
}

/// Does what the `words` say, of which the first is the program's name. A process can call it once.
pub fn main(words: &[OsString]) -> ExitCode {
    match Line::try_parse_from(words).map(|line| line.command) {
        Ok(Command::Run(arguments)) => run(&arguments),
        Ok(Command::Sweep(arguments)) => sweep(&arguments),
        Ok(Command::Tool(tool)) => tool.run(),
        Err(error) => refuse(&error),
    }
}
