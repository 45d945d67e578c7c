//! `rarefy run` on one rank: loading the case, stepping with checkpoints, and writing the results.

use super::{
    allocator,
    launch::{INDEPENDENT, Launch},
    memory_guard::{self, MemoryGuard},
    progress::Progress,
    signals::Signals,
};
use crate::{
    parallel::Ranks,
    run::{
        checkpoint::{CheckpointDir, CheckpointError, CheckpointReader},
        layouts::AnySimulation,
        runner::Runner,
    },
};
use rarefy_case::{InputError, MemoryLimit};
use rarefy_command::{Failure, Job, RunArgs, say};
use rarefy_results::folder::remove_temporaries;
use std::{io::ErrorKind, process::ExitCode};

/// Only steps of many collision times put this share of the collisions above (σg)_max.
const SHARE_ABOVE_BOUND_TO_WARN: f64 = 0.02;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub run: RunArgs,
    /// Go on from the newest checkpoint in the result folder
    #[arg(long)]
    pub resume: bool,
    /// Start anew, and replace the newest checkpoint in the result folder instead of keeping it
    #[arg(long, conflicts_with = "resume")]
    pub overwrite: bool,
    /// Under srun or mpirun, run this case in this process alone, and not as one rank of a joint run
    #[arg(long)]
    pub independent: bool,
}

/// The exit status of a run that failed. Rank 0 has already reported why.
type Status = u8;

/// The case and the result folder, which only rank 0 has.
struct Files {
    job: Job,
    directory: CheckpointDir,
}

/// Runs a case on all ranks of the launch. It sets up rayon's global pool, so a process can call it once.
pub fn run(arguments: &Arguments) -> ExitCode {
    allocator::map_large_blocks();
    allocator::limit_arenas();
    let launch = if arguments.independent { Launch::alone() } else { Launch::new() };
    if let Some(message) = launch.mismatch().filter(|_| !arguments.independent) {
        return ExitCode::from(Failure::from(InputError::new("rarefy run", "", message)).report());
    }
    ExitCode::from(try_run(&launch, arguments).err().unwrap_or(0))
}

/// Reports a bad command line, or prints the help. The ranks of a joint run report once and end together.
pub fn refuse(error: &clap::Error) -> ExitCode {
    let has = |word: &str| std::env::args_os().any(|argument| argument == word);
    let launch =
        if error.use_stderr() && has("run") && !has("--independent") { Launch::new() } else { Launch::alone() };
    if launch.ranks.is_alone() {
        // Nothing more can be said if the streams are closed.
        let _ = error.print();
    } else {
        let failure = InputError::new("rarefy run", "", error.to_string().trim_start_matches("error: ").trim_end());
        let _ = agree::<()>(&launch.ranks, Err(failure.into()));
    }
    ExitCode::from(error.exit_code() as u8)
}

fn try_run(launch: &Launch, arguments: &Arguments) -> Result<(), Status> {
    let ranks = &launch.ranks;
    agree(ranks, launch.start_threads(arguments.run.threads))?;
    agree(ranks, check_same_case(ranks, &arguments.run))?;
    let shares = MemoryLimit::shares(ranks.size(), launch.machines());
    let files = agree(ranks, ranks.is_root().then(|| Files::open(arguments, shares)).transpose())?;
    let (files, signals) = (files.as_ref(), agree(ranks, Signals::catch())?);
    let (balance, interval) =
        ranks.broadcast(files.map(|files| (files.job.case.balance, files.job.case.checkpoint_interval)));

    let reader = agree(ranks, files.filter(|_| arguments.resume).map_or(Ok(None), |files| files.reader(shares)))?;
    let simulation = if ranks.any(reader.is_some()) {
        let resumed = AnySimulation::resume(ranks, reader, balance);
        let (resumed, error) = resumed.map_or_else(|error| (None, error), |simulation| (Some(simulation), None));
        agree(
            ranks,
            files.zip(error).map_or(Ok(()), |(files, error)| Err(error.in_file(&files.directory.path()).into())),
        )?;
        resumed.expect("all ranks fail together")
    } else {
        AnySimulation::start(ranks, files.map(|files| &files.job.case.model), balance)
    };

    let mut runner = Runner::of(simulation, signals.canceller.clone());
    let (mut guard, path) =
        (MemoryGuard::new(&runner, launch.ranks_on_machine), files.map(|files| files.directory.path()));
    let progress = ranks.is_root().then(|| Progress::new(runner.steps()));
    while !runner.is_finished() {
        let (stopped, step) = (runner.step_together(), runner.steps());
        progress.iter().for_each(|progress| progress.show(step, &runner.plan()));
        if runner.is_finished() {
            break;
        }
        guard.watch(&runner);
        // Several ranks learn of a shortage with the next step's sum.
        if stopped || ranks.is_alone() && guard.shortage().is_some() {
            drop(progress);
            let causes = ranks.all_gather([guard.shortage().map(str::to_owned), signals.cause()]);
            let cause = [0, 1].into_iter().find_map(|kind| causes.iter().find_map(|causes| causes[kind].clone()));
            return stop(ranks, files, runner, &cause.unwrap_or_default());
        }
        if step.is_multiple_of(interval) {
            agree(ranks, runner.save_together(path.as_deref()).map_err(Failure::from))?;
        }
    }
    drop(progress);

    // The results are worth writing even if the last checkpoint fails.
    let saved = if interval > 0 { runner.save_together(path.as_deref()) } else { Ok(()) };
    let share = runner.share_above_bound();
    if share > SHARE_ABOVE_BOUND_TO_WARN && ranks.is_root() {
        let fault = "of the collisions were above the bound (σg)_max, so fast pairs collided too seldom";
        say(format_args!("warning: {:.0}% {fault}; lower `time.cfl` or `time.step`", 100.0 * share));
    }
    let solution = runner.finish();
    agree(ranks, files.map_or(Ok(()), |files| files.job.finish(&solution)).and(saved.map_err(Failure::from)))
}

