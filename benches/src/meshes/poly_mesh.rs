//! A mesh whose boundaries are all walls, as OpenFOAM's polyMesh.

use super::joined;
use rarefy_mesh::{Across, Mesh};

/// The cells keep Rarefy's numbering along a space-filling curve.
pub struct PolyMesh<'a> {
    mesh: &'a Mesh,
    /// The inner faces by owner and then by neighbour, then the boundary faces.
    faces: Vec<PolyFace>,
}

struct PolyFace {
    /// The lower-numbered cell.
    owner: u32,
    neighbour: Option<u32>,
    /// Anticlockwise seen from outside the owner.
    nodes: Vec<u32>,
}

impl PolyFace {
    fn new(mesh: &Mesh, face: usize) -> Self {
        let (owner, nodes) = (mesh.faces[face].owner, mesh.face_nodes[face].to_vec());
        match mesh.faces[face].across {
            Across::Cell(other) if other < owner => {
                Self { owner: other, neighbour: Some(owner), nodes: nodes.into_iter().rev().collect() }
            }
            Across::Cell(other) => Self { owner, neighbour: Some(other), nodes },
            Across::Boundary(_) | Across::Periodic(_) => Self { owner, neighbour: None, nodes },
        }
    }
}

impl<'a> PolyMesh<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let face = |face| PolyFace::new(mesh, face);
        let mut faces: Vec<PolyFace> = (mesh.boundary_face_count()..mesh.faces.len()).map(face).collect();
        faces.sort_by_key(|face| (face.owner, face.neighbour));
        faces.extend((0..mesh.boundary_face_count()).map(face));
        Self { mesh, faces }
    }

    /// The name, class and body of each file.
    pub fn files(&self) -> [(&'static str, &'static str, String); 5] {
        let faces = || self.faces.iter();
        [
            ("points", "vectorField", list(self.mesh.nodes.iter().map(|node| format!("({})", joined(node, " "))))),
            (
                "faces",
                "faceList",
                list(faces().map(|face| format!("{}({})", face.nodes.len(), joined(&face.nodes, " ")))),
            ),
            ("owner", "labelList", list(faces().map(|face| face.owner.to_string()))),
            ("neighbour", "labelList", list(faces().filter_map(|face| Some(face.neighbour?.to_string())))),
            ("boundary", "polyBoundaryMesh", list(self.patches())),
        ]
    }

    fn patches(&self) -> impl Iterator<Item = String> {
        let inner_faces = self.faces.len() - self.mesh.boundary_face_count();
        self.mesh.boundaries.iter().map(move |boundary| {
            let (count, start) = (boundary.faces.len(), inner_faces + boundary.faces.start);
            format!("{} {{ type wall; nFaces {count}; startFace {start}; }}", boundary.name)
        })
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    format!("{}\n(\n{}\n)\n", items.len(), items.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cavity::{Cavity, LID};
    use approx::assert_relative_eq;
    use rarefy_mesh::Vector;

    /// The numbers on each line of a list, whose count must be right.
    fn rows(body: &str) -> Vec<Vec<f64>> {
        let numbers = |line: &str| line.split(['(', ')', ' ', ';']).filter_map(|word| word.parse().ok()).collect();
        let mut rows: Vec<Vec<f64>> = body.lines().map(numbers).collect();
        rows.retain(|row| !row.is_empty());
        assert_eq!(rows.remove(0), [rows.len() as f64]);
        rows
    }

    /// The volume of the cone from the origin to a flat face, which is negative if the face looks at the origin.
    fn cone(points: &[Vec<f64>], face: &[f64]) -> f64 {
        let corners: Vec<_> = face[1..].iter().map(|&node| Vector::from_row_slice(&points[node as usize])).collect();
        corners[1..].windows(2).map(|edge| corners[0].dot(&edge[0].cross(&edge[1])) / 6.0).sum()
    }

    fn mesh(tetrahedral: bool) -> Mesh {
        Cavity { side: 3, tetrahedral, ..Cavity::standard().unwrap() }.mesh().unwrap()
    }

    #[test]
    fn the_faces_in_the_files_enclose_every_cell() {
        for (mesh, cells) in [(mesh(false), 27), (mesh(true), 162)] {
            let [points, faces, owners, neighbours, _] = PolyMesh::new(&mesh).files().map(|(.., body)| rows(&body));
            let mut volumes = vec![0.0; cells];
            for (sides, sign) in [(&owners, 1.0), (&neighbours, -1.0)] {
                sides
                    .iter()
                    .zip(&faces)
                    .for_each(|(cell, face)| volumes[cell[0] as usize] += sign * cone(&points, face));
            }
            volumes.iter().for_each(|volume| assert_relative_eq!(volume * cells as f64, 1.0, max_relative = 1e-12));
            let pairs: Vec<_> = owners.iter().zip(&neighbours).collect();
            assert!(pairs.is_sorted() && pairs.iter().all(|(owner, neighbour)| owner < neighbour));
        }
    }

    #[test]
    fn the_lid_is_the_top_of_the_cavity() {
        let mesh = mesh(true);
        let [points, faces, .., patches] = PolyMesh::new(&mesh).files().map(|(.., body)| body);
        let lid = patches.lines().filter(|line| line.contains("wall")).position(|line| line.starts_with(LID)).unwrap();
        let (points, faces, patch) = (rows(&points), rows(&faces), &rows(&patches)[lid]);
        let (count, start) = (patch[0] as usize, patch[1] as usize);
        assert_eq!(count, 18);
        assert!(faces[start..start + count].iter().flat_map(|face| &face[1..]).all(|&n| points[n as usize][1] == 0.5));
    }
}
