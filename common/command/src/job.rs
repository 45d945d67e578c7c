//! `run`: from the arguments to a case, and from its solution to the result folder.

use crate::{
    adapt,
    carried::CarriedFlow,
    coarse_start::coarser_case,
    console::{say, warn},
    digest,
    failure::{Failure, exit_code},
    start_file::Start,
};
use clap::builder::RangedU64ValueParser;
use rarefy_case::{Adaptation, Case, InputError, Loading, MOST_LEVELS};
use rarefy_model::{Model, Solution, WarningCode};
use rarefy_results::{
    Assessment, Level, OutputError,
    folder::{write_assessed, write_unfinished},
    prepare_folder,
};
use std::{
    io::ErrorKind,
    path::{Path, PathBuf},
    process::ExitCode,
    time::Instant,
};

pub const MAX_THREADS: usize = 4096;
/// The extension of the file that an adaptation keeps beside its checkpoint.
pub(crate) const START: &str = "start";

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
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
}

/// Loads the case, solves it, writes the results and reports on standard error.
/// The status is 0 when done, 2 for bad input and 1 for any other failure.
pub fn run(args: &RunArgs, solve: impl FnMut(&Case) -> Solution) -> ExitCode {
    exit_code(Job::prepare(args, &Origin::default()).and_then(|job| job.with_coarse_start(|_| true).solve_with(solve)))
}

pub(crate) fn thread_count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MAX_THREADS as u64)
}

/// What a job has beside its arguments.
#[derive(Clone, Default)]
pub struct Origin {
    pub loading: Loading,
    /// In a sweep: the `.start` file that the point before has left for this one, and the one to leave for the next.
    pub inherited: Option<PathBuf>,
    pub bequeathed: Option<PathBuf>,
}

impl Origin {
    /// That of a plain run.
    pub fn of(loading: Loading) -> Self {
        Self { loading, ..Self::default() }
    }
}

/// A case that is ready to be solved, and the folder for its results.
pub struct Job {
    pub case: Case,
    pub folder: PathBuf,
    args: RunArgs,
    origin: Origin,
    /// The adaptation so far. Its flow has gone to the model.
    start: Start,
    /// The checkpoint of this run, beside which an adaptation keeps its `.start` file.
    checkpoint: Option<PathBuf>,
    /// The case itself, while `case` is that of its start on a coarser mesh.
    awaited: Option<Case>,
    /// The time that such a start took.
    start_seconds: f64,
}

