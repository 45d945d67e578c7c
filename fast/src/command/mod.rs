//! `rarefy run`: one rank's way from the case file, by way of checkpoints, to the results.

mod allocator;
mod launch;
mod progress;

pub use launch::launched_as;

use crate::{
    Simulation,
    checkpoint::{self, Fault, Identity, Reader, Shelf},
    parallel::Ranks,
};
use launch::Launch;
use progress::Progress;
use rarefy_problem::{
    InputError,
    cli::{Failure, Job, RunArgs, say},
};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::{
    fs::File,
    io::{BufReader, ErrorKind},
    process::ExitCode,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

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
}

/// The exit status of a run that failed. The root has said why.
type Status = u8;

/// What only the root has.
struct Files {
    job: Job,
    shelf: Shelf,
    identity: Identity,
}

/// Runs a case on all ranks of the launch. It sets up rayon's global pool, so a process can call it once.
pub fn run(arguments: &Arguments) -> ExitCode {
    allocator::map_large_blocks();
    let launch = Launch::new();
    if let Some(message) = launch.mismatch() {
        // A launcher ends all copies when one fails, so only the one that speaks may.
        let error = InputError { place: "rarefy run".to_owned(), key: String::new(), message };
        return ExitCode::from(if launched_as()[0] == 0 { Failure::from(error).report() } else { 0 });
    }
    ExitCode::from(try_run(&launch, arguments).err().unwrap_or(0))
}

fn try_run(launch: &Launch, arguments: &Arguments) -> Result<(), Status> {
    let ranks = &launch.ranks;
    agree(ranks, launch.start_threads(arguments.run.threads))?;
    let files = agree(ranks, ranks.is_root().then(|| Files::open(arguments, launch.machines())).transpose())?;
    let (files, stop) = (files.as_ref(), agree(ranks, catch_signals())?);
    let (balance, interval) =
        ranks.broadcast(files.map(|files| (files.job.case.balance, files.job.case.checkpoint_interval)));

    let reader = agree(ranks, files.filter(|_| arguments.resume).map_or(Ok(None), Files::reader))?;
    let mut simulation = if ranks.any(reader.is_some()) {
        let resumed = checkpoint::resume(ranks, reader, balance);
        let (resumed, fault) = resumed.map_or_else(|fault| (None, fault), |simulation| (Some(simulation), None));
        agree(ranks, files.zip(fault).map_or(Ok(()), |(files, fault)| Err(files.refusal(fault))))?;
        resumed.expect("all ranks fail together")
    } else {
        Simulation::start(ranks, files.map(|files| &files.job.case.problem), balance)
    };

    let save =
        |simulation: &mut Simulation| checkpoint::save(simulation, files.map(|files| (&files.shelf, files.identity)));
    let progress = ranks.is_root().then(|| Progress::new(simulation.journal.step));
    while !simulation.is_finished() {
        let stopped = simulation.advance(stop.load(Ordering::Relaxed));
        let step = simulation.journal.step;
        progress.iter().for_each(|progress| progress.show(step, &simulation.plan()));
        if !simulation.is_finished() && (stopped || step.is_multiple_of(interval)) {
            agree(ranks, save(&mut simulation).map_err(Failure::from))?;
            agree(ranks, files.filter(|_| stopped).map_or(Ok(()), |files| Err(files.stopped_at(step))))?;
        }
    }
    drop(progress);
    // The results are worth writing even if the last checkpoint fails.
    let saved = if interval > 0 { save(&mut simulation) } else { Ok(()) };
    simulation.conclude();
    let solution = simulation.finish();
    agree(ranks, files.map_or(Ok(()), |files| files.job.finish(&solution)).and(saved.map_err(Failure::from)))
}

/// This rank's outcome if no rank has failed. Otherwise the root reports the first failure, and all ranks fail.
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

/// A flag that SIGINT and SIGTERM raise.
fn catch_signals() -> Result<Arc<AtomicBool>, Failure> {
    let flag = Arc::default();
    let catch = |signal, flag| {
        let caught = signal_hook::flag::register(signal, flag);
        caught.map_err(|error| Failure::Other(format!("cannot catch signal {signal}: {error}")))
    };
    catch(SIGINT, Arc::clone(&flag))?;
    catch(SIGTERM, Arc::clone(&flag))?;
    // A limit on the size of files then fails a write, as a full disk does, and does not kill the process.
    #[cfg(unix)]
    catch(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(flag)
}

impl Files {
    fn open(arguments: &Arguments, machines: usize) -> Result<Self, Failure> {
        let job = Job::prepare(&arguments.run, machines)?;
        let shelf = Shelf::open(&job.folder, arguments.resume || arguments.overwrite)?;
        Ok(Self { identity: Identity::of(&job.case.problem), job, shelf })
    }

    /// None if there is no checkpoint yet, as after a run that was killed early.
    fn reader(&self) -> Result<Option<Reader<'_>>, Failure> {
        let path = self.shelf.path();
        let open = |file: File| {
            let length = file.metadata()?.len();
            Reader::open(&self.job.case.problem, BufReader::new(file), length)
        };
        match File::open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                say(format_args!("warning: there is no {}, so the run starts from the beginning", path.display()));
                Ok(None)
            }
            file => {
                let reader = file.map_err(Fault::from).and_then(open).map_err(|fault| self.refusal(fault))?;
                say(format_args!("Resuming after step {} from {}", reader.step(), path.display()));
                Ok(Some(reader))
            }
        }
    }

    fn refusal(&self, fault: Fault) -> Failure {
        let (place, message) = (self.shelf.path().display().to_string(), format!("the checkpoint {fault}"));
        InputError { place, key: String::new(), message }.into()
    }

    fn stopped_at(&self, step: u64) -> Failure {
        Failure::Other(format!(
            "a signal stopped the run; --resume goes on after step {step} from {}",
            self.shelf.path().display()
        ))
    }
}
