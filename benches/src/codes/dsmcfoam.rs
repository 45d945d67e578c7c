//! OpenFOAM's dsmcFoam, on the very mesh that Rarefy runs on.

use super::{dsmcfoam_case, numbers_after};
use crate::cavity::Cavity;
use crate::measurement::{Measurement, Trial};
use crate::process::{self, Finished, Scratch};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::{env, process::Command};
use tempfile::TempDir;

const REMEDY: &str = "install OpenFOAM (Debian's `openfoam`) and give --dsmcfoam the path of its dsmcFoam";

/// A longer run only slows dsmcFoam down, as its particles stray from the order in which they were allocated.
const MAX_STEPS: u32 = 12;
/// These are not timed: they hold the set-up, and collide too seldom until each cell's (σg)_max has grown.
const WARM_UP_STEPS: usize = 3;

pub struct DsmcFoam {
    solver: PathBuf,
    initialiser: PathBuf,
    /// The folder that holds `etc/controlDict`.
    project: PathBuf,
}

pub struct DsmcFoamRun<'a> {
    foam: &'a DsmcFoam,
    folder: TempDir,
}

impl DsmcFoam {
    pub fn find(path: &Path) -> Result<Self> {
        let solver = process::find(path).context(REMEDY)?;
        let initialiser = process::find(&solver.with_file_name("dsmcInitialise")).context(REMEDY)?;
        Ok(Self { project: project_folder(&solver)?, solver, initialiser })
    }

    /// Writes the case and fills it with particles. A run writes nothing, so each starts from the same ones.
    pub fn prepare(&self, cavity: &Cavity, scratch: &Scratch) -> Result<DsmcFoamRun<'_>> {
        let folder = scratch.folder("dsmcfoam")?;
        dsmcfoam_case::write(&Cavity { steps: cavity.steps.min(MAX_STEPS), ..*cavity }, folder.path())?;
        self.run(&self.initialiser, folder.path()).context(REMEDY)?;
        Ok(DsmcFoamRun { foam: self, folder })
    }

    fn run(&self, program: &Path, folder: &Path) -> Result<Finished> {
        process::run(Command::new(program).env("WM_PROJECT_DIR", &self.project).env("FOAM_SIGFPE", "false"), folder)
    }
}

/// `WM_PROJECT_DIR`, or else the share folder of a packaged OpenFOAM or the root of one built from source.
fn project_folder(solver: &Path) -> Result<PathBuf> {
    let candidates = match env::var_os("WM_PROJECT_DIR") {
        Some(given) => vec![std::path::absolute(given)?],
        None => solver.canonicalize()?.ancestors().flat_map(|up| [up.join("share/openfoam"), up.into()]).collect(),
    };
    let found = candidates.into_iter().find(|folder| folder.join("etc/controlDict").is_file());
    found.context("set WM_PROJECT_DIR to the OpenFOAM folder that holds etc/controlDict")
}

impl Trial for DsmcFoamRun<'_> {
    fn measure(&self) -> Result<Measurement> {
        self.foam.run(&self.foam.solver, self.folder.path()).and_then(|finished| read_log(&finished)).context(REMEDY)
    }
}

/// The seconds are CPU time, because the log's wall clock counts whole seconds. That can only favour dsmcFoam.
fn read_log(Finished { log, peak_bytes }: &Finished) -> Result<Measurement> {
    let [clock, particles, collisions] =
        ["ExecutionTime", "Number of dsmc particles", "Collisions"].map(|label| numbers_after(log, label));
    let steps = clock.len();
    let complete = steps > WARM_UP_STEPS && particles.len() == steps && collisions.len() == steps;
    ensure!(complete, "the log lacks the time, particles or collisions of a step{}", process::tail(log));
    Ok(Measurement {
        steps: (steps - WARM_UP_STEPS) as f64,
        particle_steps: particles[WARM_UP_STEPS..].iter().sum(),
        collisions: collisions[WARM_UP_STEPS..].iter().sum(),
        seconds: clock[steps - 1] - clock[WARM_UP_STEPS - 1],
        peak_bytes: *peak_bytes,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each step has its collisions and the clock at its end.
    fn finished(steps: &[(u32, f64)]) -> Finished {
        let step = |&(collisions, clock): &(u32, f64)| {
            format!(
                "    Collisions     = {collisions}\n    Acceptance rate = 0.5\n    Number of dsmc particles = 1000\n\
                 ExecutionTime = {clock} s  ClockTime = 99 s\n\n"
            )
        };
        Finished { log: steps.iter().map(step).collect(), peak_bytes: 1.0 }
    }

    #[test]
    fn the_set_up_and_the_first_steps_are_not_timed() {
        let run = read_log(&finished(&[(50, 7.0), (90, 7.5), (120, 8.0), (130, 8.25), (140, 8.5)])).unwrap();
        assert_eq!((run.rate(), run.particles(), run.collisions_per_step()), (4000.0, 1000.0, 135.0));
    }

    #[test]
    fn a_log_that_ends_early_is_refused() {
        assert!(read_log(&finished(&[(50, 7.0), (90, 7.5), (120, 8.0)])).is_err());
    }
}
