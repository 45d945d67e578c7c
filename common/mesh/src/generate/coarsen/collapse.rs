//! Moving nodes onto their neighbours, as long as the boundaries keep their shape and the cells stay sound.

use crate::builder::winding::{has_repeats, without_collapsed_edges};
use crate::geometry::cone_volume;
use crate::mesh::{edges, fan};
use crate::{Across, Mesh, Ragged, Vector};

/// The most that an edge grows. Two edges of a line may become one, and three of about equal length may not.
const MOST_STRETCH: f64 = 2.5;
/// The greatest sine between a node's move and a boundary face at it, which keeps the boundaries' edges and corners.
const STEEPEST_MOVE: f64 = 0.25;
/// A cell that is left keeps at least this share of its volume.
const LEAST_VOLUME: f64 = 0.5;

pub(super) struct Collapses<'a> {
    mesh: &'a Mesh,
    node_faces: &'a Ragged<u32>,
    /// The node at which each one is now.
    places: Vec<u32>,
    /// The nodes at one place form a ring, through this list.
    next_in_place: Vec<u32>,
    faces: Ragged<u32>,
}

impl<'a> Collapses<'a> {
    pub fn new(mesh: &'a Mesh, node_faces: &'a Ragged<u32>) -> Self {
        let places: Vec<u32> = (0..mesh.nodes.len() as u32).collect();
        Self { mesh, node_faces, next_in_place: places.clone(), places, faces: Ragged::default() }
    }

    /// Moves the first node of each of the `edges` onto the second, unless that breaks a limit. Returns whether it did.
    pub fn attempt(&mut self, edges: impl Iterator<Item = [u32; 2]>) -> bool {
        let placed = edges.map(|edge| edge.map(|node| self.places[node as usize]));
        let mut moves: Vec<[u32; 2]> = placed.filter(|[from, to]| from != to).collect();
        moves.sort_unstable();
        moves.dedup();
        let is_moved = |node: u32| moves.binary_search_by_key(&node, |[from, _]| *from).is_ok();
        if moves.windows(2).any(|pair| pair[0][0] == pair[1][0]) || moves.iter().any(|&[_, to]| is_moved(to)) {
            return false;
        }
        let moved: Vec<(u32, [u32; 2])> =
            moves.iter().flat_map(|&step| self.nodes_at(step[0]).map(move |node| (node, step))).collect();
        moved.iter().for_each(|&(node, [_, to])| self.places[node as usize] = to);
        let nodes = || moved.iter().map(|&(node, _)| node);
        let is_allowed = nodes().all(|node| self.allows_place(node)) && self.keeps_cells(nodes());
        if is_allowed {
            moves.iter().for_each(|&[from, to]| self.next_in_place.swap(from as usize, to as usize));
        } else {
            moved.iter().for_each(|&(node, [from, _])| self.places[node as usize] = from);
        }
        is_allowed
    }

    /// What is left of a face.
    pub fn polygon(&self, face: usize) -> impl Iterator<Item = u32> {
        without_collapsed_edges(self.mesh.face_nodes[face].iter().map(|&node| self.places[node as usize]))
    }

    /// Lists the `faces` that are left of a cell, anticlockwise from outside. With two or fewer the cell is gone.
    pub fn outward_faces(&self, cell: usize, faces: &mut Ragged<u32>) {
        let mut polygon = Vec::new();
        faces.clear();
        for face in self.mesh.cell_faces[cell].iter().map(|&face| face as usize) {
            polygon.clear();
            polygon.extend(self.polygon(face));
            if self.mesh.faces[face].owner as usize != cell {
                polygon.reverse();
            }
            if polygon.len() >= 3 {
                faces.push(polygon.iter().copied());
            }
        }
    }

    fn nodes_at(&self, place: u32) -> impl Iterator<Item = u32> {
        let next = move |&node: &u32| Some(self.next_in_place[node as usize]).filter(|&next| next != place);
        std::iter::successors(Some(place), next)
    }

    /// Whether a node's edges are short enough, and it is still on its boundaries.
    fn allows_place(&self, node: u32) -> bool {
        let (mesh, place) = (self.mesh, self.places[node as usize]);
        let span = |from: u32, to: u32| mesh.nodes[to as usize] - mesh.nodes[from as usize];
        let is_short = |(a, b): (u32, u32)| {
            let now = span(self.places[a as usize], self.places[b as usize]);
            now.norm_squared() <= MOST_STRETCH * MOST_STRETCH * span(a, b).norm_squared()
        };
        let faces_at = |node: u32| self.node_faces[node as usize].iter().map(|&face| face as usize);
        faces_at(node).all(|face| {
            let (geometry, shift) = (&mesh.faces[face], span(node, place));
            let stays_on_boundary = || {
                geometry.normal.dot(&shift).abs() <= STEEPEST_MOVE * shift.norm()
                    && faces_at(place).any(|other| mesh.faces[other].across == geometry.across)
            };
            edges(&mesh.face_nodes[face]).filter(|&(a, b)| a == node || b == node).all(is_short)
                && (face >= mesh.boundary_face_count() || stays_on_boundary())
        })
    }

    /// Whether each cell at these `nodes` is gone or sound.
    fn keeps_cells(&mut self, nodes: impl Iterator<Item = u32>) -> bool {
        let faces = nodes.flat_map(|node| &self.node_faces[node as usize]).map(|&face| &self.mesh.faces[face as usize]);
        let mut cells: Vec<u32> = Vec::new();
        for face in faces {
            cells.extend([face.owner, if let Across::Cell(other) = face.across { other } else { face.owner }]);
        }
        cells.sort_unstable();
        cells.dedup();
        let mut faces = std::mem::take(&mut self.faces);
        let are_kept = cells.into_iter().all(|cell| {
            self.outward_faces(cell as usize, &mut faces);
            !faces.iter().any(has_repeats) && (faces.len() <= 2 || self.is_sound(cell as usize, &faces))
        });
        self.faces = faces;
        are_kept
    }

    /// Whether all its `faces` look away from a cell's middle, and it is no sliver.
    fn is_sound(&self, cell: usize, faces: &Ragged<u32>) -> bool {
        let (points, corners) = (&self.mesh.nodes, || faces.iter().flatten());
        let middle = corners().map(|&node| points[node as usize]).sum::<Vector>() / corners().count() as f64;
        let cones = faces.iter().flat_map(|face| fan(points, face)).map(|base| cone_volume(&middle, &base));
        let volume: Option<f64> = cones.map(|cone| (cone > 0.0).then_some(cone)).sum();
        faces.len() > 3 && volume.is_some_and(|volume| volume >= LEAST_VOLUME * self.mesh.cells[cell].volume)
    }
}
