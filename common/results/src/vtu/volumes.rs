//! The cells of a mesh as a VTK grid, in a form that meshio and every version of VTK read alike.

use super::{CellType, Cells, Vtu, distinct};
use rarefy_mesh::{Beyond, Mesh, Shape, Side};
use std::io::{self, Write};

/// The cells of a mesh, as a file lists them.
pub(crate) struct Volumes<'a> {
    mesh: &'a Mesh,
    /// The mesh's cells in the order of the file. Every array must follow it.
    pub order: Vec<usize>,
    /// meshio refuses polyhedra beside cells of other kinds, so one polyhedron makes polyhedra of all.
    are_polyhedra: bool,
}

impl<'a> Volumes<'a> {
    /// The cells are in the order of their source, but polyhedra are first sorted by their number of nodes. meshio
    /// groups polyhedra by that number as it meets them, and their data by that number in rising order.
    pub fn of(mesh: &'a Mesh) -> Self {
        let mut order: Vec<usize> = (0..mesh.cells.len()).collect();
        let are_polyhedra = order.iter().any(|&cell| mesh.shape(cell) == Shape::Polyhedron);
        let nodes = |cell: usize| if are_polyhedra { distinct(outward_faces(mesh, cell).concat()).len() } else { 0 };
        order.sort_by_cached_key(|&cell| (nodes(cell), mesh.cells[cell].source_index));
        Self { mesh, order, are_polyhedra }
    }

    /// Writes the grid, and each cell's place in its source and its centroid.
    pub fn begin<'b>(&self, out: &'b mut dyn Write, length_unit: f64) -> io::Result<Vtu<'b>> {
        let mut vtu = Vtu::begin(out, &self.mesh.nodes, length_unit, self.cells())?;
        let cells = || self.order.iter().map(|&cell| &self.mesh.cells[cell]);
        vtu.integers("source_index", cells().map(|cell| cell.source_index.into()))?;
        vtu.vectors("centre", cells().map(|cell| cell.centre * length_unit))?;
        Ok(vtu)
    }

    fn cells(&self) -> Cells {
        let mut cells = Cells::default();
        for &cell in &self.order {
            match if self.are_polyhedra { Shape::Polyhedron } else { self.mesh.shape(cell) } {
                Shape::Tetrahedron(nodes) => cells.push(CellType::Tetrahedron, &nodes),
                Shape::Hexahedron(nodes) => cells.push(CellType::Hexahedron, &nodes),
                // VTK's own prism is wound one way up to 9.6 and in meshio, and the other way from 9.7, and no mark in a
                // file says which. A hexahedron with two edges of no length is the same solid in all of them.
                Shape::Prism([a, b, c, d, e, f]) => cells.push(CellType::Hexahedron, &[a, b, c, c, d, e, f, f]),
                Shape::Pyramid(nodes) => cells.push(CellType::Pyramid, &nodes),
                Shape::Polyhedron => cells.push_polyhedron(&outward_faces(self.mesh, cell)),
            }
        }
        cells
    }
}

/// The mesh alone, with each cell's volume and a boundary that it touches, or −1.
pub fn write_mesh(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let volumes = Volumes::of(mesh);
    let cells = || volumes.order.iter().copied();
    let boundary = |side: Side| if let Beyond::Boundary(index) = side.beyond { Some(index as i64) } else { None };
    let mut vtu = volumes.begin(out, 1.0)?;
    vtu.scalars("volume", cells().map(|cell| mesh.cells[cell].volume))?;
    vtu.integers("boundary", cells().map(|cell| mesh.sides(cell).filter_map(boundary).min().unwrap_or(-1)))?;
    vtu.end()
}

/// The nodes of each face, anticlockwise seen from outside.
fn outward_faces(mesh: &Mesh, cell: usize) -> Vec<Vec<u32>> {
    let outward = |&face: &u32| {
        let mut nodes = mesh.face_nodes[face as usize].to_vec();
        if mesh.faces[face as usize].owner as usize != cell {
            nodes.reverse();
        }
        nodes
    };
    mesh.cell_faces[cell].iter().map(outward).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rarefy_mesh::{BoxSpec, MeshBuilder, Split, Vector};

    /// The faces of VTK's tetrahedron, hexahedron and pyramid, anticlockwise from outside.
    fn faces_of(kind: u8) -> &'static [&'static [usize]] {
        match kind {
            10 => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            12 => &[&[3, 2, 1, 0], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
            14 => &[&[3, 2, 1, 0], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            other => panic!("the versions of VTK may not agree on cells of type {other}"),
        }
    }

    fn node_counts(cells: &Cells) -> Vec<i64> {
        cells.offsets.iter().zip([0].iter().chain(&cells.offsets)).map(|(end, start)| end - start).collect()
    }

    #[test]
    fn standard_cells_keep_their_order_and_their_volume_in_every_reader() {
        let spec = BoxSpec { cells: [3, 3, 3], wall_spacing: Some(0.2), periodic: [false; 3] };
        let splits = [Split::Tetrahedra, Split::Prisms, Split::Pyramids].map(|split| spec.build_split(split));
        for mesh in splits.into_iter().chain([spec.build()]).map(Result::unwrap) {
            let volumes = Volumes::of(&mesh);
            let cells = volumes.cells();
            for (row, (&cell, count)) in volumes.order.iter().zip(node_counts(&cells)).enumerate() {
                let nodes = &cells.connectivity[(cells.offsets[row] - count) as usize..];
                let point = |corner: usize| mesh.nodes[nodes[corner] as usize];
                let cone = |face: &&[usize]| -> f64 {
                    face[1..].windows(2).map(|edge| point(face[0]).dot(&point(edge[0]).cross(&point(edge[1])))).sum()
                };
                let volume = faces_of(cells.types[row]).iter().map(cone).sum::<f64>() / 6.0;
                assert!((volume / mesh.cells[cell].volume - 1.0).abs() < 1e-12);
                assert_eq!(mesh.cells[cell].source_index as usize, row);
            }
        }
    }

    #[test]
    fn polyhedra_come_in_order_of_their_number_of_nodes() {
        // Four cells apart: a cube, one with a collapsed edge, another cube and a tetrahedron.
        let corner = |k: u32| Vector::new(f64::from(2 * (k / 8) + k % 2), f64::from(k / 2 % 2), f64::from(k / 4 % 2));
        let mut builder = MeshBuilder::new((0..32).map(corner).collect());
        builder.add_element(&[0, 1, 3, 2, 4, 5, 7, 6]).unwrap();
        builder.add_element(&[8, 9, 11, 10, 8, 13, 15, 14]).unwrap();
        builder.add_element(&[16, 17, 19, 18, 20, 21, 23, 22]).unwrap();
        builder.add_element(&[24, 25, 26, 28]).unwrap();
        let mesh = builder.build().unwrap();
        let volumes = Volumes::of(&mesh);
        let cells = volumes.cells();
        assert_eq!((node_counts(&cells), cells.types), (vec![4, 7, 8, 8], vec![42; 4]));
        assert_eq!(volumes.order.iter().map(|&cell| mesh.cells[cell].source_index).collect::<Vec<_>>(), [3, 1, 0, 2]);
    }
}
