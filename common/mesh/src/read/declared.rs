//! What a file says of the flow on its mesh.

use crate::Mesh;

/// What a file says of the flow on its mesh. The mesh itself is read without acting on any of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declarations {
    /// The periodic pairs, by the names of two of the mesh's boundaries. No boundary is in two pairs.
    pub periodic: Vec<[String; 2]>,
    /// The mesh is a meridian or a wedge of a body of revolution.
    pub is_axisymmetric: bool,
}

impl Declarations {
    /// Drops repeats, and pairs that lack a half in the mesh, as where both were the same inner faces.
    pub(super) fn keep_pairs_of(&mut self, mesh: &Mesh) {
        let mut free: std::collections::HashSet<&str> = mesh.boundaries.iter().map(|b| b.name.as_str()).collect();
        self.periodic.retain(|[first, second]| {
            let is_free = first != second && free.contains(first.as_str()) && free.contains(second.as_str());
            is_free && free.remove(first.as_str()) && free.remove(second.as_str())
        });
    }
}
