//! `rarefy run` and `rarefy sweep`: the ranks, threads and signals of a process around a [`Runner`](super::runner::Runner).

mod allocator;
mod embedded;
mod host;
mod launch;
mod line;
mod memory_guard;
mod progress;
mod session;
mod signals;
mod sweep;

pub use allocator::Allocator;
pub use embedded::{Task, embedded};
pub use host::Host;
pub use launch::launched_as;
pub use line::main;
pub use session::{Arguments, refuse, run};
