//! The mesh and its connectivity.

use crate::{Ragged, Sector, Vector};
use nalgebra::Rotation3;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A mesh of polyhedral cells, numbered along a space-filling curve.
///
/// Boundary faces come first, grouped by boundary, so that a face number also indexes per-boundary-face data.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mesh {
    pub nodes: Vec<Vector>,
    pub cells: Vec<Cell>,
    pub faces: Vec<Face>,
    pub boundaries: Vec<Boundary>,
    /// The nodes of each face, anticlockwise about its normal.
    pub face_nodes: Ragged<u32>,
    /// The faces of each cell.
    pub cell_faces: Ragged<u32>,
    /// Set if the mesh is a wedge that stands for a whole axisymmetric domain.
    pub sector: Option<Sector>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// The centroid.
    pub centre: Vector,
    pub volume: f64,
    /// The cell's place in the file or generator that it came from.
    pub source_index: u32,
    /// The cell is convex and its faces lie in distinct planes, so the planes alone tell where a ray leaves it.
    pub plane_bounded: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Face {
    pub owner: u32,
    pub across: Across,
    /// The centroid.
    pub centre: Vector,
    /// The unit normal, out of the owner.
    pub normal: Vector,
    /// The length of the area vector.
    pub area: f64,
}

/// What lies on the other side of a face from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Across {
    Cell(u32),
    /// An index into [`Mesh::boundaries`].
    Boundary(u32),
    /// The matching face at the other end of a periodic direction. In a translated pair its normal is exactly the
    /// opposite. In a rotated pair it is not, and the two faces' first nodes are images of each other.
    Periodic(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Boundary {
    pub name: String,
    pub faces: Range<usize>,
}

/// A face as one of its cells sees it.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub face: usize,
    pub centre: Vector,
    /// The unit normal, out of the cell.
    pub normal: Vector,
    pub area: f64,
    pub beyond: Beyond,
}

/// What lies beyond a side of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    /// A point that crosses is moved by `shift`, which is zero except at a periodic face. At a rotated pair it is
    /// also turned about the face's centre.
    Cell { cell: usize, shift: Vector },
    /// An index into [`Mesh::boundaries`].
    Boundary(usize),
}

impl Mesh {
    /// Faces `0..boundary_face_count()` are the boundary faces.
    pub fn boundary_face_count(&self) -> usize {
        self.boundaries.last().map_or(0, |boundary| boundary.faces.end)
    }

    pub fn volume(&self) -> f64 {
        self.cells.iter().map(|cell| cell.volume).sum()
    }

    /// The sides of a cell, in the order of [`Mesh::cell_faces`].
    #[inline]
    pub fn sides(&self, cell: usize) -> impl Iterator<Item = Side> + '_ {
        self.cell_faces[cell].iter().map(move |&face| self.side(cell, face as usize))
    }

    /// One face of `cell`, seen from that cell.
    #[inline]
    pub fn side(&self, cell: usize, face: usize) -> Side {
        let Face { owner, across, centre, normal, area } = self.faces[face];
        let neighbour = |cell: u32, shift: Vector| Beyond::Cell { cell: cell as usize, shift };
        let (normal, beyond) = match across {
            Across::Cell(other) if owner as usize == cell => (normal, neighbour(other, Vector::zeros())),
            Across::Cell(_) => (-normal, neighbour(owner, Vector::zeros())),
            Across::Boundary(boundary) => (normal, Beyond::Boundary(boundary as usize)),
            Across::Periodic(partner) => {
                let partner = &self.faces[partner as usize];
                (normal, neighbour(partner.owner, partner.centre - centre))
            }
        };
        Side { face, centre, normal, area, beyond }
    }

    /// The cells that share a face with `cell`, once for each face.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        self.cell_faces[cell].iter().filter_map(move |&face| match self.faces[face as usize] {
            Face { owner, across: Across::Cell(other), .. } => {
                Some(if owner as usize == cell { other } else { owner } as usize)
            }
            Face { across: Across::Periodic(partner), .. } => Some(self.faces[partner as usize].owner as usize),
            Face { across: Across::Boundary(_), .. } => None,
        })
    }

    /// The surface of a face: the triangle itself, or a fan about the mean of its nodes.
    /// Each triangle is anticlockwise about the face's normal.
    #[inline]
    pub fn triangles(&self, face: usize) -> impl Iterator<Item = [Vector; 3]> + '_ {
        fan(&self.nodes, &self.face_nodes[face])
    }

    /// The triangles that bound a cell, anticlockwise seen from outside.
    pub(crate) fn surface(&self, cell: usize) -> impl Iterator<Item = [Vector; 3]> + '_ {
        self.cell_faces[cell].iter().flat_map(move |&face| self.outward_triangles(cell, face as usize))
    }

    /// The triangles of one face of `cell`, anticlockwise seen from outside that cell.
    #[inline]
    pub(crate) fn outward_triangles(&self, cell: usize, face: usize) -> impl Iterator<Item = [Vector; 3]> + '_ {
        let owned = self.faces[face].owner as usize == cell;
        self.triangles(face).map(move |[a, b, c]| if owned { [a, b, c] } else { [b, a, c] })
    }

    pub(crate) fn face_points(&self, face: usize) -> impl Iterator<Item = Vector> + '_ {
        self.face_nodes[face].iter().map(|&node| self.nodes[node as usize])
    }

    /// The corners of a cell, each once unless they are very many.
    pub(crate) fn corners_of(&self, cell: usize) -> Vec<Vector> {
        let (mut last_seen, mut corners) = ([u32::MAX; 64], Vec::with_capacity(16));
        for &node in self.cell_faces[cell].iter().flat_map(|&face| &self.face_nodes[face as usize]) {
            if std::mem::replace(&mut last_seen[node as usize % 64], node) != node {
                corners.push(self.nodes[node as usize]);
            }
        }
        corners
    }

    /// The corners of a cell, once for each face that they lie on.
    pub(crate) fn cell_points(&self, cell: usize) -> impl Iterator<Item = Vector> + '_ {
        self.cell_faces[cell].iter().flat_map(|&face| self.face_points(face as usize))
    }
}

