//! The `rarefy-reference` command.

use clap::Parser;
use rarefy_problem::{Case, Solution, cli};
use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

/// How many progress lines a run prints.
const PROGRESS_LINES: u64 = 20;

/// The serial reference solver of Rarefy: DSMC and DIG as the paper states them
#[derive(Parser)]
#[command(name = "rarefy-reference", version)]
enum Command {
    /// Run a case on one thread and write its results
    Run(cli::RunArgs),
}

fn main() -> ExitCode {
    let Command::Run(args) = Command::parse();
    cli::run(&args, solve_with_progress)
}

fn solve_with_progress(case: &Case) -> Solution {
    let (started, steps) = (Instant::now(), case.problem.time.total_steps());
    rarefy_reference::solve(&case.problem, |step| {
        if step.is_multiple_of(steps.div_ceil(PROGRESS_LINES)) || step == steps {
            let elapsed = started.elapsed().as_secs_f64();
            let left = elapsed * (steps - step) as f64 / step as f64;
            // A closed standard error is no reason to end the run.
            let _ =
                writeln!(std::io::stderr(), "step {step} of {steps}: {elapsed:.0} s so far, about {left:.0} s left");
        }
    })
}
