//! Sampling: raw sums over particles, their averages over time, and the moments formed from those.

mod average;
mod contents;
mod snapshot;
mod sums;
mod window;

pub use average::Average;
pub use contents::{CellCounts, MixtureSampler};
pub use snapshot::{Sampler, Snapshot};
pub use window::Window;
