//! `rarefy run` and `rarefy sweep`: the ranks, threads and signals of a process around a [`Runner`](super::runner::Runner).

mod allocator;
mod launch;
mod memory_guard;
mod progress;
mod session;
mod signals;
mod sweep;

pub use allocator::Allocator;
pub use launch::launched_as;
pub use session::{Arguments, refuse, run};
pub use sweep::{SweepArguments, sweep};
