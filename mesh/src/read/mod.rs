//! Mesh files, told apart by their content.

mod cursor;
mod elements;
mod gmsh;

use crate::{Mesh, MeshError};
use std::path::Path;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What is wrong with a file: the place, the fault and a remedy.
#[derive(Debug)]
struct Fault(String);

/// A mesh, and what its file says about it.
#[derive(Clone, Debug)]
pub struct MeshFile {
    pub mesh: Mesh,
    /// Such as "Fluent binary".
    pub format: String,
    /// 2 or 3.
    pub dimension: u8,
    /// Of the layer that a 2D mesh became, so that its area is the volume over this.
    pub thickness: Option<f64>,
    /// One for each of `mesh.boundaries`.
    pub roles: Vec<Role>,
    /// What was changed or left out in reading.
    pub notes: Vec<String>,
}

/// What a file says that a boundary is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Wall,
    Symmetry,
    Inflow,
    Outflow,
    Unknown,
}

/// The mesh of [`read_file`].
pub fn read(path: &Path, scale: f64) -> Result<Mesh, MeshError> {
    read_file(path, scale).map(|file| file.mesh)
}

/// Reads a Gmsh 2.2 or 4.1 file, ASCII or binary, and multiplies its coordinates by `scale`.
///
/// A 2D mesh becomes one layer of cells, of thickness 1 whatever the scale, between the two halves of the boundary
/// `sides`.
pub fn read_file(path: &Path, scale: f64) -> Result<MeshFile, MeshError> {
    if !(scale > 0.0 && scale.is_finite()) {
        return Err(MeshError::Setting { key: "scale", reason: format!("{scale} is no scale; use a positive number") });
    }
    let unreadable = |cause| MeshError::Unreadable { path: path.to_owned(), cause };
    let mesh = if path.metadata().map_err(unreadable)?.is_file() {
        parse(&std::fs::read(path).map_err(unreadable)?).and_then(|elements| elements.into_file(scale))
    } else {
        Err(Fault("this is not a file; give the path of a Gmsh .msh file".into()))
    };
    mesh.map_err(|Fault(reason)| MeshError::File { path: path.to_owned(), reason })
}

fn parse(bytes: &[u8]) -> Result<elements::ElementMesh, Fault> {
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    let finding = match bytes.trim_ascii_start() {
        [b'$', ..] => return gmsh::parse(bytes),
        [] => "the file is empty",
        [0x1f, 0x8b, ..] => "the file is compressed with gzip",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "the file is UTF-16 text",
        [b'(', ..] => "this looks like a Fluent mesh",
        _ => "this is not a Gmsh mesh",
    };
    Err(Fault(format!("line 1: {finding}; give a plain Gmsh .msh file of version 2.2 or 4.1")))
}
