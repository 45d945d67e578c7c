//! SPARTA, on its Cartesian grid.

use super::numbers_after;
use crate::air::{self, AVOGADRO};
use crate::cavity::Cavity;
use crate::measurement::{Measurement, Trial};
use crate::nitrogen::{DIAMETER, EXCHANGE_PROBABILITY, MASS, OMEGA, SiCavity, TEMPERATURE};
use crate::process::{self, Finished, Scratch};
use anyhow::{Context, Result};
use rarefy_model::mixture::BOLTZMANN;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub const REMEDY: &str = "give --sparta the executable that `make serial` builds in SPARTA's src folder";

pub struct Sparta {
    pub(super) program: PathBuf,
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
        let gas = if cavity.air { Gas::air(cavity)? } else { Gas::nitrogen(cavity) };
        for (name, text) in ["gas.species", "gas.vss", "gas.tce"].into_iter().zip(&gas.files) {
            process::write(&folder.path().join(name), text)?;
        }
        process::write(&folder.path().join("cavity.in"), &script(cavity, &gas))?;
        Ok(SpartaRun { program: &self.program, steps: cavity.steps, folder })
    }
}

/// The gas of a cavity.
struct Gas {
    si: SiCavity,
    temperature: f64,
    /// Each species' name and mole fraction.
    species: Vec<(String, f64)>,
    /// Those of the species, the collisions and the reactions.
    files: [String; 3],
    /// The commands that follow `collide`.
    physics: &'static str,
}

impl Gas {
    fn nitrogen(cavity: &Cavity) -> Self {
        // Two rotational degrees of freedom, no vibration, unit weight and no charge.
        let species = format!("N2 {:.3} {MASS:e} 2 {EXCHANGE_PROBABILITY} 0 0 0 1 0\n", 1e3 * MASS * AVOGADRO);
        Self {
            si: SiCavity::of(cavity),
            temperature: TEMPERATURE,
            species: vec![("N2".to_owned(), 1.0)],
            files: [species, format!("N2 {DIAMETER:e} {OMEGA} {TEMPERATURE} 1\n"), String::new()],
            physics: "collide_modify rotate smooth",
        }
    }

    fn air(cavity: &Cavity) -> Result<Self> {
        let mixture = air::mixture(cavity)?;
        let speed = (BOLTZMANN * mixture.temperature / mixture.substance.mass()).sqrt();
        Ok(Self {
            si: SiCavity::with(cavity, mixture.number_density, speed),
            temperature: mixture.temperature,
            species: mixture.names().map(String::from).zip(mixture.substance.fractions.iter().copied()).collect(),
            files: air::sparta_files(&mixture),
            physics: "collide_modify rotate smooth vibrate discrete\nreact tce gas.tce\nreact_modify partial_energy no",
        })
    }
}

fn script(cavity: &Cavity, Gas { si, temperature, species, physics, .. }: &Gas) -> String {
    let SiCavity { number_density, molecules_per_particle, lid_speed, time_step } = si;
    let names = Vec::from_iter(species.iter().map(|(name, _)| name.as_str())).join(" ");
    // The last species takes the rest.
    let fractions: String = species[..species.len() - 1]
        .iter()
        .map(|(name, fraction)| format!("mixture gas {name} frac {fraction}\n"))
        .collect();
    let Cavity { side, steps, .. } = cavity;
    format!(
        "seed 1
dimension 3
global gridcut 0.0 comm/sort no
boundary s s s
create_box -0.5 0.5 -0.5 0.5 -0.5 0.5
create_grid {side} {side} {side}
global nrho {number_density:e} fnum {molecules_per_particle:e}
species gas.species {names}
mixture gas {names} vstream 0 0 0 temp {temperature} group all
{fractions}surf_collide still diffuse {temperature} 1.0
surf_collide lid diffuse {temperature} 1.0 translate {lid_speed} 0 0
bound_modify xlo xhi ylo zlo zhi collide still
bound_modify yhi collide lid
collide vss gas gas.vss
{physics}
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
