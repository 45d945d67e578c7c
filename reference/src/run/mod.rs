//! The run as a whole.

mod ensemble;
mod simulation;
pub mod test_particles;
mod timeline;

pub use simulation::{Simulation, solve};
