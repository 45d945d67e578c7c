//! No-time-counter (NTC) collisions, sixteen at a time: Bird (1994), doi:10.1093/oso/9780198561958.001.0001.
//!
//! Candidates are drawn with replacement and take effect in their order, as in a serial code: pairs drawn without
//! replacement would bias the viscosity by Δt/2τ. They are arranged in rounds in which no two share a particle. Each
//! candidate has its own random stream, so the outcome does not depend on which cells are handled together.

mod candidates;
mod collider;
mod outcome;
mod pairs;
mod rounds;

pub use candidates::{Candidate, Candidates, CellDraw};
pub use collider::{Collider, CollisionModel};
pub use rounds::Rounds;
