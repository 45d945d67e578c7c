//! Rarefy, run as a user runs it.

use crate::cavity::{CASE, Cavity};
use crate::measurement::{Measurement, Trial};
use crate::meshes::gmsh;
use crate::process::{self, Scratch};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};
use tempfile::TempDir;

const REMEDY: &str = "build Rarefy with `cargo build --release`, or give its path with --rarefy";

pub struct Rarefy {
    pub(super) program: PathBuf,
}

#[derive(Clone, Copy)]
pub enum Launch<'a> {
    Threads(usize),
    /// Of one thread each.
    Ranks {
        ranks: usize,
        mpirun: &'a Path,
    },
}

pub struct RarefyRun<'a> {
    program: &'a Path,
    launch: Launch<'a>,
    case: PathBuf,
    overrides: Vec<String>,
    folder: TempDir,
}

/// The part of `summary.json` that is needed.
#[derive(Deserialize)]
struct Summary {
    steps: f64,
    particle_steps: f64,
    collisions: f64,
    seconds: Seconds,
    dig: Option<Cycles>,
    parallel: Option<Parallel>,
}

#[derive(Deserialize)]
struct Seconds {
    particles: f64,
}

#[derive(Deserialize)]
pub struct Cycles {
    pub cycles_applied: u32,
    pub last_rejected_share: f64,
}

#[derive(Deserialize)]
struct Parallel {
    ranks: usize,
}

impl Rarefy {
    /// The given executable, or the one beside this program.
    pub fn find(path: Option<&Path>) -> Result<Self> {
        let beside = env::current_exe()?.with_file_name("rarefy");
        Ok(Self { program: process::find(path.unwrap_or(&beside)).context(REMEDY)? })
    }

    pub fn prepare<'a>(&'a self, cavity: &Cavity, launch: Launch<'a>, scratch: &Scratch) -> Result<RarefyRun<'a>> {
        let folder = scratch.folder("rarefy")?;
        process::write(&folder.path().join("cavity.toml"), CASE)?;
        let mesh = if cavity.tetrahedral {
            process::write(&folder.path().join("cavity.msh"), &gmsh::text(&cavity.mesh()?)?)?;
            "mesh.file=cavity.msh".into()
        } else {
            format!("mesh.cells={:?}", [cavity.side; 3])
        };
        let mut overrides = vec![
            mesh,
            format!("reference.knudsen={}", cavity.knudsen),
            format!("particles.per_cell={}", cavity.particles / cavity.cells() as f64),
            format!("time.step={}", cavity.time_step),
            format!("time.sampling_steps={}", cavity.steps),
            format!("method.name={}", if cavity.dig { "dig" } else { "dsmc" }),
            "checkpoint.interval=0".into(),
        ];
        overrides.extend(crate::air::OVERRIDES.into_iter().filter(|_| cavity.air).map(String::from));
        Ok(RarefyRun { program: &self.program, launch, case: "cavity.toml".into(), overrides, folder })
    }

    /// A steady case on one thread, with so many `steps` of transient and of sampling.
    pub fn prepare_case(&self, case: &Path, steps: u32, scratch: &Scratch) -> Result<RarefyRun<'_>> {
        let lengths = ["transient", "sampling"].map(|phase| format!("time.{phase}_steps={steps}"));
        let overrides = lengths.into_iter().chain(["checkpoint.interval=0".into()]).collect();
        let (launch, folder) = (Launch::Threads(1), scratch.folder("rarefy")?);
        Ok(RarefyRun { program: &self.program, launch, case: case.into(), overrides, folder })
    }
}

impl RarefyRun<'_> {
    fn command(&self) -> Command {
        let (mut command, threads) = match self.launch {
            Launch::Threads(threads) => (Command::new(self.program), threads),
            Launch::Ranks { ranks, mpirun } => {
                let mut command = Command::new(mpirun);
                command.args(["-n", &ranks.to_string()]).arg(self.program);
                (command, 1)
            }
        };
        command.arg("run").arg(&self.case).args(["--out", "out", "--threads", &threads.to_string()]);
        command.args(self.overrides.iter().flat_map(|setting| ["--set", setting]));
        command
    }

    fn summary(&self) -> Result<Summary> {
        let read =
            || -> Result<_> { Ok(serde_json::from_slice(&fs::read(self.folder.path().join("out/summary.json"))?)?) };
        read().with_context(|| format!("{REMEDY}: {} left no valid summary.json", self.program.display()))
    }

    /// The DIG cycles of the last run.
    pub fn cycles(&self) -> Result<Option<Cycles>> {
        Ok(self.summary()?.dig)
    }
}

impl Trial for RarefyRun<'_> {
    fn measure(&self) -> Result<Measurement> {
        let peak_bytes = process::run(&mut self.command(), self.folder.path())?.peak_bytes;
        let Summary { steps, particle_steps, collisions, seconds, parallel, .. } = self.summary()?;
        if let Launch::Ranks { ranks, .. } = self.launch {
            // Without MPI each process would run the whole case by itself.
            let joined = parallel.map_or(1, |parallel| parallel.ranks);
            ensure!(joined == ranks, "Rarefy ran on {joined} of {ranks} ranks; build it with `--features mpi`");
        }
        Ok(Measurement { steps, particle_steps, collisions, seconds: seconds.particles, peak_bytes })
    }
}
