//! What boundaries do to particles, and what particles give to boundaries.

mod scattering;
mod tally;

pub use scattering::{reflect, send_back};
pub use tally::BoundaryTally;
#[cfg(test)]
pub use tally::carried_by;
