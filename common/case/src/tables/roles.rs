//! What a mesh's file and shape say about its boundaries, before any table does.

use rarefy_mesh::{Boundary, Mesh, Role, Section, Sector};
use rarefy_model::Space;
use rarefy_surface::{Body, FARFIELD};
use std::{collections::HashMap, sync::Arc};

/// Parts of names that suggest a role where the format has none to give.
const HINTS: [(&str, Role); 7] = [
    ("inlet", Role::Inflow),
    ("inflow", Role::Inflow),
    ("farfield", Role::Inflow),
    ("freestream", Role::Inflow),
    ("outlet", Role::Outflow),
    ("outflow", Role::Outflow),
    ("symmetry", Role::Symmetry),
];

pub(crate) struct Roles {
    pub(super) by_name: HashMap<String, Role>,
    /// The mesh comes from a file, so the thickness of a plane layer is arbitrary.
    pub is_of_file: bool,
    /// The file's boundaries that were the planes of its wedge, or its axis.
    pub(super) revolved_away: Vec<String>,
    /// The file's `sides` had other faces too, which are now [`Mesh::OTHER_SIDES`].
    pub(super) has_other_sides: bool,
    /// The file's named inner surfaces, and its periodic pairs.
    pub sections: Vec<Section>,
    /// The surface that the mesh was made around, and how.
    pub body: Option<(Arc<Body>, Space)>,
}

impl Roles {
    /// `given` has the file's role for each boundary, and is empty for a mesh from no file.
    pub fn of(mesh: &Mesh, given: &[Role]) -> Self {
        let is_sides =
            |boundary: &Boundary| boundary.name == Sector::SIDES && (mesh.sector.is_some() || is_2d(mesh, boundary));
        let role = |(k, boundary): (usize, &Boundary)| {
            let role = if is_sides(boundary) { Role::Symmetry } else { given.get(k).copied().unwrap_or(Role::Unknown) };
            (boundary.name.clone(), role)
        };
        let by_name = mesh.boundaries.iter().enumerate().map(role).collect();
        let (revolved_away, sections) = Default::default();
        Self { by_name, is_of_file: !given.is_empty(), revolved_away, has_other_sides: false, sections, body: None }
    }

    /// Follows the mesh as it becomes this `sector`.
    pub fn revolve(&mut self, sector: &Mesh) {
        let is_left = |name: &str| sector.boundaries.iter().any(|boundary| boundary.name == name);
        self.revolved_away = self.by_name.keys().filter(|name| !is_left(name)).cloned().collect();
        let of_sides = self.by_name.insert(Sector::SIDES.to_owned(), Role::Symmetry);
        self.has_other_sides = is_left(Mesh::OTHER_SIDES) && !self.by_name.contains_key(Mesh::OTHER_SIDES);
        self.by_name.entry(Mesh::OTHER_SIDES.to_owned()).or_insert(of_sides.unwrap_or(Role::Unknown));
    }

    pub fn role(&self, name: &str) -> Role {
        self.by_name.get(name).copied().unwrap_or(Role::Unknown)
    }

    /// The role that the name of a file's boundary suggests.
    pub fn suggested(&self, name: &str) -> Option<Role> {
        let name = name.to_lowercase().replace(['_', '-', ' '], "");
        let hint = HINTS.iter().find(|(part, _)| name.contains(part));
        hint.filter(|_| self.is_of_file && !name.contains("wall")).map(|&(_, role)| role)
    }

    pub fn space(&self) -> Space {
        self.body.as_ref().map_or(Space::Cells, |&(_, space)| space)
    }

    /// Whether this is the far field around a surface.
    pub fn is_farfield(&self, name: &str) -> bool {
        self.body.is_some() && name == FARFIELD
    }

    pub fn is_revolved_away(&self, name: &str) -> bool {
        self.revolved_away.iter().any(|gone| gone == name)
    }

    /// The names of the tables that may cover a boundary, in order. The file's `sides` is not the sector's if it had
    /// other faces too.
    pub fn table_names<'a>(&self, name: &'a str) -> Vec<&'a str> {
        match name {
            Sector::SIDES if self.has_other_sides => Vec::new(),
            Mesh::OTHER_SIDES if self.has_other_sides => vec![name, Sector::SIDES],
            _ => vec![name],
        }
    }
}

/// Whether this is the front and back of a 2D mesh. The name alone does not tell, since a 3D mesh may call ordinary
/// walls `sides`.
fn is_2d(mesh: &Mesh, boundary: &Boundary) -> bool {
    let faces = &mesh.faces[boundary.faces.clone()];
    faces.len() == 2 * mesh.cells.len() && faces.iter().all(|face| face.normal.cross(&faces[0].normal).norm() < 1e-6)
}
