//! Rarefy beside its peers, on one core.

use super::Bench;
use crate::cavity::Cavity;
use crate::codes::Launch;
use crate::measurement::{Measurement, Trial, interleave};
use crate::report::{self, change};
use anyhow::Result;

/// How far a peer's particles and collisions a step may be from Rarefy's.
const TOLERANCE: f64 = 0.05;

pub fn run(bench: &Bench, section: &str, cavity: &Cavity) -> Result<()> {
    report::title(section, cavity);
    let trials = prepare(bench, cavity)?;
    let (names, trials): (Vec<&str>, Vec<&dyn Trial>) = trials.iter().map(|(name, trial)| (*name, &**trial)).unzip();
    let series = interleave(&trials, bench.repeats)?;
    report::table(&names, &series);
    names.iter().zip(&series).skip(1).for_each(|(name, peer)| compare(&series[0].median, name, &peer.median));
    Ok(())
}

/// Rarefy, then each peer that can run this mesh.
fn prepare<'a>(bench: &'a Bench, cavity: &Cavity) -> Result<Vec<(&'static str, Box<dyn Trial + 'a>)>> {
    let rarefy = bench.rarefy.prepare(cavity, Launch::Threads(1), &bench.scratch)?;
    let mut trials: Vec<(_, Box<dyn Trial>)> = vec![("Rarefy", Box::new(rarefy))];
    if let Some(sparta) = bench.sparta.as_ref().filter(|_| !cavity.tetrahedral) {
        trials.push(("SPARTA", Box::new(sparta.prepare(cavity, &bench.scratch)?)));
    }
    if let Some(dsmcfoam) = bench.dsmcfoam.as_ref().filter(|_| !cavity.air) {
        trials.push(("dsmcFoam", Box::new(dsmcfoam.prepare(cavity, &bench.scratch)?)));
    }
    Ok(trials)
}

fn compare(rarefy: &Measurement, name: &str, peer: &Measurement) {
    report::finding(format_args!(
        "Rarefy has {:.2} times the rate of {name}, whose particles differ by {} and collisions a step by {}.",
        rarefy.rate() / peer.rate(),
        change(peer.particles(), rarefy.particles()),
        change(peer.collisions_per_step(), rarefy.collisions_per_step()),
    ));
    if !same_work(rarefy, peer) {
        report::finding(format_args!("Warning: {name} did not do the same work, so that ratio does not count."));
    }
}

fn same_work(rarefy: &Measurement, peer: &Measurement) -> bool {
    let ratios = [peer.particles() / rarefy.particles(), peer.collisions_per_step() / rarefy.collisions_per_step()];
    ratios.iter().all(|ratio| (ratio - 1.0).abs() <= TOLERANCE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_compared_step_for_step_and_in_both_directions() {
        let rarefy = Measurement { steps: 100.0, particle_steps: 1e5, collisions: 1e4, seconds: 1.0, peak_bytes: 1.0 };
        let peer = |particle_steps, collisions| Measurement { steps: 10.0, particle_steps, collisions, ..rarefy };
        assert!(same_work(&rarefy, &peer(1e4, 980.0)));
        for (particle_steps, collisions) in [(1e4, 900.0), (1e4, 1100.0), (9e3, 1e3)] {
            assert!(!same_work(&rarefy, &peer(particle_steps, collisions)));
        }
    }
}
