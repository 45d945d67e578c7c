//! Sampling: raw sums over particles, their averages over time, and the moments formed from those.

mod average;
mod contents;
mod sums;
mod window;

pub use average::SteadyAverage;
pub use contents::ContentSums;
pub use sums::{Sums, history_row};
pub use window::Windows;
