//! From the nodes and standard elements of a file to a [`Mesh`].

use super::{Fault, MeshFile, Role};
use crate::bounds::Bounds;
use crate::{Mesh, MeshBuilder, MeshError, Ragged, Vector};

/// The boundary on the two planes of an extruded 2D mesh.
const SIDES: &str = "sides";
/// A 2D mesh may vary in z by this share of its extent.
const FLATNESS: f64 = 1e-6;

/// A mesh as a file lists it.
pub(super) struct ElementMesh {
    /// The cells are triangles and quadrangles, and the boundary faces are lines.
    pub is_plane: bool,
    pub nodes: Vec<Vector>,
    /// The corners of each cell.
    pub cells: Ragged<u32>,
    /// The file's number for each cell.
    pub cell_tags: Vec<u64>,
    /// The name of each boundary and the corners of its faces.
    pub boundaries: Vec<(String, Ragged<u32>)>,
}

impl ElementMesh {
    pub fn into_file(self, scale: f64) -> Result<MeshFile, Fault> {
        let is_plane = self.is_plane;
        let mesh = self.into_mesh(scale)?;
        let role = |name: &str| if is_plane && name == SIDES { Role::Symmetry } else { Role::Unknown };
        let roles = mesh.boundaries.iter().map(|boundary| role(&boundary.name)).collect();
        let (dimension, thickness) = if is_plane { (2, Some(1.0)) } else { (3, None) };
        Ok(MeshFile { mesh, format: "Gmsh".into(), dimension, thickness, roles, notes: Vec::new() })
    }

    fn into_mesh(mut self, scale: f64) -> Result<Mesh, Fault> {
        self.nodes.iter_mut().for_each(|node| *node *= scale);
        if self.is_plane {
            self.extrude()?;
        }
        let tags = std::mem::take(&mut self.cell_tags);
        self.build().map_err(|error| match error {
            MeshError::Cell { cell, fault } => Fault(format!("element {} {fault}", tags[cell])),
            other => Fault(other.to_string()),
        })
    }

    fn build(self) -> Result<Mesh, MeshError> {
        let mut builder = MeshBuilder::new(self.nodes);
        self.cells.iter().try_for_each(|corners| builder.add_element(corners))?;
        drop(self.cells);
        for (name, faces) in &self.boundaries {
            faces.iter().for_each(|face| builder.add_boundary_face(name, face));
        }
        builder.build()
    }

    /// Makes one layer of cells, of unit thickness about the mesh's plane. Node n becomes 2n below and 2n + 1 above.
    fn extrude(&mut self) -> Result<(), Fault> {
        let z = self.plane_height()?;
        if self.boundaries.iter().any(|(name, _)| name == SIDES) {
            return Err(Fault(format!("the name `{SIDES}` is kept for the planes of a 2D mesh; rename that boundary")));
        }
        if u32::try_from(2 * self.nodes.len()).is_err() {
            return Err(Fault(MeshError::TooLarge.to_string()));
        }
        self.nodes =
            self.nodes.iter().flat_map(|node| [-0.5, 0.5].map(|dz| Vector::new(node.x, node.y, z + dz))).collect();
        for (_, faces) in &mut self.boundaries {
            *faces = faces.iter().map(|line| lifted(line, 0).chain(lifted(line, 1).rev())).collect();
        }
        let sides = self.cells.iter().flat_map(|cell| [lifted(cell, 0), lifted(cell, 1)]).collect();
        self.boundaries.push((SIDES.into(), sides));
        self.cells = self.cells.iter().map(|cell| lifted(cell, 0).chain(lifted(cell, 1))).collect();
        Ok(())
    }

    fn plane_height(&self) -> Result<f64, Fault> {
        let bounds = Bounds::of(self.cells.iter().flatten().map(|&node| self.nodes[node as usize]));
        if bounds.extent().z > FLATNESS * bounds.extent().max() {
            return Err(Fault(
                "the file has no volume elements, and its surfaces are not in one plane of constant z; mesh in 3D \
                 and put the volume in a physical group, or draw a 2D mesh in the x-y plane"
                    .into(),
            ));
        }
        Ok(0.5 * (bounds.low.z + bounds.high.z))
    }
}

fn lifted(nodes: &[u32], level: u32) -> impl DoubleEndedIterator<Item = u32> + '_ {
    nodes.iter().map(move |node| 2 * node + level)
}
