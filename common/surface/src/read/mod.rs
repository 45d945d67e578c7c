//! STL and OBJ files, told apart by their content.

mod obj;
mod stl;
mod text;

use crate::surface::{Surface, has_area};
use rarefy_mesh::{MeshError, read_surface_bytes};
use std::{fs::File, io::Read, path::Path};

/// The bytes at the start of a file that tell its kind.
const HEAD: u64 = 4096;
/// Coordinates beyond this, or a body smaller than its inverse, are no lengths.
const LARGEST_COORDINATE: f64 = 1e30;
/// A body may be this many times its size from the origin. Further out, round-off spoils its shape.
const FARTHEST: f64 = 1e6;

/// Whether a file is meant as a surface, by its name or by its start.
pub fn is_surface(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_suffix = [".stl", ".obj"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end));
    let has_start = || {
        let (file, mut head) = (File::open(path).ok()?, Vec::new());
        let size = file.metadata().ok()?.len();
        file.take(HEAD).read_to_end(&mut head).ok()?;
        let text = text::decoded(&head);
        Some(stl::has_binary_size(&head, size) || stl::opens(&text) || obj::opens(&text))
    };
    path.is_file() && (has_suffix || has_start() == Some(true))
}

/// Reads an ASCII or binary STL file or an OBJ file, which may be gzipped.
pub fn read(path: &Path) -> Result<Surface, MeshError> {
    parse(&read_surface_bytes(path)?).map_err(|reason| MeshError::File { path: path.to_owned(), reason })
}

/// An error has the place, the fault and a remedy.
pub fn parse(bytes: &[u8]) -> Result<Surface, String> {
    // A binary file may open with `solid` too.
    let head = text::decoded(&bytes[..bytes.len().min(HEAD as usize)]);
    let surface = if stl::has_binary_size(bytes, bytes.len() as u64)
        || head.trim_end_matches('\0').contains('\0')
        || stl::is_padded(bytes)
    {
        stl::binary(bytes)?
    } else {
        let text = text::decoded(bytes);
        match (stl::opens(&text), obj::opens(&text)) {
            (true, _) => stl::ascii(&text)?,
            (_, true) => obj::parse(&text)?,
            _ if text.trim().is_empty() => return Err("line 1: the file is empty; export the surface again".into()),
            _ => return Err("line 1: this is neither an STL nor an OBJ file; export the surface as one, or give a volume mesh as `mesh.file`".into()),
        }
    };
    check(surface)
}

fn check(surface: Surface) -> Result<Surface, String> {
    let is_wild = |triangle: &crate::Triangle| !triangle.iter().flatten().all(|part| part.abs() < LARGEST_COORDINATE);
    if let Some(place) = surface.triangles.iter().position(is_wild) {
        let fault = "has a coordinate that is not finite or is too large";
        return Err(format!("triangle {} {fault}; the file is damaged, so export it again", place + 1));
    }
    let ([low, high], extent) = (surface.bounds(), surface.extent());
    if !surface.triangles.iter().any(has_area) || extent * LARGEST_COORDINATE < 1.0 {
        return Err(
            "end of file: there is no triangle with an area; export the body's faces, not its points or curves".into(),
        );
    }
    if low.amax().max(high.amax()) > FARTHEST * extent {
        return Err("all triangles: the body is over a million times its size from the origin; move it there".into());
    }
    Ok(surface)
}
