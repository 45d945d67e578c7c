//! How the mesh of a model divides the space of the gas.

use serde::{Deserialize, Serialize};

/// A test particle that has hit the walls this often is caught in a cavity, and is left there.
pub const MOST_HITS: u32 = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Space {
    /// Cells from a file or a generator.
    #[default]
    Cells,
    /// The cubes of an octree, cut by a surface.
    CutCells,
    /// One cell, whose faces are a surface's triangles and a box around them. Nothing collides, so test particles are
    /// traced from the box one by one.
    Open,
}
