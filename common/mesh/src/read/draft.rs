//! A mesh as its file lists it, whatever the format, and the [`MeshFile`] made of that.

use super::faces::Polyhedra;
use super::findings::Findings;
use super::{Declarations, Fault, MeshFile, Role, layer, unfused};
use crate::builder::{Changes, Reach};
use crate::{Mesh, MeshBuilder, MeshError, Ragged, Vector};
use std::collections::HashMap;

pub(super) struct Draft {
    pub format: String,
    /// The cells are polygons, and the faces are lines.
    pub is_plane: bool,
    pub nodes: Vec<Vector>,
    pub cells: Cells,
    /// What the format calls a cell, and the file's number for each.
    pub cell_noun: &'static str,
    pub cell_tags: Vec<u64>,
    pub patches: Vec<Patch>,
    pub findings: Findings,
}

pub(super) enum Cells {
    Corners(Ragged<u32>),
    Faces(Polyhedra),
}

/// Faces that share a name.
pub(super) struct Patch {
    pub name: String,
    pub role: Role,
    pub faces: Ragged<u32>,
    pub reaches: Vec<Reach>,
}

impl Patch {
    pub fn new(name: String, role: Role) -> Self {
        Self { name, role, faces: Ragged::default(), reaches: Vec::new() }
    }

    /// A group in a format that has no types of boundary, so that only its name can say that it is no wall.
    pub fn untyped(name: String, faces: Ragged<u32>) -> Self {
        let reaches = vec![if is_open(&name) { Reach::OuterOnly } else { Reach::BothSides }; faces.len()];
        Self { name, role: Role::Unknown, faces, reaches }
    }

    pub fn push(&mut self, nodes: &[u32], reach: Reach) {
        self.faces.push(nodes.iter().copied());
        self.reaches.push(reach);
    }
}

/// Whether a name says that the gas passes the faces between cells that bear it.
pub(super) fn is_open(name: &str) -> bool {
    let lower = name.to_lowercase();
    let has_any = |words: [&str; 2]| words.iter().any(|word| lower.contains(word));
    has_any(["interior", "interface"]) && !has_any(["wall", "baffle"])
}

/// A name from a file, safe to print.
pub(super) fn shown(name: &str) -> String {
    format!("`{}`", name.escape_debug())
}

impl Draft {
    pub fn gzipped_if(mut self, was_gzipped: bool) -> Self {
        if was_gzipped {
            self.format += ", gzipped";
        }
        self
    }

    pub fn into_file(mut self, scale: f64) -> Result<(MeshFile, Declarations), Fault> {
        self.nodes.iter_mut().for_each(|node| *node *= scale);
        // A cell that is only a set of faces has no handedness of its own.
        let is_handed = matches!(self.cells, Cells::Corners(_));
        if self.is_plane {
            layer::extrude(&mut self)?;
        }
        let Self { format, is_plane, nodes, cells, cell_noun, cell_tags, patches, mut findings } = self;
        let (mesh, changes) = build(nodes, cells, is_plane, &patches).map_err(|error| match error {
            MeshError::Cell { cell, fault } => Fault(format!("{cell_noun} {} {fault}", cell_tags[cell])),
            other => Fault(other.to_string()),
        })?;
        findings.declared.surfaces.extend(changes.open_surfaces);
        let is_known_apart = findings.has_parts_apart;
        let ((mut notes, declared), roles) = (findings.settle(&mesh), roles(&mesh, &patches));
        notes.extend(note_on_turned(changes.turned_cells, &mesh).filter(|_| is_handed));
        notes.extend(changes.thin_walls.iter().map(note_on_thin_wall));
        if !is_known_apart {
            notes.extend(unfused::notes(&mesh, &roles, &declared.periodic, scale));
        }
        let (dimension, thickness) = if is_plane { (2, Some(layer::THICKNESS)) } else { (3, None) };
        Ok((MeshFile { mesh, roles, format, dimension, thickness, notes }, declared))
    }
}

fn build(nodes: Vec<Vector>, cells: Cells, is_layer: bool, patches: &[Patch]) -> Result<(Mesh, Changes), MeshError> {
    let mut builder = MeshBuilder::new(nodes);
    match cells {
        Cells::Corners(cells) if is_layer => cells.iter().try_for_each(|cell| layer::add_cell(&mut builder, cell))?,
        Cells::Corners(cells) => cells.iter().try_for_each(|corners| builder.add_element(corners))?,
        Cells::Faces(cells) => cells.add_to(&mut builder)?,
    }
    for patch in patches {
        builder.add_boundary_faces(&patch.name, patch.faces.iter().zip(patch.reaches.iter().copied()));
    }
    builder.build_with_changes()
}

/// Of several patches with one name, the first gives the role.
fn roles(mesh: &Mesh, patches: &[Patch]) -> Vec<Role> {
    let roles: HashMap<&str, Role> = patches.iter().rev().map(|patch| (patch.name.as_str(), patch.role)).collect();
    mesh.boundaries.iter().map(|boundary| roles.get(boundary.name.as_str()).copied().unwrap_or(Role::Unknown)).collect()
}

/// If every cell is inside out, that is only the writer's convention.
fn note_on_turned(count: usize, mesh: &Mesh) -> Option<String> {
    match count % mesh.cells.len() {
        0 => None,
        1 => Some("1 inverted cell was turned".into()),
        _ => Some(format!("{count} inverted cells were turned")),
    }
}

fn note_on_thin_wall((name, sides): &(String, usize)) -> String {
    format!("{} is a thin wall, with gas on both sides, at {sides} of its faces", shown(name))
}
