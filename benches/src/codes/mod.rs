//! The solvers: how each is found, what it is fed and how its output is read.

mod dsmcfoam;
mod dsmcfoam_case;
mod rarefy;
mod rarefy_body;
mod sparta;
mod sparta_body;

pub use dsmcfoam::DsmcFoam;
pub use rarefy::{Launch, Rarefy};
pub use sparta::Sparta;

/// The number that follows `label` on each line that starts with it, with or without an equals sign between.
fn numbers_after(log: &str, label: &str) -> Vec<f64> {
    let number = |line: &str| {
        let rest = line.trim_start().strip_prefix(label)?.trim_start_matches([' ', '=']);
        rest.split_whitespace().next()?.parse().ok()
    };
    log.lines().filter_map(number).collect()
}
