//! `mesh`: what a mesh file holds. A 2D mesh is described as such, not as the layer that it becomes.

use crate::{console::warn, failure::Failure, template};
use rarefy_case::{InputError, aligned, bounds, number, vector};
use rarefy_mesh::{Declarations, Mesh, MeshError, MeshFile, Role, Section, Sector};
use rarefy_results::{write_atomically, write_mesh};
use serde::Serialize;
use std::path::Path;

#[derive(Serialize)]
struct Description<'a> {
    format: &'a str,
    dimension: u8,
    cells: usize,
    /// The volume, or the area in 2D.
    volume: f64,
    /// The lowest and the highest corner.
    bounds: [[f64; 3]; 2],
    axisymmetric: bool,
    periodic: &'a [[String; 2]],
    boundaries: Vec<BoundaryDescription<'a>>,
    /// The named groups of open faces between cells.
    sections: Vec<SectionDescription>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct SectionDescription {
    name: String,
    faces: usize,
    /// The area, or the length in 2D.
    area: f64,
}

#[derive(Serialize)]
struct BoundaryDescription<'a> {
    name: &'a str,
    faces: usize,
    /// The area, or the length in 2D.
    area: f64,
    /// What the file says that it is.
    role: &'static str,
}

impl<'a> Description<'a> {
    fn of(file: &'a MeshFile, declared: &'a Declarations) -> Self {
        let (mesh, thickness) = (&file.mesh, file.thickness.unwrap_or(1.0));
        let (mut low, mut high) = bounds(&mesh.nodes);
        if file.dimension == 2 {
            low.z = 0.5 * (low.z + high.z);
            high.z = low.z;
        }
        let own = mesh
            .boundaries
            .iter()
            .zip(&file.roles)
            .filter(|(boundary, _)| file.dimension == 3 || boundary.name != Sector::SIDES);
        let boundaries = own.map(|(boundary, &role)| BoundaryDescription {
            name: &boundary.name,
            faces: boundary.faces.len(),
            area: mesh.faces[boundary.faces.clone()].iter().map(|face| face.area).sum::<f64>() / thickness,
            role: role_name(&boundary.name, role, file, declared),
        });
        let sections = Section::of_surfaces(mesh, &declared.surfaces, |cell| cell).into_iter().map(|section| {
            SectionDescription { faces: section.face_count(), area: section.area(mesh) / thickness, name: section.name }
        });
        Self {
            format: &file.format,
            dimension: file.dimension,
            cells: mesh.cells.len(),
            volume: mesh.volume() / thickness,
            bounds: [low.into(), high.into()],
            axisymmetric: declared.is_axisymmetric,
            periodic: &declared.periodic,
            boundaries: boundaries.collect(),
            sections: sections.collect(),
            notes: &file.notes,
        }
    }
}

fn role_name(name: &String, role: Role, file: &MeshFile, declared: &Declarations) -> &'static str {
    match role {
        _ if declared.periodic.as_flattened().contains(name) => "periodic",
        _ if declared.dummy.contains(name) && file.dimension == 2 => "axis",
        _ if declared.dummy.contains(name) => "side",
        Role::Wall => "wall",
        Role::Symmetry => "symmetry",
        Role::Inflow => "inflow",
        Role::Outflow => "outflow",
        Role::Unknown => "unknown",
    }
}

/// An error in reading the file at `path`, placed there.
pub(super) fn placed(error: MeshError, path: &Path) -> InputError {
    match error {
        MeshError::File { path, reason } => InputError::new(&path.display().to_string(), "", reason),
        MeshError::Unreadable { path, cause } => {
            InputError::new(&path.display().to_string(), "", format!("cannot read the mesh: {cause}; check the path"))
        }
        other => InputError::new(&path.display().to_string(), "", other),
    }
}

/// Reads a mesh and prints its warnings.
pub(super) fn read(path: &Path) -> Result<(MeshFile, Declarations), InputError> {
    let place = path.display().to_string();
    let (mut file, declared) = rarefy_mesh::read_declared(path, 1.0).map_err(|error| placed(error, path))?;
    let notes: Vec<String> = declared.periodic.iter().filter_map(|pair| note_on_pair(&file, pair)).collect();
    file.notes.extend(notes);
    warn(&file.notes.iter().map(|note| format!("{place}: {note}")).collect::<Vec<_>>());
    Ok((file, declared))
}

/// A pair may not match. And Gmsh's `Periodic`, unlike the other formats' types, also serves merely to mesh two surfaces
/// alike.
fn note_on_pair(file: &MeshFile, pair: &[String; 2]) -> Option<String> {
    let [first, second] = pair.each_ref().map(|name| name.escape_debug());
    let opening = format!("the file makes `{first}` and `{second}` a periodic pair");
    match template::refusal_to_join(&file.mesh, pair) {
        Some(refusal) => Some(format!("{opening}, but {refusal}, or give each a table in the case")),
        None if file.format.starts_with("Gmsh") && pair.iter().any(|name| template::suggests_a_type(name)) => {
            Some(format!(
                "{opening}, though their names suggest otherwise, so a case joins them and gas that leaves by one enters \
             by the other; if that is not meant, give each a table in the case"
            ))
        }
        None => None,
    }
}

pub(super) fn json(file: &MeshFile, declared: &Declarations) -> String {
    format!("{:#}", serde_json::json!(Description::of(file, declared)))
}

pub(super) fn describe(file: &MeshFile, declared: &Declarations) -> String {
    let Description {
        format,
        dimension,
        cells,
        volume,
        bounds: [low, high],
        axisymmetric,
        periodic,
        boundaries,
        sections,
        ..
    } = Description::of(file, declared);
    let (content, extent) = if dimension == 2 { ("Area", "length") } else { ("Volume", "area") };
    let mut rows = vec![
        ("Format", format.to_owned()),
        ("Dimension", dimension.to_string()),
        ("Cells", cells.to_string()),
        (content, number(volume)),
        ("Bounds", format!("{} to {}", vector(&low.into()), vector(&high.into()))),
    ];
    rows.extend(axisymmetric.then(|| ("Axisymmetric", "yes; a case needs mesh.axisymmetric = true".to_owned())));
    rows.extend(periodic.iter().map(|[first, second]| ("Periodic pair", format!("{first} and {second}"))));
    let boundaries = boundaries.iter().map(|&BoundaryDescription { name, faces, area, role }| {
        let role = if role == "unknown" { String::new() } else { format!(", {role}") };
        (format!("Boundary {name}"), format!("{faces} faces, {extent} {}{role}", number(area)))
    });
    let sections = sections.iter().map(|SectionDescription { name, faces, area }| {
        (format!("Section {name}"), format!("{faces} faces, {extent} {}", number(*area)))
    });
    let rows = rows.into_iter().map(|(label, value)| (label.to_owned(), value));
    aligned(&rows.chain(boundaries).chain(sections).collect::<Vec<_>>())
}

pub(super) fn write_vtu(mesh: &Mesh, path: &Path) -> Result<(), Failure> {
    let failure = |fault: String| Failure::Other(format!("{fault}; give --vtu a file in a folder that can be written"));
    let name = path.file_name().and_then(|name| name.to_str());
    let (folder, name) = path.parent().zip(name).ok_or_else(|| failure(format!("cannot write {}", path.display())))?;
    write_atomically(folder, name, |out| write_mesh(mesh, out)).map_err(|error| failure(error.to_string()))
}
