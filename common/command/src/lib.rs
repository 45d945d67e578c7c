//! The commands that both solvers' binaries share: `check`, `mesh`, `new`, and the start and end of `run` and `sweep`.
//!
//! This crate serves Rarefy's others, and may change in any release.

#![doc(hidden)]

mod adapt;
mod carried;
mod check;
mod coarse_start;
mod console;
mod digest;
mod failure;
mod job;
mod mesh;
mod progress;
mod start_file;
mod surface;
mod sweep;
mod template;
mod tool;

pub use console::{listen, say};
pub use failure::Failure;
pub use job::{Job, MAX_THREADS, Origin, RunArgs, run};
pub use progress::progress_line;
pub use sweep::{Sweep, SweepArgs, sweep};
pub use template::Template;
pub use tool::Tool;
