//! Case files in, result files out.

mod bad_input;
mod cases;
mod command;
mod files;
mod overrides;
mod probes;
mod sectors;
mod statistics;
mod support;
mod totals;
mod units;
