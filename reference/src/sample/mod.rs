//! Sampling: raw sums over particles, their averages over time, and the moments formed from those.

mod boundary;
mod moving;
mod steady;
mod sums;
mod window;

pub use boundary::BoundaryTally;
#[cfg(test)]
pub use boundary::carried_by;
pub use moving::MovingAverage;
pub use steady::SteadyAverage;
pub use sums::{Sums, history_row};
pub use window::Windows;
