//! The quick suite, the properties of both solvers, and the tests of the checks themselves.
//!
//! `RAREFY_SEED` sets the seed, which is 1 by default.

mod command;
mod comparison;
mod cubesat;
mod flows;
mod properties;
mod quick;
mod real_gases;
mod real_meshes;
mod real_surfaces;
mod reduced_meshes;
mod series;
mod theory;
mod vacuum;
mod warnings;

use rarefy_verify::statistics::Budget;

/// All tests share one false-alarm rate.
static BUDGET: Budget = Budget::new();

fn seed() -> u64 {
    std::env::var("RAREFY_SEED").map_or(1, |text| text.parse().expect("RAREFY_SEED must be a whole number"))
}
