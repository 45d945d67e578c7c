//! The commands that both solvers' binaries share.

use crate::{Case, InputError, OutputError, Plan, Solution};
use clap::builder::RangedU64ValueParser;
use rarefy_command::{self as current, MAX_THREADS};
use std::{fmt::Display, path::PathBuf, process::ExitCode, time::Duration};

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

impl From<RunArgs> for current::RunArgs {
    fn from(RunArgs { case, out, set, threads }: RunArgs) -> Self {
        Self { case, out, set, threads }
    }
}

/// Why a command did not finish.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}; make room there or choose another folder with --out")]
    Output(#[from] OutputError),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    /// The exit status: 2 for bad input and 1 for any other failure.
    pub fn status(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 1 }
    }

    /// Reports it on standard error, and returns the exit status.
    pub fn report(&self) -> u8 {
        say(format_args!("error: {self}"));
        self.status()
    }
}

impl From<current::Failure> for Failure {
    fn from(failure: current::Failure) -> Self {
        match failure {
            current::Failure::Input(error) => Self::Input(error.into()),
            current::Failure::Output(error) => Self::Output(error.into()),
            current::Failure::Other(message) => Self::Other(message),
        }
    }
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
        let current::Job { case, folder, .. } =
            current::Job::prepare(&args.clone().into(), &current::Origin::of(rarefy_case::Loading::on(machines)))?;
        Ok(Self { case: Case::of(case)?, folder })
    }

    /// Writes the results and reports them.
    pub fn finish(&self, solution: &Solution) -> Result<(), Failure> {
        Ok(current::Job::of((&self.case).into(), self.folder.clone()).solve_with(|_| solution.into())?)
    }
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(message: impl Display) {
    current::say(message);
}

/// The line for this step, if it has one: each tenth of a run of known length, else each doubling of the steps.
pub fn progress_line(plan: &Plan, step: u64, elapsed: Duration) -> Option<String> {
    current::progress_line(&(*plan).into(), step, elapsed)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Template {
    /// A cube with a sliding lid, near the continuum
    Cavity,
    /// A sphere at Mach 5, as an axisymmetric flow
    Sphere,
    /// The Apollo capsule at an angle of attack, in SI units
    Capsule,
    /// Couette flow between two plates
    Channel,
}

impl Template {
    pub fn text(self) -> &'static str {
        current::Template::from(self).text()
    }
}

impl From<Template> for current::Template {
    fn from(released: Template) -> Self {
        match released {
            Template::Cavity => Self::Cavity,
            Template::Sphere => Self::Sphere,
            Template::Capsule => Self::Capsule,
            Template::Channel => Self::Channel,
        }
    }
}

#[derive(Clone, Debug, clap::Subcommand)]
pub enum Tool {
    /// Validate a case without running it, and print its size and resolution
    Check {
        /// The case file
        case: PathBuf,
        /// Override a key of the case, as in time.sampling_steps=500; may be repeated
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<String>,
    },
    /// Describe a Gmsh, Fluent, SU2 or OpenFOAM mesh
    Mesh {
        /// The mesh file, or an OpenFOAM folder
        path: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Also write the mesh for ParaView
        #[arg(long, value_name = "FILE")]
        vtu: Option<PathBuf>,
    },
    /// Print a commented case to start from
    New {
        /// The kind of flow
        #[arg(required_unless_present = "mesh", ignore_case = true)]
        template: Option<Template>,
        /// Make the case for this mesh, with its boundaries filled in
        #[arg(long, value_name = "FILE")]
        mesh: Option<PathBuf>,
    },
}

impl Tool {
    /// The status is 0 when done, 2 for bad input and 1 for any other failure.
    pub fn run(&self) -> ExitCode {
        current::Tool::from(self.clone()).run()
    }

    /// Does the work, and gives what [`run`](Self::run) prints.
    pub fn output(&self) -> Result<String, Failure> {
        Ok(current::Tool::from(self.clone()).output()?)
    }
}

impl From<Tool> for current::Tool {
    fn from(tool: Tool) -> Self {
        match tool {
            Tool::Check { case, set } => Self::Check { case, set },
            Tool::Mesh { path, json, vtu } => Self::Mesh { path, json, vtu },
            Tool::New { template, mesh } => Self::New { template: template.map(Into::into), mesh },
        }
    }
}