/// Ends a run before its last step, with a checkpoint and what it has so far. It always fails.
fn stop(ranks: &Ranks, files: Option<&Files>, mut runner: Runner, cause: &str) -> Result<(), Status> {
    let (step, path) = (runner.steps(), files.map(|files| files.directory.path()));
    let saved = runner.save_together(path.as_deref());
    let solution = runner.finish();
    let report = |files: &Files| {
        let reason = match saved {
            Ok(()) => format!("{cause}; --resume goes on after step {step} from {}", files.directory.path().display()),
            Err(error) => format!("{cause}; step {step} has no checkpoint: {}", Failure::from(error)),
        };
        if let Err(failure) = files.job.leave_unfinished(&solution, &reason) {
            say(format_args!("warning: {failure}"));
        }
        Err(Failure::Other(reason))
    };
    agree(ranks, files.map_or(Ok(()), report))
}

/// Only rank 0 reads a case, so any other that a rank was given would be dropped in silence.
fn check_same_case(ranks: &Ranks, RunArgs { case, out, set, .. }: &RunArgs) -> Result<(), Failure> {
    let words = format!("{case:?} {out:?} {set:?}");
    // A rank on another machine need not see the file.
    let folder = std::env::current_dir().ok().filter(|_| case.is_relative() && case.exists());
    let own = (words, folder.map(|folder| folder.display().to_string()));
    let first = ranks.broadcast(ranks.is_root().then(|| own.clone()));
    if own.0 == first.0 && own.1.zip(first.1).is_none_or(|(own, first)| own == first) {
        return Ok(());
    }
    let fault = format!("rank {} has another case, --out or --set than rank 0, or another folder", ranks.rank());
    Err(InputError::new("rarefy run", "", format!("{fault}, but the ranks make one run. {INDEPENDENT}")).into())
}

/// This rank's outcome if no rank has failed. Otherwise rank 0 reports the first failure, and all ranks fail.
fn agree<T>(ranks: &Ranks, outcome: Result<T, Failure>) -> Result<T, Status> {
    let failure = outcome.as_ref().err().map(|failure| (failure.status(), failure.to_string()));
    match ranks.all_gather(failure).into_iter().flatten().next() {
        Some((status, message)) => {
            if ranks.is_root() {
                say(format_args!("error: {message}"));
            }
            Err(status)
        }
        None => outcome.map_err(|failure| failure.status()),
    }
}

impl Files {
    /// The run has `shares` times the memory of one process.
    fn open(arguments: &Arguments, shares: usize) -> Result<Self, Failure> {
        let job = Job::prepare(&arguments.run, shares)?;
        let directory = CheckpointDir::open(&job.folder, arguments.resume || arguments.overwrite)?;
        // The folder is locked now, so no other run is writing them.
        remove_temporaries(&job.folder);
        Ok(Self { job, directory })
    }

    /// None if there is no checkpoint yet, as after a run that was killed early.
    fn reader(&self, shares: usize) -> Result<Option<CheckpointReader<'_>>, Failure> {
        let path = self.directory.path();
        match CheckpointReader::of_file(&self.job.case.model, &path) {
            Err(CheckpointError::Unreadable(error)) if error.kind() == ErrorKind::NotFound => {
                say(format_args!("warning: there is no {}, so the run starts from the beginning", path.display()));
                Ok(None)
            }
            opened => {
                let reader = opened.map_err(|error| error.in_file(&path))?;
                memory_guard::check_checkpoint(&path, shares)?;
                say(format_args!("Resuming after step {} from {}", reader.step(), path.display()));
                Ok(Some(reader))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{RunArgs, check_same_case};
    use crate::parallel::threads::on_ranks;

    #[test]
    fn a_rank_with_a_case_of_its_own_says_so() {
        let refusals = on_ranks(3, |ranks| {
            let set = vec![format!("seed={}", ranks.rank() / 2)];
            let arguments = RunArgs { set, threads: Some(1 + ranks.rank()), ..RunArgs::default() };
            check_same_case(&ranks, &arguments).err().map(|failure| failure.to_string().contains("--independent"))
        });
        assert_eq!(refusals, [None, None, Some(true)]);
    }
}
