//! VTK's XML format for unstructured grids, with inline base64 arrays.

mod volumes;

use crate::finite::finite;
use base64::{engine::general_purpose::STANDARD, write::EncoderWriter};
use rarefy_mesh::Vector;
use std::io::{self, Write};
pub(crate) use volumes::Volumes;
pub use volumes::write_mesh;

/// VTK's numbers for the kinds of cell.
#[derive(Clone, Copy)]
pub(crate) enum CellType {
    Vertex = 1,
    Triangle = 5,
    Polygon = 7,
    Quad = 9,
    Tetrahedron = 10,
    Hexahedron = 12,
    Pyramid = 14,
    Polyhedron = 42,
}

/// The cells of a grid, in VTK's layout.
#[derive(Default)]
pub(crate) struct Cells {
    connectivity: Vec<i64>,
    offsets: Vec<i64>,
    types: Vec<u8>,
    faces: Vec<i64>,
    face_offsets: Vec<i64>,
}

impl Cells {
    pub fn push(&mut self, kind: CellType, nodes: &[u32]) {
        self.connectivity.extend(nodes.iter().map(|&node| i64::from(node)));
        self.offsets.push(self.connectivity.len() as i64);
        self.types.push(kind as u8);
    }

    /// Each face is anticlockwise from outside.
    pub fn push_polyhedron(&mut self, faces: &[Vec<u32>]) {
        self.push(CellType::Polyhedron, &distinct(faces.concat()));
        self.faces.push(faces.len() as i64);
        for face in faces {
            self.faces.push(face.len() as i64);
            self.faces.extend(face.iter().map(|&node| i64::from(node)));
        }
        self.face_offsets.push(self.faces.len() as i64);
    }
}

fn distinct(mut nodes: Vec<u32>) -> Vec<u32> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// A file whose grid is written and whose cell data is open. Array names are the program's own and need no escaping.
pub(crate) struct Vtu<'a> {
    out: &'a mut dyn Write,
}

impl<'a> Vtu<'a> {
    pub fn begin(out: &'a mut dyn Write, points: &[Vector], length_unit: f64, cells: Cells) -> io::Result<Self> {
        let mut vtu = Self { out };
        vtu.line(r#"<?xml version="1.0"?>"#)?;
        vtu.line(r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
        vtu.line("<UnstructuredGrid>")?;
        vtu.line(&format!(r#"<Piece NumberOfPoints="{}" NumberOfCells="{}">"#, points.len(), cells.types.len()))?;
        vtu.line("<Points>")?;
        vtu.vectors("Points", points.iter().map(|point| point * length_unit))?;
        vtu.line("</Points>\n<Cells>")?;
        vtu.integers("connectivity", cells.connectivity)?;
        vtu.integers("offsets", cells.offsets)?;
        vtu.array("types", "UInt8", 1, &cells.types)?;
        if !cells.faces.is_empty() {
            vtu.integers("faces", cells.faces)?;
            vtu.integers("faceoffsets", cells.face_offsets)?;
        }
        vtu.line("</Cells>\n<CellData>")?;
        Ok(vtu)
    }

    pub fn scalars(&mut self, name: &str, values: impl Iterator<Item = f64>) -> io::Result<()> {
        self.tuples(name, values.map(|value| [value]))
    }

    pub fn vectors(&mut self, name: &str, values: impl Iterator<Item = Vector>) -> io::Result<()> {
        self.tuples(name, values.map(<[f64; 3]>::from))
    }

    pub fn tuples<const N: usize>(&mut self, name: &str, values: impl Iterator<Item = [f64; N]>) -> io::Result<()> {
        let bytes: Vec<u8> = values.flatten().flat_map(|value| finite(value).to_le_bytes()).collect();
        self.array(name, "Float64", N, &bytes)
    }

    pub fn integers(&mut self, name: &str, values: impl IntoIterator<Item = i64>) -> io::Result<()> {
        let bytes: Vec<u8> = values.into_iter().flat_map(i64::to_le_bytes).collect();
        self.array(name, "Int64", 1, &bytes)
    }

    pub fn end(mut self) -> io::Result<()> {
        self.line("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
    }

    /// One base64 stream holds the length in bytes and then the data.
    fn array(&mut self, name: &str, kind: &str, components: usize, bytes: &[u8]) -> io::Result<()> {
        // meshio gives a flat array only if the attribute is absent.
        let components = if components > 1 { format!(r#" NumberOfComponents="{components}""#) } else { String::new() };
        self.line(&format!(r#"<DataArray type="{kind}" Name="{name}"{components} format="binary">"#))?;
        let mut encoder = EncoderWriter::new(&mut *self.out, &STANDARD);
        encoder.write_all(&(bytes.len() as u64).to_le_bytes())?;
        encoder.write_all(bytes)?;
        writeln!(encoder.finish()?, "\n</DataArray>")
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }
}
