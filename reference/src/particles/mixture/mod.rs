//! The collisions of a real gas: unlike species, discrete vibration and reactions.

mod collisions;
mod reactions;

pub use collisions::MixtureCollisions;