impl Job {
    /// Loads the case and makes its folder.
    pub fn prepare(args: &RunArgs, origin: &Origin) -> Result<Self, Failure> {
        if args.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
            return Err(InputError::new("--threads", "", format!("must be from 1 to {MAX_THREADS}")).into());
        }
        let mut case = Case::load_with(&args.case, &args.set, &origin.loading)?;
        warn(&case.warnings);
        let folder = args.out.clone().unwrap_or_else(|| default_folder(&case.name));
        prepare_folder(&folder)?;
        let inherited = origin.inherited.as_deref().map(Start::read).transpose()?.flatten();
        inherited.iter().for_each(|start| start.flow.give_to(&mut case.model));
        say(digest::plan(&case));
        Ok(Self { args: args.clone(), origin: origin.clone(), ..Self::of(case, folder) })
    }

    /// The job of a case that has no adaptation.
    pub fn of(case: Case, folder: PathBuf) -> Self {
        Self {
            case,
            folder,
            args: RunArgs::default(),
            origin: Origin::default(),
            start: Start::default(),
            checkpoint: None,
            awaited: None,
            start_seconds: 0.0,
        }
    }

    /// Tells the job of its `checkpoint`. If it `resumes`, it goes on at the mesh that its adaptation had reached.
    pub fn attach(&mut self, checkpoint: PathBuf, resumes: bool) -> Result<(), Failure> {
        let path = checkpoint.with_extension(START);
        self.checkpoint = Some(checkpoint);
        match resumes && self.case.adaptation.is_some() {
            true => Start::read(&path)?.map_or(Ok(()), |start| {
                let case = self.load(&start)?;
                self.go_on(case, start);
                Ok(())
            }),
            false => remove(&path),
        }
    }

    /// Puts a cheap run on a coarser mesh first, if the case gains by one and that one's model `is_wanted`.
    pub fn with_coarse_start(mut self, is_wanted: impl FnOnce(&Model) -> bool) -> Self {
        let started = Instant::now();
        if let Some(coarse) = coarser_case(&self.case).filter(|coarse| is_wanted(&coarse.model)) {
            let (cells, steps) = (coarse.model.mesh.cells.len(), coarse.model.time.total_steps());
            say(format_args!("Its start is the flow after {steps} steps on a coarser mesh, of {cells} cells"));
            self.awaited = Some(std::mem::replace(&mut self.case, coarse));
        }
        self.start_seconds = started.elapsed().as_secs_f64();
        self
    }

    /// Whether `case` is only the start of the one that was asked for.
    pub fn is_coarse_start(&self) -> bool {
        self.awaited.is_some()
    }

    /// Solves the case, and each finer one that follows it.
    pub fn solve_with(mut self, mut solve: impl FnMut(&Case) -> Solution) -> Result<(), Failure> {
        while !self.conclude(&solve(&self.case))? {}
        Ok(())
    }

    /// Writes and reports the results, and returns true. Or else it becomes the job of a finer mesh.
    pub fn conclude(&mut self, solution: &Solution) -> Result<bool, Failure> {
        if let Some(mut case) = self.awaited.take() {
            CarriedFlow::of(&self.case.model, solution).give_to(&mut case.model);
            (self.case, self.start_seconds) = (case, self.start_seconds + solution.seconds.total);
            return Ok(false);
        }
        let mut assessment = Assessment::new(&self.case, solution);
        assessment.summary.seconds.total += std::mem::take(&mut self.start_seconds);
        if let Some(adaptation) = self.case.adaptation {
            let (levels, summary) = (&mut self.start.levels, &mut assessment.summary);
            levels.push(Level::new(summary.cells, summary.seconds.total, Level::loads_of(summary), levels.last()));
            summary.adaptation.clone_from(levels);
            say(adapt::in_words(&self.case, levels));
            if !adapt::has_settled(&adaptation, &assessment) {
                match self.finer(&adaptation, solution, &assessment) {
                    Ok((case, start)) => return self.store(&start).map(|()| self.go_on(case, start)).map(|()| false),
                    Err(reason) => {
                        assessment.summary.warnings.push(adapt::unsettled(&self.start.levels, &reason));
                        assessment.summary.warning_codes.push(WarningCode::CoarseMesh);
                    }
                }
            }
        }
        let flow = |path: &PathBuf| {
            Start { flow: CarriedFlow::of(&self.case.model, solution), ..Start::default() }.write(path)
        };
        let left = self.origin.bequeathed.as_ref().map_or(Ok(()), flow);
        self.finish(solution, &assessment).and(left)?;
        let idle = self.checkpoint.as_ref().filter(|path| !path.exists()).map(|path| path.with_extension(START));
        idle.iter().chain(&self.origin.inherited).try_for_each(|path| remove(path)).map(|()| true)
    }

    /// The case on the next mesh and its start, or the reason why there is none, with a remedy.
    fn finer(
        &self,
        adaptation: &Adaptation,
        solution: &Solution,
        assessment: &Assessment,
    ) -> Result<(Case, Start), String> {
        let mut start = Start { flow: CarriedFlow::of(&self.case.model, solution), ..self.start.clone() };
        let too_many =
            || format!("the next mesh would have over {} cells; raise `adapt.max_cells`", adaptation.max_cells);
        if start.levels.len() >= MOST_LEVELS {
            return Err(format!("{} meshes are the most; begin with a finer one", MOST_LEVELS));
        }
        if adapt::refine(adaptation, &self.case.model, &assessment.mesh_error, &mut start) > adaptation.max_cells {
            return Err(too_many());
        }
        let case = self.load(&start).map_err(|error| format!("the next mesh cannot be run: {}", error.message))?;
        match case.model.mesh.cells.len() {
            cells if cells > adaptation.max_cells => Err(too_many()),
            cells if cells <= self.case.model.mesh.cells.len() => {
                Err("its cells cannot be split further; begin with a finer mesh".to_owned())
            }
            _ => Ok((case, start)),
        }
    }

    fn load(&self, start: &Start) -> Result<Case, InputError> {
        let (spots, splittings) = (start.spots.clone(), start.splittings);
        let loading = Loading { spots, splittings, shelf: None, ..self.origin.loading.clone() };
        Case::load_with(&self.args.case, &self.args.set, &loading)
    }

    /// The checkpoint of the coarser mesh goes first, so that the two files never belong to different meshes.
    fn store(&self, start: &Start) -> Result<(), Failure> {
        self.checkpoint
            .as_ref()
            .map_or(Ok(()), |path| remove(path).and_then(|()| start.write(&path.with_extension(START))))
    }

    fn go_on(&mut self, mut case: Case, mut start: Start) {
        std::mem::take(&mut start.flow).give_to(&mut case.model);
        warn(&case.warnings.iter().filter(|warning| !self.case.warnings.contains(warning)).collect::<Vec<_>>());
        say(digest::plan(&case));
        (self.case, self.start) = (case, start);
    }

    fn finish(&self, solution: &Solution, assessment: &Assessment) -> Result<(), Failure> {
        // The digest is printed even if writing fails, so that a long run is not wholly lost.
        let (written, summary) = (write_assessed(&self.case, solution, assessment, &self.folder), &assessment.summary);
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

/// Removes a file, if there is one.
pub(crate) fn remove(path: &Path) -> Result<(), Failure> {
    match std::fs::remove_file(path) {
        Err(source) if source.kind() != ErrorKind::NotFound => {
            Err(OutputError::Io { path: path.to_owned(), source }.into())
        }
        _ => Ok(()),
    }
}

pub(crate) fn default_folder(case_name: &str) -> PathBuf {
    // The stem of `...toml` is `..`, which would leave `out`.
    PathBuf::from("out").join(if case_name.trim_matches('.').is_empty() { "case" } else { case_name })
}
