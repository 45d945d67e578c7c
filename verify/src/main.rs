//! `rarefy-verify`: runs a suite and prints its checks.

use clap::Parser;
use rarefy_verify::report::{self, CsvReport};
use rarefy_verify::statistics::{Budget, MAX_COMPARISONS};
use rarefy_verify::{Error, Job, Result, Settings, Suite, Verdict, checkout, plot, regenerate_goldens};
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

/// Checks both Rarefy solvers against each other, theory and independent data.
///
/// Exit status: 0 if every check passes, 1 if any fails, 2 for bad input.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[arg(value_enum, default_value = "quick")]
    suite: Suite,
    /// Sets every random number of the run.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Runs only the jobs whose name contains this, such as `shock` or `/fast`.
    #[arg(long, value_name = "SUBSTRING", default_value = "", hide_default_value = true)]
    only: String,
    /// Also writes the checks to this file.
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draws the profiles of the validation groups as SVG files in this folder.
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Overrides a key in the cases that `full` holds against independent data, as `rarefy run --set` does.
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Prints the jobs' names and runs nothing.
    #[arg(long, conflicts_with = "csv")]
    list: bool,
    /// The folder that holds `cases` and `goldens` [default: the checkout that was built].
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Runs the reference solver and rewrites its results in goldens/reference.
    #[arg(long, conflicts_with_all = ["suite", "only", "csv", "list"])]
    regenerate_goldens: bool,
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            if matches!(error, Error::TooManyComparisons(_)) { ExitCode::FAILURE } else { ExitCode::from(2) }
        }
    }
}

/// Whether all went well.
fn run(arguments: Arguments) -> Result<bool> {
    let Arguments { suite, seed, only, csv, plots, set, list, root, .. } = arguments;
    let settings = Settings { suite, seed, root: root.unwrap_or_else(checkout), overrides: set };
    let jobs: Vec<Job> = suite.jobs().into_iter().filter(|job| job.name().contains(&only)).collect();
    if jobs.is_empty() {
        return Err(Error::NoJob(only));
    } else if arguments.regenerate_goldens {
        regenerate_goldens(&settings, |path| print(format_args!("wrote {}", path.display())))?;
    } else if list {
        jobs.iter().for_each(|job| print(job.name()));
    } else {
        return run_jobs(&jobs, &settings, csv.as_deref().map(CsvReport::create).transpose()?, plots.as_deref());
    }
    Ok(true)
}

fn run_jobs(jobs: &[Job], settings: &Settings, mut csv: Option<CsvReport>, plots: Option<&Path>) -> Result<bool> {
    let (budget, mut passes, mut failures) = (Budget::new(), 0, Vec::new());
    print(report::heading());
    for job in jobs {
        let started = Instant::now();
        let checks = job.run(settings, &budget)?;
        plots.map(|folder| plot::write(&folder.join(format!("{}.svg", job.group)), &checks)).transpose()?;
        for check in checks {
            print(report::line(&check));
            csv.as_mut().map(|csv| csv.add(&check)).transpose()?;
            if check.verdict() == Verdict::Pass { passes += 1 } else { failures.push(check) }
        }
        eprintln!("{} took {:.1} s", job.name(), started.elapsed().as_secs_f64());
    }
    let statistical = format!("{} statistical comparisons of at most {MAX_COMPARISONS}", budget.spent());
    print(format_args!("\nseed {}: {passes} passed, {} failed; {statistical}", settings.seed, failures.len()));
    failures.iter().for_each(|check| print(report::line(check)));
    Ok(failures.is_empty())
}

/// A reader that has gone, such as `head`, changes neither the run nor its exit status.
fn print(line: impl Display) {
    writeln!(std::io::stdout(), "{line}").ok();
}
