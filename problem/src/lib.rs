//! What both solvers share: case file → [`Problem`], and [`Solution`] → result files. No solver code.

mod problem;
pub mod random;
mod solution;
mod state;

pub use problem::{Condition, Dig, Gas, Method, Problem, Time, Wall};
pub use solution::{Cycle, CycleOutcome, HistoryRow, Seconds, Solution};
pub use state::{Flux, Moments, Particle, State};
