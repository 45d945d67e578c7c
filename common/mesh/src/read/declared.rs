//! What a file says of the flow on its mesh.

use super::draft::shown;
use crate::InnerSurface;

/// What a file says of the flow on its mesh. The mesh itself is read without acting on any of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declarations {
    /// The periodic pairs, by the names of two of the mesh's boundaries. No boundary is in two pairs.
    pub periodic: Vec<[String; 2]>,
    /// The mesh is a meridian or a wedge of a body of revolution.
    pub is_axisymmetric: bool,
    /// The boundaries that are there only because a plane or axisymmetric flow is meshed: the sides of a layer or a
    /// wedge, and the axis.
    pub dummy: Vec<String>,
    /// The boundaries that the file calls periodic but that are in no pair, each with the note that says so.
    /// A case that joins such a boundary itself has no use for the note.
    pub unpaired: Vec<(String, String)>,
    /// The named groups of open faces between cells. Each has faces, and a name of its own.
    pub surfaces: Vec<InnerSurface>,
}

impl Declarations {
    /// For a caller that gets the mesh alone.
    pub(super) fn notes_on_disregard(&self) -> impl Iterator<Item = String> {
        let pairs = self.periodic.iter().map(|[first, second]| {
            format!("the periodic pair {} and {} is not joined; a case joins it", shown(first), shown(second))
        });
        let axis = "the mesh is axisymmetric, and is read as it is; a case revolves it with `mesh.axisymmetric`";
        pairs.chain(self.is_axisymmetric.then(|| axis.into()))
    }
}