#[doc(hidden)]
impl Mesh {
    /// The other face of the rotated periodic pair that `face` belongs to.
    #[inline]
    pub fn rotated_partner(&self, face: usize) -> Option<usize> {
        let Across::Periodic(partner) = self.faces[face].across else { return None };
        Some(partner as usize).filter(|&partner| self.faces[partner].normal != -self.faces[face].normal)
    }

    #[inline]
    pub fn is_rotated(&self, face: usize) -> bool {
        self.rotated_partner(face).is_some()
    }

    /// The rotation R of a vector that goes out through a face of a rotated pair. A point x goes to
    /// x_partner + R(x − x_face).
    #[inline]
    pub fn turn(&self, face: usize) -> Option<Rotation3<f64>> {
        let frame_of = |face: usize, sign: f64| {
            let Face { centre, normal, .. } = self.faces[face];
            frame(&(sign * normal), &(self.nodes[self.face_nodes[face][0] as usize] - centre))
        };
        self.rotated_partner(face).map(|partner| frame_of(partner, -1.0) * frame_of(face, 1.0).inverse())
    }

    /// Whether this is a sector whose sides are a rotated pair.
    pub fn has_swirl(&self) -> bool {
        self.sector.is_some() && (0..self.faces.len()).any(|face| self.is_rotated(face))
    }

    /// The offset from a cell's centre to that of the cell beyond one of its sides, or of its periodic image. It is zero
    /// at a boundary.
    #[inline]
    pub fn span(&self, cell: usize, side: &Side) -> Vector {
        let Beyond::Cell { cell: other, shift } = side.beyond else { return Vector::zeros() };
        let shifted = self.cells[other].centre - shift;
        let image = self.turn(side.face).map_or(shifted, |turn| side.centre + turn.inverse() * (shifted - side.centre));
        image - self.cells[cell].centre
    }

    /// A vector of the cell behind a [`Term::mirror`](crate::Term::mirror), as the stencil's own cell sees it: turned
    /// back through a rotated pair, or else reflected in the face.
    #[inline]
    pub fn image(&self, face: usize, vector: &Vector) -> Vector {
        let normal = self.faces[face].normal;
        self.turn(face).map_or_else(|| vector - normal * (2.0 * vector.dot(&normal)), |turn| turn.inverse() * vector)
    }
}

/// The rotation that takes x to the unit `normal`, and y to the part of `arm` that is at right angles to it.
#[inline]
pub(crate) fn frame(normal: &Vector, arm: &Vector) -> Rotation3<f64> {
    let third = normal.cross(arm).normalize();
    Rotation3::from_basis_unchecked(&[*normal, third.cross(normal), third])
}

/// The triangles of a polygon, as [`Mesh::triangles`] defines them.
#[inline]
pub(crate) fn fan<'a>(points: &'a [Vector], polygon: &'a [u32]) -> impl Iterator<Item = [Vector; 3]> + 'a {
    let corner = move |k: usize| points[polygon[k] as usize];
    let (apex, count) = match polygon.len() {
        3 => (corner(2), 1),
        n => ((0..n).map(corner).sum::<Vector>() / n as f64, n),
    };
    (0..count).map(move |k| [corner(k), corner(if k + 1 == polygon.len() { 0 } else { k + 1 }), apex])
}

/// The directed edges of a polygon.
pub(crate) fn edges(polygon: &[u32]) -> impl Iterator<Item = (u32, u32)> + '_ {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}
