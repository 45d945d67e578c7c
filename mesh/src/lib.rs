//! Face-based polyhedral meshes: geometry, generators and readers. No physics.

mod mesh;
mod ragged;

pub use mesh::{Across, Beyond, Boundary, Cell, Face, Mesh, Side};
pub use ragged::Ragged;

/// A point or a direction in space.
pub type Vector = nalgebra::Vector3<f64>;
