//! From nodes, cells and named faces to a [`Mesh`].

mod cells;
mod congruence;
mod curve;
mod joining;
mod matching;
mod numbering;
pub(crate) mod winding;

use crate::{CellFault, InnerSurface, Mesh, MeshError, Ragged, Vector};
use cells::Cells;
use std::collections::HashMap;

/// The boundary of the outer faces that were given no name.
const UNNAMED: &str = "unnamed";

/// Collects nodes, cells and named faces, and makes a [`Mesh`] of them.
///
/// Cells and faces may be wound either way. A node repeated along an edge collapses that edge, so a hexahedron can
/// stand for a prism. Nodes that no cell uses are dropped.
///
/// ```
/// use rarefy_mesh::{MeshBuilder, Vector};
///
/// let mut builder = MeshBuilder::new(vec![Vector::zeros(), Vector::x(), Vector::y(), Vector::z()]);
/// builder.add_element(&[0, 1, 2, 3])?;
/// builder.add_boundary_face("floor", &[0, 1, 2]);
/// let mesh = builder.build()?;
/// assert_eq!((mesh.boundaries[0].name.as_str(), mesh.boundaries[1].name.as_str()), ("floor", "unnamed"));
/// # Ok::<(), rarefy_mesh::MeshError>(())
/// ```
#[derive(Debug)]
pub struct MeshBuilder {
    nodes: Vec<Vector>,
    cells: Cells,
    /// The boundaries, numbered in order of first mention.
    names: HashMap<String, u32>,
    labelled_faces: Ragged<u32>,
    labels: Vec<Label>,
    periodic_pairs: u32,
}

/// What a face was declared to be. Of several labels on one face, the first in sort order applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Periodic { pair: u32 },
    Boundary(u32, Reach),
}

/// What a boundary's label does to a face that lies between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// The label is ignored, and the face stays open.
    OuterOnly,
    /// The face becomes a thin wall.
    BothSides,
    /// The face becomes a thin wall, and on this cell's side the label takes precedence over others.
    SideOf(u32),
}

/// The changes that the builder made to its input.
#[derive(Debug)]
pub(crate) struct Changes {
    pub turned_cells: usize,
    /// The boundaries that hold sides of thin walls, and how many.
    pub thin_walls: Vec<(String, usize)>,
    /// The labelled faces between cells that stayed open.
    pub open_surfaces: Vec<InnerSurface>,
}

impl MeshBuilder {
    pub fn new(nodes: Vec<Vector>) -> Self {
        let (cells, names, labelled_faces, labels) = Default::default();
        Self { nodes, cells, names, labelled_faces, labels, periodic_pairs: 0 }
    }

    /// Adds a tetrahedron, pyramid, prism or hexahedron, told apart by their 4, 5, 6 or 8 corners.
    /// The corners go round the base, then round the top in the same way, as in Gmsh and VTK.
    pub fn add_element(&mut self, corners: &[u32]) -> Result<(), MeshError> {
        self.cells.add_element(&self.nodes, corners).map_err(|fault| self.blame_next_cell(fault))
    }

    /// Adds a cell given by the nodes round each of its faces.
    pub fn add_polyhedron(&mut self, faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<(), MeshError> {
        let faces = faces.into_iter().map(|face| face.as_ref().to_vec()).collect();
        self.cells.add_polyhedron(&self.nodes, faces).map_err(|fault| self.blame_next_cell(fault))
    }

    /// As [`Self::add_polyhedron`], but quicker if the faces are wound alike. They may be left reversed.
    pub(crate) fn add_wound_polyhedron(&mut self, faces: &mut [Vec<u32>]) -> Result<(), MeshError> {
        self.cells.add_wound_polyhedron(&self.nodes, faces).map_err(|fault| self.blame_next_cell(fault))
    }

    /// Puts the face with these nodes in the boundary `name`, unless it is not an outer face of the mesh.
    /// Boundaries are ordered by first mention, and a face in several belongs to the first of them.
    /// Outer faces in none form the boundary `unnamed`.
    pub fn add_boundary_face(&mut self, name: &str, nodes: &[u32]) {
        self.add_boundary_faces(name, [(nodes, Reach::OuterOnly)]);
    }

    pub(crate) fn add_boundary_faces<'a>(&mut self, name: &str, faces: impl IntoIterator<Item = (&'a [u32], Reach)>) {
        let boundary = self.boundary(name);
        faces.into_iter().for_each(|(nodes, reach)| self.label(nodes, Label::Boundary(boundary, reach)));
    }

    /// Joins two outer faces, one a shifted copy of the other.
    pub fn add_periodic_pair(&mut self, first: &[u32], second: &[u32]) {
        let label = Label::Periodic { pair: self.periodic_pairs };
        self.periodic_pairs += 1;
        self.label(first, label);
        self.label(second, label);
    }

    /// Matches the faces, numbers everything and computes the geometry.
    pub fn build(self) -> Result<Mesh, MeshError> {
        self.build_with_changes().map(|(mesh, _)| mesh)
    }

    pub(crate) fn build_with_changes(mut self) -> Result<(Mesh, Changes), MeshError> {
        if self.cells.len() == 0 {
            return Err(MeshError::Empty);
        }
        if u32::try_from(self.nodes.len().max(self.cells.half_faces.len() + self.labels.len())).is_err() {
            return Err(MeshError::TooLarge);
        }
        let unnamed = self.boundary(UNNAMED);
        let (links, inner) = matching::link_half_faces(&self, unnamed)?;
        let changes = self.changes(inner);
        let mut mesh = numbering::number(self, links);
        mesh.measure()?;
        Ok((mesh, changes))
    }

    /// `inner` has an entry for each boundary.
    fn changes(&self, inner: Vec<matching::InnerFaces>) -> Changes {
        let mut names: Vec<_> = self.names.iter().collect();
        names.sort_unstable_by_key(|&(_, boundary)| boundary);
        let (mut thin_walls, mut open_surfaces) = (Vec::new(), Vec::new());
        for ((name, _), matching::InnerFaces { thin_sides, open }) in names.into_iter().zip(inner) {
            thin_walls.extend((thin_sides > 0).then(|| (name.clone(), thin_sides)));
            open_surfaces.extend((!open.is_empty()).then(|| InnerSurface { name: name.clone(), cells: open }));
        }
        Changes { turned_cells: self.cells.turned, thin_walls, open_surfaces }
    }

    fn blame_next_cell(&self, fault: CellFault) -> MeshError {
        fault.at(self.cells.len())
    }

    fn boundary(&mut self, name: &str) -> u32 {
        let next = self.names.len() as u32;
        self.names.get(name).copied().unwrap_or_else(|| {
            self.names.insert(name.to_owned(), next);
            next
        })
    }

    fn label(&mut self, nodes: &[u32], label: Label) {
        self.labelled_faces.push(winding::without_collapsed_edges(nodes.iter().copied()));
        self.labels.push(label);
    }
}
