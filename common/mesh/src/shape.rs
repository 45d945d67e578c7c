//! Recognises standard elements from their faces.

use crate::Mesh;
use crate::mesh::edges;

/// The kind of a cell, with its nodes in Gmsh's order: the base, anticlockwise seen from inside, then the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Tetrahedron([u32; 4]),
    Hexahedron([u32; 8]),
    Prism([u32; 6]),
    Pyramid([u32; 5]),
    Polyhedron,
}

impl Mesh {
    pub fn shape(&self, cell: usize) -> Shape {
        let faces = &self.cell_faces[cell];
        let with_corners = |count| faces.iter().filter(|&&face| self.face_nodes[face as usize].len() == count).count();
        let shape = match (faces.len(), with_corners(3), with_corners(4)) {
            (4, 4, 0) => self.corners(cell, 3).map(Shape::Tetrahedron),
            (5, 4, 1) => self.corners(cell, 4).map(Shape::Pyramid),
            (5, 2, 3) => self.corners(cell, 3).map(Shape::Prism),
            (6, 0, 6) => self.corners(cell, 4).map(Shape::Hexahedron),
            _ => None,
        };
        shape.unwrap_or(Shape::Polyhedron)
    }

    /// A face of `base_size` nodes, anticlockwise seen from inside, then the node above each or their common apex.
    fn corners<const N: usize>(&self, cell: usize, base_size: usize) -> Option<[u32; N]> {
        let faces = || self.cell_faces[cell].iter().map(|&face| face as usize);
        let base_face = faces().find(|&face| self.face_nodes[face].len() == base_size)?;
        let base = &self.face_nodes[base_face];
        let mut corners = [0; N];
        corners[..base_size].copy_from_slice(base);
        if self.faces[base_face].owner as usize == cell {
            corners[..base_size].reverse();
        }
        for k in base_size..N {
            let below = corners[k - base_size];
            let mut all_edges =
                faces().flat_map(|face| edges(&self.face_nodes[face])).flat_map(|(a, b)| [(a, b), (b, a)]);
            corners[k] = all_edges.find(|(from, to)| *from == below && !corners[..k].contains(to))?.1;
        }
        Some(corners)
    }
}
