//! The collisions of a real gas: unlike species, discrete vibration and reactions.
//!
//! Candidates are drawn and arranged in rounds as in a simple gas. Most collisions only exchange rotation and deflect, and
//! are taken sixteen at a time. Those that may react or exchange vibration are taken one by one.

mod body;
mod collider;
mod collisions;
mod dice;
mod exchange;
mod pairs;
mod reactions;
mod spectators;
mod tables;

pub use collider::{CellCollisions, MixtureCollider};
pub use tables::MixtureCollisions;
