//! `rarefy run` on one rank: loading the case, stepping with checkpoints, and writing the results.

use super::{
    allocator,
    host::Host,
    launch::{INDEPENDENT, Launch},
    memory_guard::{self, MemoryGuard},
    progress::Progress,
    signals::Signals,
};
use crate::{
    parallel::{Pace, Ranks},
    run::{
        checkpoint::{CheckpointDir, CheckpointError, CheckpointReader},
        layouts::AnySimulation,
        runner::{Runner, Stop},
    },
};
use rarefy_case::{InputError, Loading, MemoryLimit};
use rarefy_command::{Failure, Job, Origin, RunArgs, say};
use rarefy_model::{Model, Solution, Space};
use rarefy_results::folder::remove_temporaries;
use std::{io::ErrorKind, path::Path, process::ExitCode, sync::Arc, time::Instant};

/// Only steps of many collision times put this share of the collisions above (σg)_max.
const SHARE_ABOVE_BOUND_TO_WARN: f64 = 0.02;
/// Checkpoints at the default interval are left out where they would take more than this share of the time.
const CHECKPOINT_SHARE: f64 = 0.05;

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
pub(super) type Status = u8;

/// The case and the result folder, which only rank 0 has.
struct Files {
    job: Job,
    directory: CheckpointDir,
    /// A point of a sweep resumes unasked.
    is_of_sweep: bool,
}

/// What all runs of one command share.
pub(super) struct Process {
    pub launch: Launch,
    pub signals: Signals,
    /// Its `machines` says how many times the memory of one process the runs have.
    pub loading: Loading,
    /// The program that shows the progress, if Rarefy runs inside one.
    pub host: Option<Arc<dyn Host>>,
}

/// Runs a case on all ranks of the launch. It sets up rayon's global pool, so a process can call it once.
pub fn run(arguments: &Arguments) -> ExitCode {
    let RunArgs { case, out, set, threads } = &arguments.run;
    in_process(("rarefy run", arguments.independent, *threads), (case, &format!("{out:?} {set:?}")), |process| {
        process.run(arguments, &Origin::of(process.loading.clone()))
    })
}

/// Starts the ranks and threads for the `work` of a `command` on a `case`, with these further `words`.
pub(super) fn in_process(
    (command, is_independent, threads): (&str, bool, Option<usize>),
    (case, words): (&Path, &str),
    work: impl FnOnce(&Process) -> Result<(), Status>,
) -> ExitCode {
    allocator::map_large_blocks();
    allocator::limit_arenas();
    let launch = if is_independent { Launch::alone() } else { Launch::new() };
    if let Some(message) = launch.mismatch().filter(|_| !is_independent) {
        return ExitCode::from(Failure::from(InputError::new(command, "", message)).report());
    }
    let ranks = &launch.ranks;
    let started = agree(ranks, launch.start_threads(threads))
        .and_then(|()| agree(ranks, check_same_case(ranks, command, case, words)));
    let loading = Loading::on(MemoryLimit::shares(ranks.size(), launch.machines()));
    ExitCode::from(
        started
            .and_then(|()| work(&Process { launch, signals: Signals::default(), loading, host: None }))
            .err()
            .unwrap_or(0),
    )
}

/// Reports a bad command line, or prints the help. The ranks of a joint run report once and end together.
pub fn refuse(error: &clap::Error) -> ExitCode {
    let has = |word: &str| std::env::args_os().any(|argument| argument == word);
    let launch = if error.use_stderr() && (has("run") || has("sweep")) && !has("--independent") {
        Launch::new()
    } else {
        Launch::alone()
    };
    if launch.ranks.is_alone() {
        // Nothing more can be said if the streams are closed.
        let _ = error.print();
    } else {
        let failure = InputError::new("rarefy run", "", error.to_string().trim_start_matches("error: ").trim_end());
        let _ = agree::<()>(&launch.ranks, Err(failure.into()));
    }
    ExitCode::from(error.exit_code() as u8)
}

