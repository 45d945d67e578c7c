//! The run as a whole.

mod ensemble;
mod simulation;
mod timeline;

pub use simulation::{Simulation, solve};
