//! Results of made-up solutions.

mod advice;
mod files;
mod loads;
mod mass_balance;
mod probes;
mod report;
mod sectors;
mod solutions;
mod speedup;
mod statistics;
mod steady;
#[path = "../../../case/tests/suite/support.rs"]
mod support;
mod totals;
mod units;
