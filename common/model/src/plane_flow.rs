//! The plane flows whose particles can be tracked in two dimensions.

use crate::model::Model;
use rarefy_mesh::Vector;

/// A unit vector with a smaller component is at right angles to that axis.
const EXACT: f64 = 1e-6;
/// A prism on a hexagon has this many faces.
pub const MOST_PRISM_FACES: usize = 8;

#[doc(hidden)]
impl Model {
    /// The axis across the whole mesh, if that is a layer of convex prisms and nothing moves the gas that way.
    pub fn plane_axis(&self) -> Option<usize> {
        let (mesh, axis) = (&self.mesh, self.layers.first()?.iamax());
        let is_along = |vector: &Vector| vector[axis].abs() <= EXACT * vector.norm();
        let is_across = |normal: &Vector| normal.cross(&Vector::ith(axis, 1.0)).norm() < EXACT;
        let is_plain = |cell: usize| mesh.cells[cell].plane_bounded && mesh.cell_faces[cell].len() <= MOST_PRISM_FACES;
        let mut motions = self.sources().chain(self.given_gases()).map(|gas| gas.velocity).chain([self.acceleration]);
        let is_plane = motions.all(|motion| is_along(&motion))
            && mesh.faces.iter().all(|face| is_along(&face.normal) || is_across(&face.normal))
            && (0..mesh.cells.len()).all(is_plain);
        is_plane.then_some(axis)
    }
}
