//! The `rarefy` command.

use clap::{Parser, Subcommand};
use rarefy::internals::command;
use rarefy_command::Tool;
use std::process::ExitCode;

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a case and writes its results
    Run(command::Arguments),
    /// Runs a case at every combination of some values, and plots the results
    Sweep(command::SweepArguments),
    #[command(flatten)]
    Tool(Tool),
}

#[global_allocator]
static ALLOCATOR: command::Allocator = command::Allocator;

fn main() -> ExitCode {
    match Arguments::try_parse().map(|arguments| arguments.command) {
        Ok(Command::Run(arguments)) => command::run(&arguments),
        Ok(Command::Sweep(arguments)) => command::sweep(&arguments),
        Ok(Command::Tool(tool)) => tool.run(),
        Err(error) => command::refuse(&error),
    }
}
