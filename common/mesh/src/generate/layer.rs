//! Recognises a mesh that is one cell thick between two mirrors: a plane layer or a wedge.

use crate::mesh::edges;
use crate::{Across, Mesh, Side, Vector};

/// The faces of one side of a layer have normals within this cosine of each other. Files round their coordinates.
const PARALLEL_COSINE: f64 = 0.99;
/// The two sides of a layer have normals with a cosine below this, so a wedge spans less than 80°.
const OPPOSING_COSINE: f64 = -0.17;

/// A direction in which the mesh has one cell, and in which the flow therefore cannot vary.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    /// Each cell's faces on the first and the second side.
    pub caps: Vec<[u32; 2]>,
    /// For each node the one across the layer. A node on a wedge's axis is its own.
    pub opposite: Vec<u32>,
}

impl Layer {
    /// The nodes of the first side, once for each cell, and the vector across the layer from each.
    pub fn spans<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (Vector, Vector)> + Clone + 'a {
        let nodes = self.caps.iter().flat_map(|caps| &mesh.face_nodes[caps[0] as usize]).map(|&node| node as usize);
        nodes.map(|node| (mesh.nodes[node], mesh.nodes[self.opposite[node] as usize] - mesh.nodes[node]))
    }

    /// The centre and the outward unit normal of one side, as means over its area.
    pub fn plane(&self, mesh: &Mesh, side: usize) -> (Vector, Vector) {
        let faces = || self.caps.iter().map(|caps| &mesh.faces[caps[side] as usize]);
        let centre =
            faces().map(|face| face.area * face.centre).sum::<Vector>() / faces().map(|face| face.area).sum::<f64>();
        (centre, faces().map(|face| face.area * face.normal).sum::<Vector>().normalize())
    }
}

#[doc(hidden)]
impl Mesh {
    /// The number of directions in which the mesh is one cell thick between periodic faces or between boundaries
    /// that `mirrors` marks: 1 for a plane or an axisymmetric flow.
    pub fn dummy_directions(&self, mirrors: &[bool]) -> usize {
        self.layers(mirrors).len()
    }

    /// The unit vector across each of those directions that has mirrors and not periodic faces.
    pub fn across_mirrors(&self, mirrors: &[bool]) -> Vec<Vector> {
        let has_mirrors = |layer: &&Layer| (layer.caps[0][0] as usize) < self.boundary_face_count();
        let across = |layer: &Layer| (layer.plane(self, 1).1 - layer.plane(self, 0).1).normalize();
        self.layers(mirrors).iter().filter(has_mirrors).map(across).collect()
    }

    pub(super) fn layers(&self, mirrors: &[bool]) -> Vec<Layer> {
        let is_mirror = |side: &Side| match self.faces[side.face].across {
            Across::Boundary(boundary) => mirrors[boundary as usize],
            Across::Periodic(_) => true,
            Across::Cell(_) => false,
        };
        self.layers_where(is_mirror, OPPOSING_COSINE)
    }

    /// The layers between any boundaries, even those that stand at an obtuse angle.
    pub(super) fn layers_between_boundaries(&self) -> Vec<Layer> {
        self.layers_where(|side| side.face < self.boundary_face_count(), PARALLEL_COSINE)
    }

    /// The layers between sides that `is_mirror` accepts, and whose normals have a cosine below `cosine`.
    fn layers_where(&self, is_mirror: impl Fn(&Side) -> bool + Copy, cosine: f64) -> Vec<Layer> {
        let normals: Vec<Vector> = self.sides(0).filter(is_mirror).map(|side| side.normal).collect();
        let pairs = (0..normals.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let pairs = pairs.map(|pair| pair.map(|k| normals[k])).filter(|[a, b]| a.dot(b) < cosine);
        pairs.filter_map(|normals| self.layer_between(normals, is_mirror)).collect()
    }

    /// The layer whose sides face these ways, if every cell is a prism from one side to the other.
    fn layer_between(&self, normals: [Vector; 2], is_mirror: impl Fn(&Side) -> bool) -> Option<Layer> {
        let mut layer = Layer { caps: Vec::new(), opposite: (0..self.nodes.len() as u32).collect() };
        for cell in 0..self.cells.len() {
            let cap = |normal: &Vector| {
                let side = self.sides(cell).find(|side| is_mirror(side) && side.normal.dot(normal) > PARALLEL_COSINE);
                side.map(|side| side.face as u32)
            };
            let caps = [cap(&normals[0])?, cap(&normals[1])?];
            self.pair_nodes(cell, caps, &mut layer.opposite)?;
            layer.caps.push(caps);
        }
        Some(layer)
    }

    /// Records which node of one cap lies across from which of the other. `None` if the cell is no prism.
    fn pair_nodes(&self, cell: usize, caps: [u32; 2], opposite: &mut [u32]) -> Option<()> {
        let [first, second] = caps.map(|face| &self.face_nodes[face as usize]);
        let walls = || self.cell_faces[cell].iter().filter(|face| !caps.contains(face));
        let wall_edges = || walls().flat_map(|&face| edges(&self.face_nodes[face as usize]));
        for &node in first.iter().filter(|node| !second.contains(node)) {
            let mut across = wall_edges()
                .flat_map(|(a, b)| [(a, b), (b, a)])
                .filter_map(|(from, to)| (from == node && !first.contains(&to)).then_some(to));
            let other = across.next().filter(|other| second.contains(other))?;
            across.all(|to| to == other).then_some(())?;
            (opposite[node as usize], opposite[other as usize]) = (other, node);
        }
        let off_axis = edges(first).filter(|(a, b)| !(second.contains(a) && second.contains(b))).count();
        (first.len() == second.len() && walls().count() == off_axis).then_some(())
    }
}
