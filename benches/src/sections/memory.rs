//! Bytes a particle and bytes a cell. Differences between runs leave out what the process needs in any case.

use super::Bench;
use crate::cavity::Cavity;
use crate::codes::Launch;
use crate::measurement::Trial;
use crate::report::{self, percent};
use anyhow::Result;

/// On the finer mesh. In a cycle of 100 steps that gives twice the 500 particle-steps that a solved cell needs.
const FEW_PER_CELL: f64 = 10.0;
/// Three cycles.
const DIG_STEPS: u32 = 300;

pub fn run(bench: &Bench) -> Result<()> {
    let cavity = bench.cavity;
    report::title("memory", &cavity);
    for (cavity, gas) in [(cavity, ""), (Cavity { air: true, ..cavity }, " of reacting air")] {
        let doubled = Cavity { particles: 2.0 * cavity.particles, ..cavity };
        let bytes = growth(bench, [cavity, doubled], |cavity| cavity.particles)?;
        report::finding(format_args!("A particle{gas} takes {bytes:.1} bytes."));
    }
    let denser = cavity.with_knudsen_times(0.5);
    for cavity in [denser, Cavity { dig: true, steps: DIG_STEPS, ..denser }] {
        let bytes = growth(bench, two_meshes(cavity), |cavity| cavity.cells() as f64)?;
        let method = if cavity.dig { "DIG" } else { "DSMC" };
        report::finding(format_args!("A cell takes {bytes:.0} bytes with {method} at Kn = {:.3}.", cavity.knudsen));
    }
    Ok(())
}

/// The cavity on its own mesh and on a finer one, with the same few particles.
fn two_meshes(cavity: Cavity) -> [Cavity; 2] {
    let fine = Cavity { side: cavity.side_for(3.0), ..cavity };
    [cavity, fine].map(|cavity| Cavity { particles: FEW_PER_CELL * fine.cells() as f64, ..cavity })
}

/// The growth of the peak for each item that the second run has more of.
fn growth(bench: &Bench, [less, more]: [Cavity; 2], items: impl Fn(&Cavity) -> f64) -> Result<f64> {
    let base = peak_bytes(bench, &less)?;
    Ok((peak_bytes(bench, &more)? - base) / (items(&more) - items(&less)))
}

/// One run is enough, because the same seed gives the same allocations.
fn peak_bytes(bench: &Bench, cavity: &Cavity) -> Result<f64> {
    let run = bench.rarefy.prepare(cavity, Launch::Threads(1), &bench.scratch)?;
    let measured = run.measure()?;
    let cycles = run.cycles()?.map_or_else(String::new, |dig| {
        format!("; {} cycles applied, {} of cells unreliable", dig.cycles_applied, percent(dig.last_rejected_share))
    });
    let (cells, particles, megabytes) = (cavity.cells(), measured.particles(), measured.peak_bytes / 1e6);
    report::finding(format_args!("{cells:>9} cells {particles:>9.0} particles {megabytes:>7.1} MB{cycles}"));
    Ok(measured.peak_bytes)
}
