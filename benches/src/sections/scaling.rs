//! Rarefy against itself, with more cores or more work.

use super::Bench;
use crate::cavity::Cavity;
use crate::codes::Launch;
use crate::measurement::{Together, interleave};
use crate::report::{self, change, percent};
use anyhow::Result;
use std::path::Path;

pub fn threads(bench: &Bench) -> Result<()> {
    two_against_one(bench, "threads", ["1 thread", "2 threads"], Launch::Threads)
}

pub fn ranks(bench: &Bench, mpirun: &Path) -> Result<()> {
    two_against_one(bench, "ranks", ["1 rank", "2 ranks"], |ranks| Launch::Ranks { ranks, mpirun })?;
    report::finding("The peak memory is that of the largest process.");
    Ok(())
}

fn two_against_one<'a>(
    bench: &Bench,
    section: &str,
    labels: [&str; 2],
    launch: impl Fn(usize) -> Launch<'a>,
) -> Result<()> {
    report::title(section, &bench.cavity);
    let prepare = |launch| bench.rarefy.prepare(&bench.cavity, launch, &bench.scratch);
    // Cores that share memory, or a host, slow each other down even when they have nothing to say to each other.
    let separate = Together([prepare(Launch::Threads(1))?, prepare(Launch::Threads(1))?]);
    let series = interleave(&[&prepare(launch(1))?, &prepare(launch(2))?, &separate], bench.repeats)?;
    report::table(&[labels[0], labels[1], "2 separate"], &series);
    let [joined, separate] = [1, 2].map(|k| percent(series[k].median.rate() / (2.0 * series[0].median.rate())));
    report::finding(format_args!("Two {section} reach {joined} efficiency, and two separate runs at once {separate}."));
    Ok(())
}

/// Both sizes take the same few steps, so that the first, slower ones weigh the same.
pub fn size(bench: &Bench) -> Result<()> {
    let small = Cavity { steps: bench.cavity.steps.div_ceil(4), ..bench.cavity };
    let cavities = [small, small.resized(small.side_for(10.0))];
    report::title("scale", &small);
    let series = bench.time_rarefy(&cavities.map(|cavity| (cavity, Launch::Threads(1))))?;
    let labels = cavities.map(|cavity| format!("{}³ cells", cavity.side));
    report::table(&labels.each_ref().map(String::as_str), &series);
    let (small, large) = (series[0].median, series[1].median);
    report::finding(format_args!(
        "With {:.2} times the particles, time for a particle-step changes by {} and peak memory is {:.2} times.",
        large.particles() / small.particles(),
        change(large.rate().recip(), small.rate().recip()),
        large.peak_bytes / small.peak_bytes,
    ));
    Ok(())
}
