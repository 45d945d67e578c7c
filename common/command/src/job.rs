//! `run`: from the arguments to a case, and from its solution to the result folder.

use crate::{
    console::{say, warn},
    digest,
    failure::Failure,
};
use clap::builder::RangedU64ValueParser;
use rarefy_case::{Case, InputError};
use rarefy_model::Solution;
use rarefy_results::{
    Assessment,
    folder::{write_assessed, write_unfinished},
    prepare_folder,
};
use std::{path::PathBuf, process::ExitCode};

pub const MAX_THREADS: usize = 4096;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct RunArgs {
    /// The case file
    #[arg(value_name = "CASE")]
    pub case: PathBuf,
    /// The folder for the results [default: out/<case name>]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Override a key of the case, as in time.sampling_steps=500; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The number of threads [default: all cores; the reference solver uses one]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS as u64))]
    pub threads: Option<usize>,
}

/// Loads the case, solves it, writes the results and reports on standard error.
/// The status is 0 when done, 2 for bad input and 1 for any other failure.
pub fn run(args: &RunArgs, solve: impl FnOnce(&Case) -> Solution) -> ExitCode {
    let outcome = Job::prepare(args, 1).and_then(|job| job.finish(&solve(&job.case)));
    ExitCode::from(outcome.map_or_else(|failure| failure.report(), |()| 0))
}

/// A case that is ready to be solved, and the folder for its results.
pub struct Job {
    pub case: Case,
    pub folder: PathBuf,
}

impl Job {
    /// Loads the case for this many machines, makes its folder and says what is about to run.
    pub fn prepare(args: &RunArgs, machines: usize) -> Result<Self, Failure> {
        if args.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
            return Err(InputError::new("--threads", "", format!("must be from 1 to {MAX_THREADS}")).into());
        }
        let case = Case::load_for(&args.case, &args.set, machines)?;
        warn(&case.warnings);
        let folder = args.out.clone().unwrap_or_else(|| default_folder(&case.name));
        prepare_folder(&folder)?;
        say(digest::plan(&case));
        Ok(Self { case, folder })
    }

    /// Writes the results and reports them.
    pub fn finish(&self, solution: &Solution) -> Result<(), Failure> {
        // The digest is printed even if writing fails, so that a long run is not wholly lost.
        let assessment = Assessment::new(&self.case, solution);
        let (written, summary) = (write_assessed(&self.case, solution, &assessment, &self.folder), &assessment.summary);
        say(digest::results(&self.case, summary));
        let is_new = |text: &&String| self.case.warnings.iter().all(|said| said.text != **text);
        warn(&summary.warnings.iter().filter(is_new).collect::<Vec<_>>());
        written?;
        say(format_args!("Results are in {}", self.folder.display()));
        Ok(())
    }

    /// Writes what a run that was stopped for a `reason` has so far.
    pub fn leave_unfinished(&self, solution: &Solution, reason: &str) -> Result<(), Failure> {
        write_unfinished(&self.case, solution, &self.folder, reason)?;
        say(format_args!("The history and a report so far are in {}, marked as unfinished", self.folder.display()));
        Ok(())
    }
}

fn default_folder(case_name: &str) -> PathBuf {
    // The stem of `...toml` is `..`, which would leave `out`.
    PathBuf::from("out").join(if case_name.trim_matches('.').is_empty() { "case" } else { case_name })
}
