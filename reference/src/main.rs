//! The `rarefy-reference` command.

use clap::Parser;
use rarefy_case::Case;
use rarefy_command as cli;
use rarefy_model::{Plan, Solution, Space};
use rarefy_reference::internals::{Simulation, solve_by_test_particles};
use std::process::ExitCode;
use std::time::Instant;

/// The serial reference solver of Rarefy: DSMC and DIG as the paper states them
#[derive(Parser)]
#[command(name = "rarefy-reference", version)]
enum Command {
    /// Run a case on one thread and write its results
    Run(cli::RunArgs),
    /// Run a case at every combination of some values
    Sweep(cli::SweepArgs),
    #[command(flatten)]
    Tool(cli::Tool),
}

fn main() -> ExitCode {
    match Command::parse() {
        Command::Run(args) => cli::run(&args, solve_with_progress),
        Command::Sweep(args) => cli::sweep(&args, solve_with_progress),
        Command::Tool(tool) => tool.run(),
    }
}

fn solve_with_progress(case: &Case) -> Solution {
    let started = Instant::now();
    let report =
        |plan: &Plan, step: u64| cli::progress_line(plan, step, started.elapsed()).into_iter().for_each(cli::say);
    if case.model.space == Space::Open {
        return solve_by_test_particles(&case.model, report);
    }
    let (mut simulation, mut step) = (Simulation::new(&case.model), 0);
    while !simulation.plan().is_finished(step) {
        simulation.step();
        step += 1;
        report(&simulation.plan(), step);
    }
    simulation.finish()
}
