//! SPARTA, on its Cartesian grid.

use super::numbers_after;
use crate::cavity::Cavity;
use crate::measurement::{Measurement, Trial};
use crate::nitrogen::{DIAMETER, EXCHANGE_PROBABILITY, MASS, OMEGA, SiCavity, TEMPERATURE};
use crate::process::{self, Finished, Scratch};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const REMEDY: &str = "give --sparta the executable that `make serial` builds in SPARTA's src folder";
const AVOGADRO: f64 = 6.02214076e23;

pub struct Sparta {
    program: PathBuf,
}

pub struct SpartaRun<'a> {
    program: &'a Path,
    steps: u32,
    folder: TempDir,
}

impl Sparta {
    pub fn find(path: &Path) -> Result<Self> {
        Ok(Self { program: process::find(path).context(REMEDY)? })
    }

    pub fn prepare(&self, cavity: &Cavity, scratch: &Scratch) -> Result<SpartaRun<'_>> {
        let folder = scratch.folder("sparta")?;
        // Two rotational degrees of freedom, no vibration, unit weight and no charge.
        let species = format!("N2 {:.3} {MASS:e} 2 {EXCHANGE_PROBABILITY} 0 0 0 1 0\n", 1e3 * MASS * AVOGADRO);
        process::write(&folder.path().join("nitrogen.species"), &species)?;
        process::write(&folder.path().join("nitrogen.vss"), &format!("N2 {DIAMETER:e} {OMEGA} {TEMPERATURE} 1\n"))?;
        process::write(&folder.path().join("cavity.in"), &script(cavity))?;
        Ok(SpartaRun { program: &self.program, steps: cavity.steps, folder })
    }
}

fn script(cavity: &Cavity) -> String {
    let SiCavity { number_density, molecules_per_particle, lid_speed, time_step } = SiCavity::of(cavity);
    let Cavity { side, steps, .. } = cavity;
    format!(
        "seed 1
dimension 3
global gridcut 0.0 comm/sort no
boundary s s s
create_box -0.5 0.5 -0.5 0.5 -0.5 0.5
create_grid {side} {side} {side}
global nrho {number_density:e} fnum {molecules_per_particle:e}
species nitrogen.species N2
mixture gas N2 vstream 0 0 0 temp {TEMPERATURE}
surf_collide still diffuse {TEMPERATURE} 1.0
surf_collide lid diffuse {TEMPERATURE} 1.0 translate {lid_speed} 0 0
bound_modify xlo xhi ylo zlo zhi collide still
bound_modify yhi collide lid
collide vss gas nitrogen.vss
collide_modify rotate smooth
create_particles gas n 0
# Reordering more often costs more than it saves in cache misses, at both Knudsen numbers.
global particle/reorder 10 optmove yes
# The fewest sums that give density, velocity and both temperatures, in one pass over the particles.
compute sums grid all gas n pxrho pyrho pzrho kerho erot
fix means ave/grid all 1 {steps} {steps} c_sums[*]
timestep {time_step:e}
run {steps}
"
    )
}

impl Trial for SpartaRun<'_> {
    fn measure(&self) -> Result<Measurement> {
        let mut command = Command::new(self.program);
        let finished = process::run(command.args(["-in", "cavity.in", "-log", "none"]), self.folder.path());
        finished.and_then(|finished| read_log(&finished, self.steps)).context(REMEDY)
    }
}

fn read_log(Finished { log, peak_bytes }: &Finished, steps: u32) -> Result<Measurement> {
    let total = |label| {
        numbers_after(log, label).pop().with_context(|| format!("the log has no `{label}`{}", process::tail(log)))
    };
    Ok(Measurement {
        steps: steps.into(),
        seconds: total("Loop time of")?,
        particle_steps: total("Particle moves")?,
        collisions: total("Collide occurs")?,
        peak_bytes: *peak_bytes,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOG: &str = "Created 1000 particles
  CPU time = 7 secs
Loop time of 2.5e-01 on 1 procs for 20 steps with 1000 particles
Particle moves    = 20000 (20K)
Collide attempts  = 5000 (5K)
Collide occurs    = 2700 (2.7K)
Particle-moves/step: 1000
";

    #[test]
    fn the_rate_is_that_of_the_loop() {
        let run = read_log(&Finished { log: LOG.into(), peak_bytes: 1.0 }, 20).unwrap();
        assert_eq!((run.rate(), run.particles(), run.collisions_per_step()), (80_000.0, 1000.0, 135.0));
    }

    #[test]
    fn a_log_without_totals_is_refused() {
        let log = LOG.lines().take(3).collect::<Vec<_>>().join("\n");
        let error = read_log(&Finished { log, peak_bytes: 1.0 }, 20).unwrap_err();
        assert!(error.to_string().contains("no `Particle moves`"));
    }
}
