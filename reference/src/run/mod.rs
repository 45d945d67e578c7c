//! The run as a whole.

mod ensemble;
mod simulation;

pub use simulation::{Simulation, solve};
