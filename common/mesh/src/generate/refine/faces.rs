//! The new nodes, and the parts into which they cut each face.

use super::kernel::kernel_point;
use crate::generate::layer::Layer;
use crate::mesh::edges;
use crate::{Mesh, MeshError, Shape, Vector};
use rustc_hash::FxHashMap;

/// The numbers of the new nodes. The old ones keep theirs.
pub(super) struct SplitFaces<'a> {
    pub mesh: &'a Mesh,
    /// Whether each face belongs to a cell that is split.
    is_split: Vec<bool>,
    middles: FxHashMap<(u32, u32), u32>,
    pub face_centres: Vec<Option<u32>>,
    pub cell_centres: Vec<Option<u32>>,
}

impl<'a> SplitFaces<'a> {
    /// The numbers for splitting the `chosen` cells, and the places of all nodes.
    pub fn of(mesh: &'a Mesh, layers: &[Layer], chosen: &[bool]) -> Result<(Self, Vec<Vector>), MeshError> {
        let edge_uses: usize = mesh.face_nodes.iter().map(<[u32]>::len).sum();
        u32::try_from(mesh.nodes.len() + 2 * edge_uses).map_err(|_| MeshError::TooLarge)?;
        let mut nodes = mesh.nodes.clone();
        let mut add = |point: Vector| {
            nodes.push(point);
            nodes.len() as u32 - 1
        };
        let is_dummy = |(a, b): (u32, u32)| layers.iter().any(|layer| layer.opposite[a as usize] == b);
        let mut middles = FxHashMap::default();
        let mut is_split = vec![false; mesh.faces.len()];
        for (faces, _) in mesh.cell_faces.iter().zip(chosen).filter(|(_, is_chosen)| **is_chosen) {
            faces.iter().for_each(|&face| is_split[face as usize] = true);
        }
        let split_faces = mesh.face_nodes.iter().zip(&is_split).filter(|(_, is_split)| **is_split);
        for (a, b) in split_faces.flat_map(|(corners, _)| edges(corners)).filter(|&edge| !is_dummy(edge)) {
            let middle = || add(0.5 * (mesh.nodes[a as usize] + mesh.nodes[b as usize]));
            middles.entry((a.min(b), a.max(b))).or_insert_with(middle);
        }
        let has_centre = |face: usize| {
            is_split[face] && mesh.face_nodes[face].len() > 3 && !edges(&mesh.face_nodes[face]).any(is_dummy)
        };
        let face_centres = (0..mesh.faces.len())
            .map(|face| has_centre(face).then(|| face_centre(mesh, face)).flatten().map(&mut add))
            .collect();
        let cell_centres = (0..mesh.cells.len())
            .map(|cell| (chosen[cell] && layers.is_empty()).then(|| cell_centre(mesh, cell)).flatten().map(&mut add))
            .collect();
        Ok((Self { mesh, is_split, middles, face_centres, cell_centres }, nodes))
    }

    /// The middle of an edge, unless that runs across a layer.
    pub fn middle(&self, a: u32, b: u32) -> Option<u32> {
        self.middles.get(&(a.min(b), a.max(b))).copied()
    }

    /// The parts of a face, wound as it is. A part at a corner of the face starts with that corner.
    ///
    /// A triangle gives four, and another polygon a quadrangle at each corner. A face across a layer gives two. A face
    /// between cells that stay whole only gains the middles of its edges.
    pub fn parts(&self, face: usize) -> Vec<Vec<u32>> {
        let corners = &self.mesh.face_nodes[face];
        let ring: Vec<u32> = edges(corners).flat_map(|(a, b)| [Some(a), self.middle(a, b)]).flatten().collect();
        let middles: Vec<usize> = (0..ring.len()).filter(|&k| !corners.contains(&ring[k])).collect();
        let at_corner = |k: usize, centre: Option<u32>| -> Vec<u32> {
            let before = ring[(2 * k + ring.len() - 1) % ring.len()];
            [ring[2 * k], ring[2 * k + 1]].into_iter().chain(centre).chain([before]).collect()
        };
        match (corners.len(), middles.as_slice(), self.face_centres[face]) {
            _ if !self.is_split[face] => vec![ring],
            (_, &[from, to], _) => vec![ring[from..=to].to_vec(), [&ring[to..], &ring[..=from]].concat()],
            (3, [_, _, _], _) => (0..3).map(|k| at_corner(k, None)).chain([vec![ring[1], ring[3], ring[5]]]).collect(),
            (count, _, centre @ Some(_)) => (0..count).map(|k| at_corner(k, centre)).collect(),
            _ => vec![ring],
        }
    }
}

fn face_centre(mesh: &Mesh, face: usize) -> Option<Vector> {
    let (corners, normal): (Vec<Vector>, _) = (mesh.face_points(face).collect(), mesh.faces[face].normal);
    let ends = edges(&mesh.face_nodes[face]).map(|(a, b)| (mesh.nodes[a as usize], mesh.nodes[b as usize]));
    kernel_point(&corners, ends.map(|(a, b)| (a, (b - a).cross(&normal))))
}

/// A hexahedron is cut at the mean of its corners even if it is warped, and other standard elements need no centre.
fn cell_centre(mesh: &Mesh, cell: usize) -> Option<Vector> {
    let corners: Vec<Vector> = mesh.cell_points(cell).collect();
    match mesh.shape(cell) {
        Shape::Hexahedron(_) => Some(corners.iter().sum::<Vector>() / corners.len() as f64),
        Shape::Polyhedron => kernel_point(&corners, mesh.sides(cell).map(|side| (side.centre, side.normal))),
        _ => None,
    }
}
