//! The cells of a mesh as a VTK grid.

use super::{CellType, Cells, Vtu};
use rarefy_mesh::{Beyond, Mesh, Shape, Side};
use std::io::{self, Write};

/// The cells of a mesh, as a file lists them.
pub(crate) struct Volumes<'a> {
    mesh: &'a Mesh,
    /// The mesh's cells in the order of the file. Every array must follow it.
    pub order: Vec<usize>,
}

impl<'a> Volumes<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        Self { mesh, order: source_order(mesh) }
    }

    pub fn begin<'b>(&self, out: &'b mut dyn Write, length_unit: f64) -> io::Result<Vtu<'b>> {
        Vtu::begin(out, &self.mesh.nodes, length_unit, cells(self.mesh, &self.order))
    }
}

/// The mesh alone, with each cell's volume and a boundary that it touches, or −1.
pub fn write_mesh(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let volumes = Volumes::of(mesh);
    let order = &volumes.order;
    let boundary = |side: Side| if let Beyond::Boundary(index) = side.beyond { Some(index as i64) } else { None };
    let mut vtu = volumes.begin(out, 1.0)?;
    vtu.scalars("volume", order.iter().map(|&cell| mesh.cells[cell].volume))?;
    vtu.integers("boundary", order.iter().map(|&cell| mesh.sides(cell).filter_map(boundary).min().unwrap_or(-1)))?;
    vtu.end()
}

fn source_order(mesh: &Mesh) -> Vec<usize> {
    let mut order: Vec<usize> = (0..mesh.cells.len()).collect();
    order.sort_by_key(|&cell| mesh.cells[cell].source_index);
    order
}

fn cells(mesh: &Mesh, order: &[usize]) -> Cells {
    standard_cells(mesh, order).unwrap_or_else(|| polyhedra(mesh, order))
}

/// The cells by their corners, unless one is a general polyhedron.
fn standard_cells(mesh: &Mesh, order: &[usize]) -> Option<Cells> {
    let mut cells = Cells::default();
    for &cell in order {
        match mesh.shape(cell) {
            Shape::Tetrahedron(nodes) => cells.push(CellType::Tetrahedron, &nodes),
            Shape::Hexahedron(nodes) => cells.push(CellType::Hexahedron, &nodes),
            Shape::Prism(nodes) => cells.push(CellType::Wedge, &nodes),
            Shape::Pyramid(nodes) => cells.push(CellType::Pyramid, &nodes),
            Shape::Polyhedron => return None,
        }
    }
    Some(cells)
}

fn polyhedra(mesh: &Mesh, order: &[usize]) -> Cells {
    let mut cells = Cells::default();
    for &cell in order {
        let outward_faces = mesh.cell_faces[cell].iter().map(|&face| {
            let mut nodes = mesh.face_nodes[face as usize].to_vec();
            if mesh.faces[face as usize].owner as usize != cell {
                nodes.reverse();
            }
            nodes
        });
        cells.push_polyhedron(&outward_faces.collect::<Vec<_>>());
    }
    cells
}
