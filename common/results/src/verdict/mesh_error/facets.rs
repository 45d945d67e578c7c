//! How the faces of the walls meet: the kinks of a curved wall, and edges between different walls.

use rarefy_mesh::{Mesh, Vector};
use rarefy_model::Model;

/// Faces whose normals have a smaller cosine than this meet at a true edge of the body. It is that of 61°.
const SHARP_COSINE: f64 = 0.485;

pub(super) struct Facets<'a> {
    mesh: &'a Mesh,
    /// Each node of each wall face with that face, in ascending order.
    corners: Vec<(u32, usize)>,
}

/// An edge that a face shares with a face of another wall.
pub(super) struct Seam {
    pub other_face: usize,
    /// From one end to the other.
    pub span: Vector,
}

impl<'a> Facets<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mesh = &*model.mesh;
        let faces = model.walls().flat_map(|wall| mesh.boundaries[wall].faces.clone());
        let mut corners: Vec<_> =
            faces.flat_map(|face| mesh.face_nodes[face].iter().map(move |&node| (node, face))).collect();
        corners.sort_unstable();
        Self { mesh, corners }
    }

    /// The wall faces that share a node with this one.
    fn around(&self, face: usize) -> Vec<usize> {
        let at_node = |&node: &u32| {
            let from = self.corners.partition_point(|&(other, _)| other < node);
            self.corners[from..].iter().take_while(move |&&(other, _)| other == node).map(|&(_, face)| face)
        };
        let mut faces: Vec<usize> = self.mesh.face_nodes[face].iter().flat_map(at_node).collect();
        faces.sort_unstable();
        faces.dedup();
        faces.retain(|&other| other != face);
        faces
    }

    /// Those of them that continue the same smooth surface.
    pub fn beside(&self, face: usize) -> Vec<usize> {
        let normal = self.mesh.faces[face].normal;
        let mut faces = self.around(face);
        faces.retain(|&other| self.mesh.faces[other].normal.dot(&normal) > SHARP_COSINE);
        faces
    }

    /// Whether the face touches a sharp edge that juts into the gas. The back of a wall of no thickness is no such edge.
    pub fn is_at_a_ridge(&self, face: usize) -> bool {
        let (mesh, own, around) = (self.mesh, &self.mesh.faces[face], self.around(face));
        let is_back = |&other: &usize| mesh.face_nodes[face].iter().all(|node| mesh.face_nodes[other].contains(node));
        let turns_away = |&other: &usize| {
            let other = &mesh.faces[other];
            other.normal.dot(&own.normal) < SHARP_COSINE && (other.centre - own.centre).dot(&own.normal) > 0.0
        };
        !around.iter().any(is_back) && around.iter().any(turns_away)
    }

    /// The relative error of a face's loads if it stands for a curved wall, which it does if the surface bends on both
    /// sides of it. A chord across the angle θ lies θ²/8 of the radius inside its arc.
    pub fn flatness_error(&self, face: usize) -> f64 {
        let normal = self.mesh.faces[face].normal;
        let turns: Vec<Vector> =
            self.beside(face).iter().map(|&other| self.mesh.faces[other].normal - normal).collect();
        turns.iter().flat_map(|turn| turns.iter().map(move |other| -turn.dot(other) / 8.0)).fold(0.0, f64::max)
    }

    pub fn seams(&self, face: usize) -> Vec<Seam> {
        let (mesh, nodes) = (self.mesh, &self.mesh.face_nodes[face]);
        let seam = |other_face: usize| {
            let mut shared = nodes.iter().filter(|node| mesh.face_nodes[other_face].contains(node));
            let [from, to] = [shared.next()?, shared.next_back()?].map(|&node| mesh.nodes[node as usize]);
            let seam = Seam { other_face, span: to - from };
            (mesh.faces[other_face].across != mesh.faces[face].across).then_some(seam)
        };
        self.around(face).into_iter().filter_map(seam).collect()
    }
}
