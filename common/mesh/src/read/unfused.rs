//! Volumes that touch or overlap without sharing nodes, which hides a wall in the gas.
//!
//! An outer face has no gas beyond it. Looking for a cell just beyond each finds such volumes whether or not their
//! faces match.

use super::Role;
use super::draft::shown;
use super::findings::UNNAMED;
use crate::geometry::area_vector;
use crate::mesh::edges;
use crate::{Boundary, Locator, Mesh, Vector};

/// How far beyond a face to look, as a share of its shortest edge.
const DEPTH: f64 = 1e-4;

/// One note for each boundary at fault. The file's coordinates were multiplied by `scale`.
pub(super) fn notes(mesh: &Mesh, roles: &[Role], periodic: &[[String; 2]], scale: f64) -> Vec<String> {
    let paired: std::collections::HashSet<&String> = periodic.iter().flatten().collect();
    // A file that gives a boundary a type means it.
    let mut untyped = mesh.boundaries.iter().zip(roles).filter(|&(_, &role)| role == Role::Unknown).peekable();
    if untyped.peek().is_none() {
        return Vec::new();
    }
    let search = Search { mesh, locator: Locator::new(mesh), pieces: pieces(mesh) };
    let unpaired = untyped.map(|(boundary, _)| boundary).filter(|boundary| !paired.contains(&boundary.name));
    unpaired.filter_map(|boundary| search.note(boundary, scale)).collect()
}

struct Search<'a> {
    mesh: &'a Mesh,
    locator: Locator<'a>,
    pieces: Vec<u32>,
}

impl Search<'_> {
    fn note(&self, boundary: &Boundary, scale: f64) -> Option<String> {
        let covered: Vec<(usize, usize)> =
            boundary.faces.clone().filter_map(|face| Some((face, self.cell_beyond(face)?))).collect();
        let hidden: Vec<_> = covered.iter().filter(|&&(face, cell)| !self.has_nodes_of(cell, face)).collect();
        let parts_pieces =
            |&&(face, cell): &&(usize, usize)| self.pieces[self.mesh.faces[face].owner as usize] != self.pieces[cell];
        // A plate with a name to itself and nodes for each side is a thin wall, as long as the gas can go round it.
        let is_plate = covered.len() == boundary.faces.len() && boundary.name != UNNAMED;
        if is_plate && !hidden.iter().any(parts_pieces) {
            return None;
        }
        let [x, y, z] = rounded(self.mesh.faces[hidden.first()?.0].centre / scale);
        Some(format!(
            "volumes touch or overlap without sharing nodes, so {} of the faces of {} make a hidden wall inside the \
             gas, as at ({x}, {y}, {z}); fuse the volumes (in Gmsh, with `BooleanFragments` or `Coherence`), or cut a \
             body out of the gas with `BooleanDifference`",
            hidden.len(),
            shown(&boundary.name)
        ))
    }

    fn cell_beyond(&self, face: usize) -> Option<usize> {
        let node = |node: u32| self.mesh.nodes[node as usize];
        let lengths = edges(&self.mesh.face_nodes[face]).map(|(from, to)| (node(to) - node(from)).norm());
        let depth = DEPTH * lengths.fold(f64::INFINITY, f64::min);
        // The centroid of a warped face does not lie on it.
        let outwards = |triangle: &[Vector; 3]| area_vector(triangle).dot(&self.mesh.faces[face].normal);
        let triangle = self.mesh.triangles(face).max_by(|a, b| outwards(a).total_cmp(&outwards(b)))?;
        let point = triangle.iter().sum::<Vector>() / 3.0 + depth * area_vector(&triangle).try_normalize(0.0)?;
        self.locator.locate(&point).filter(|&cell| cell != self.mesh.faces[face].owner as usize)
    }

    /// Whether the face is one side of a thin wall whose two sides share their nodes.
    fn has_nodes_of(&self, cell: usize, face: usize) -> bool {
        let nodes = &self.mesh.face_nodes;
        let holds_all = |&other: &u32| nodes[face].iter().all(|node| nodes[other as usize].contains(node));
        self.mesh.cell_faces[cell].iter().any(holds_all)
    }
}

/// For each cell, the first of the cells that the gas can reach from it.
fn pieces(mesh: &Mesh) -> Vec<u32> {
    let (mut pieces, mut open) = (vec![u32::MAX; mesh.cells.len()], Vec::new());
    for first in 0..mesh.cells.len() {
        open.push(first);
        while let Some(cell) = open.pop() {
            if pieces[cell] == u32::MAX {
                pieces[cell] = first as u32;
                open.extend(mesh.neighbours(cell).filter(|&other| pieces[other] == u32::MAX));
            }
        }
    }
    pieces
}

/// To five digits, and without the round-off in a coordinate of zero.
fn rounded(point: Vector) -> [f64; 3] {
    let round = |x: f64| if x.abs() <= 1e-9 * point.amax() { 0.0 } else { format!("{x:.4e}").parse().unwrap_or(x) };
    point.map(round).into()
}
