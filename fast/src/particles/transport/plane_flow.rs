//! Tracking in two dimensions. In a plane flow it does not matter where a particle is across the layer of cells, so it
//! is kept in the middle and never meets the layer's two planes, its *caps*.

use super::sides::SIDES;
use rarefy_mesh::Side;
use rarefy_model::MOST_PRISM_FACES;

const _: () = assert!(MOST_PRISM_FACES <= SIDES, "only regular cells can do without their caps");

#[derive(Clone, Copy)]
pub struct PlaneFlow {
    /// The axis across the layer.
    pub axis: usize,
}

impl PlaneFlow {
    pub fn is_cap(self, side: &Side) -> bool {
        side.normal[self.axis].abs() > 0.5
    }
}
