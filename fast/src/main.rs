//! The `rarefy` command.

mod progress;

use clap::{Parser, Subcommand};
use progress::Progress;
use rarefy_problem::{
    Problem, Solution,
    cli::{self, RunArgs},
};
use std::{io::Write, process::ExitCode};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a case and writes its results
    Run(RunArgs),
}

fn main() -> ExitCode {
    let Command::Run(arguments) = Arguments::parse().command;
    let threads = arguments.threads.map_or(0, usize::from);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => cli::run(&arguments, |case| pool.install(|| solve_with_progress(&case.problem))),
        Err(error) => {
            let _ =
                writeln!(std::io::stderr(), "error: cannot start the threads: {error}. Ask for fewer with --threads.");
            ExitCode::FAILURE
        }
    }
}

fn solve_with_progress(problem: &Problem) -> Solution {
    let (progress, mut simulation, mut step) = (Progress::new(), rarefy::Simulation::new(problem), 0);
    while !simulation.plan().is_finished(step) {
        simulation.step();
        step += 1;
        progress.show(step, &simulation.plan());
    }
    simulation.finish()
}
