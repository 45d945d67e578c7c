//! Mesh files, told apart by their content.

mod cursor;
mod declared;
mod draft;
mod faces;
mod findings;
mod fluent;
mod foam;
mod foreign;
mod gmsh;
mod layer;
mod source;
mod su2;
mod unfused;

use crate::{Mesh, MeshError};
pub use declared::Declarations;
use draft::Draft;
use source::Source;
use std::path::Path;

/// What is wrong with a file: the place, the fault and a remedy.
#[derive(Debug)]
struct Fault(String);

impl Fault {
    fn of(self, path: &Path) -> MeshError {
        MeshError::File { path: path.to_owned(), reason: self.0 }
    }
}

/// A mesh, and what its file says about it.
#[derive(Clone, Debug)]
pub struct MeshFile {
    pub mesh: Mesh,
    /// The name of the format, such as "Fluent binary".
    pub format: String,
    /// The dimension of the mesh in the file, 2 or 3.
    pub dimension: u8,
    /// The thickness of the layer that a 2D mesh became. The 2D area is the volume over this.
    pub thickness: Option<f64>,
    /// The role of each of `mesh.boundaries`.
    pub roles: Vec<Role>,
    /// What was changed or left out in reading, and the mistakes that the file seems to hold.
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

/// Reads a Gmsh, Fluent, SU2 or OpenFOAM mesh, ASCII, binary or gzipped, and multiplies its coordinates by `scale`.
///
/// A 2D mesh becomes one layer of cells, of thickness 1 whatever the scale, between the two halves of the boundary
/// `sides`.
pub fn read_file(path: &Path, scale: f64) -> Result<MeshFile, MeshError> {
    let (mut file, declared) = read_declared(path, scale)?;
    file.notes.extend(declared.notes_on_disregard());
    Ok(file)
}

/// The mesh of [`read_file`], and what the file says of the flow, for a caller that acts on that.
pub fn read_declared(path: &Path, scale: f64) -> Result<(MeshFile, Declarations), MeshError> {
    if !(scale > 0.0 && scale.is_finite()) {
        return Err(MeshError::Setting { key: "scale", reason: format!("{scale} is no scale; use a positive number") });
    }
    read_draft(path)?.into_file(scale).map_err(|fault| fault.of(path))
}

/// The bytes of a file that is meant as a surface, unpacked if it is gzipped.
pub fn read_surface_bytes(path: &Path) -> Result<Vec<u8>, MeshError> {
    Source::load_unless(path, foreign::refuse_as_surface).map(|source| source.bytes)
}

fn read_draft(path: &Path) -> Result<Draft, MeshError> {
    if path.is_dir() {
        return foam::read(path);
    }
    let source = Source::load(path)?;
    if foam::stands_for_its_folder(path, source.bytes()) {
        drop(source);
        return foam::read(path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")));
    }
    let draft = parse(source.bytes()).map_err(|fault| fault.of(path))?;
    Ok(draft.gzipped_if(source.was_gzipped))
}

fn parse(bytes: &[u8]) -> Result<Draft, Fault> {
    let finding = match bytes.trim_ascii_start() {
        // Nastran's comments start as Gmsh's sections do.
        [b'$', ..] => return gmsh::parse(bytes).or_else(|fault| foreign::refuse_text(bytes).and(Err(fault))),
        [b'(', ..] => return fluent::parse(bytes),
        _ if su2::recognises(bytes) => return su2::parse(bytes),
        [] => "the file is empty",
        _ => "this is not a mesh of a known format",
    };
    foreign::refuse_text(bytes)?;
    Err(Fault(format!("line 1: {finding}; give a Gmsh .msh, Fluent .msh or .cas or SU2 file, or an OpenFOAM case")))
}
