//! The particle step on users' flows, as a share of its rate on the benchmark.

use super::Bench;
use crate::codes::Launch;
use crate::measurement::{Trial, interleave};
use crate::report;
use anyhow::Result;
use std::{iter, path::Path};

/// Each flow's transient and its sampling last so many times the benchmark's steps.
const LENGTH: u32 = 3;

pub fn run(bench: &Bench) -> Result<()> {
    let steps = LENGTH * bench.cavity.steps;
    report::line(format_args!("\nflows: {steps} + {steps} steps"));
    let cavity = bench.rarefy.prepare(&bench.cavity, Launch::Threads(1), &bench.scratch)?;
    let flows = bench.flows.iter().map(|case| bench.rarefy.prepare_case(case, steps, &bench.scratch));
    let runs = iter::once(Ok(cavity)).chain(flows).collect::<Result<Vec<_>>>()?;
    let series = interleave(&Vec::from_iter(runs.iter().map(|run| run as &dyn Trial)), bench.repeats)?;
    let name = |case: &Path| case.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let names = Vec::from_iter(bench.flows.iter().map(|case| name(case)));
    report::table(&Vec::from_iter(iter::once("benchmark").chain(names.iter().map(String::as_str))), &series);
    for (name, flow) in names.iter().zip(&series[1..]) {
        report::finding(format_args!(
            "{name} has {:.2} of the benchmark's rate.",
            flow.median.rate() / series[0].median.rate()
        ));
    }
    Ok(())
}