impl Process {
    /// Solves a case with any coarser start, and each finer one that its adaptation asks for.
    pub fn run(&self, arguments: &Arguments, origin: &Origin) -> Result<(), Status> {
        let ranks = &self.launch.ranks;
        let mut files = agree(ranks, ranks.is_root().then(|| Files::open(arguments, origin)).transpose())?;
        agree(ranks, self.signals.catch())?;
        let mut resumes = arguments.resume;
        loop {
            let (solution, saved) = self.solve(files.as_ref(), std::mem::take(&mut resumes))?;
            let concluded =
                files.as_mut().zip(solution).map_or(Ok(false), |(files, solution)| files.job.conclude(&solution));
            if ranks.any(agree(ranks, concluded.and_then(|is_done| saved.map(|()| is_done)))?) {
                return Ok(());
            }
        }
    }

    /// The solution if this rank took part, and whether the last checkpoint was written. Rank 0 traces test particles alone.
    fn solve(&self, files: Option<&Files>, resumes: bool) -> Result<(Option<Solution>, Result<(), Failure>), Status> {
        let (ranks, model) = (&self.launch.ranks, files.map(|files| &files.job.case.model));
        if ranks.any(model.is_some_and(|model| model.space == Space::Open)) {
            return Ok((agree(ranks, files.map(|files| trace(files, self)).transpose())?, Ok(())));
        }
        step_to_end(self, files, resumes).map(|(solution, saved)| (Some(solution), saved))
    }
}

/// A run of test particles is short, and has no checkpoint.
fn trace(Files { job, .. }: &Files, Process { signals, host, .. }: &Process) -> Result<Solution, Failure> {
    let (mut runner, progress) =
        (Runner::of_test_particles(job.case.model.clone(), signals.canceller.clone()), Progress::new(0, host));
    let stop = runner.run(|runner| progress.show(&job.case, runner));
    drop(progress);
    if stop == Stop::Finished {
        return Ok(runner.finish());
    }
    let reason = format!("{}; test particles have no checkpoint, so run it again", signals.cause().unwrap_or_default());
    job.leave_unfinished(&runner.finish(), &reason).and(Err(Failure::Other(reason)))
}

fn step_to_end(
    process: &Process,
    files: Option<&Files>,
    resumes: bool,
) -> Result<(Solution, Result<(), Failure>), Status> {
    let Process { launch: launch @ Launch { ranks, .. }, signals, loading, host } = process;
    let case = files.map(|files| &files.job.case);
    let (balance, interval, is_paced) =
        ranks.broadcast(case.map(|case| (case.balance, case.checkpoint_interval, case.has_default_checkpoints)));

    let reader = agree(ranks, files.filter(|_| resumes).map_or(Ok(None), |files| files.reader(loading.machines)))?;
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
    let is_result = files.is_some_and(|files| !files.job.is_coarse_start());
    let progress = case.map(|case| (case, Progress::new(runner.steps(), if is_result { host } else { &None })));
    let mut pace = Pace::default();
    while !runner.is_finished() {
        let (stopped, step) = (runner.step_together(), runner.steps());
        progress.iter().for_each(|(case, progress)| progress.show(case, &runner));
        if runner.is_finished() {
            break;
        }
        guard.watch(&runner);
        // Several ranks learn of a shortage with the next step's sum.
        if stopped || ranks.is_alone() && guard.shortage().is_some() {
            drop(progress);
            let causes = ranks.all_gather([guard.shortage().map(str::to_owned), signals.cause()]);
            let cause = [0, 1].into_iter().find_map(|kind| causes.iter().find_map(|causes| causes[kind].clone()));
            return Err(stop(ranks, files, runner, &cause.unwrap_or_default()));
        }
        if step.is_multiple_of(interval) && !(is_paced && ranks.any(!pace.allows(CHECKPOINT_SHARE))) {
            let started = Instant::now();
            agree(ranks, runner.save_together(path.as_deref()).map_err(Failure::from))?;
            pace = Pace::after(started);
        }
    }
    drop(progress);

    // The results are worth writing even if the last checkpoint fails.
    let saved = if interval > 0 { runner.save_together(path.as_deref()) } else { Ok(()) };
    let share = runner.share_above_bound();
    if share > SHARE_ABOVE_BOUND_TO_WARN && is_result {
        let fault = "of the collisions were above the bound (σg)_max, so fast pairs collided too seldom";
        say(format_args!("warning: {:.0}% {fault}; lower `time.cfl` or `time.step`", 100.0 * share));
    }
    Ok((runner.finish(), saved.map_err(Failure::from)))
}

