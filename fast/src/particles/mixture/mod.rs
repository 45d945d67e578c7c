//! The collisions of a real gas: unlike species, discrete vibration and reactions.
//!
//! They are taken one at a time, in the blocks of a tile, with one random stream for each cell. A reaction can change the
//! number of particles, and each pair of species has its own branches.

mod body;
mod collisions;
mod exchange;
mod reactions;

pub use collisions::MixtureCollisions;
