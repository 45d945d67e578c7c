//! The `rarefy` command.

use rarefy::internals::command;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: command::Allocator = command::Allocator;

fn main() -> ExitCode {
    command::main(&Vec::from_iter(std::env::args_os()))
}