/// Ends a run before its last step, with a checkpoint and what it has so far.
fn stop(ranks: &Ranks, files: Option<&Files>, mut runner: Runner, cause: &str) -> Status {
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
    agree(ranks, files.map_or(Ok(()), report)).err().unwrap_or(1)
}

/// Only rank 0 reads a case, so any other that a rank was given would be dropped in silence.
fn check_same_case(ranks: &Ranks, command: &str, case: &Path, words: &str) -> Result<(), Failure> {
    let words = format!("{case:?} {words}");
    // A rank on another machine need not see the file.
    let folder = std::env::current_dir().ok().filter(|_| case.is_relative() && case.exists());
    let own = (words, folder.map(|folder| folder.display().to_string()));
    let first = ranks.broadcast(ranks.is_root().then(|| own.clone()));
    if own.0 == first.0 && own.1.zip(first.1).is_none_or(|(own, first)| own == first) {
        return Ok(());
    }
    let fault = format!("rank {} has another case, --out or --set than rank 0, or another folder", ranks.rank());
    Err(InputError::new(command, "", format!("{fault}, but the ranks make one run. {INDEPENDENT}")).into())
}

/// This rank's outcome if no rank has failed. Otherwise rank 0 reports the first failure, and all ranks fail.
pub(super) fn agree<T>(ranks: &Ranks, outcome: Result<T, Failure>) -> Result<T, Status> {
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
    fn open(arguments: &Arguments, origin: &Origin) -> Result<Self, Failure> {
        let mut job = Job::prepare(&arguments.run, origin)?;
        let directory = CheckpointDir::open(&job.folder, arguments.resume || arguments.overwrite)?;
        // The folder is locked now, so no other run is writing them.
        remove_temporaries(&job.folder);
        job.attach(directory.path(), arguments.resume)?;
        let path = directory.path();
        let stored_model = |model: &Model| CheckpointReader::of_file(model, &path).map(|reader| reader.model().clone());
        if !(arguments.resume && path.exists()) {
            job = job.with_coarse_start(|_| true);
        } else if job.case.model.allocation.is_some() {
            match stored_model(&job.case.model) {
                Ok(model) if model.allocation.is_none() => job.case.fix_defaults(),
                Ok(_) => {}
                Err(_) => job = job.with_coarse_start(|coarse| stored_model(coarse).is_ok()),
            }
        }
        Ok(Self { job, directory, is_of_sweep: origin.inherited.is_some() })
    }

    /// None if there is no checkpoint yet, as after a run that was killed early.
    fn reader(&self, shares: usize) -> Result<Option<CheckpointReader<'_>>, Failure> {
        let path = self.directory.path();
        match CheckpointReader::of_file(&self.job.case.model, &path) {
            Err(CheckpointError::Unreadable(error)) if error.kind() == ErrorKind::NotFound => {
                if !self.is_of_sweep {
                    say(format_args!("warning: there is no {}, so the run starts from the beginning", path.display()));
                }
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
    use super::check_same_case;
    use crate::parallel::threads::on_ranks;

    #[test]
    fn a_rank_with_a_case_of_its_own_says_so() {
        let refusals = on_ranks(3, |ranks| {
            let words = format!("seed={}", ranks.rank() / 2);
            check_same_case(&ranks, "rarefy run", "case.toml".as_ref(), &words)
                .err()
                .map(|failure| failure.to_string().contains("--independent"))
        });
        assert_eq!(refusals, [None, None, Some(true)]);
    }
}
