//! What lies on the two sides of each face.

use super::gradients::Local;
use nalgebra::Rotation3;
use rarefy_mesh::{Beyond, Mesh, Side, Vector};
use rarefy_model::{FaceCondition, Flux, Model};

/// d_n is at least this fraction of |d|, which bounds the compact gradient on very skewed cells.
const LEAST_ALIGNMENT: f64 = 0.05;

/// A face as the synthetic equations see it, from its owner.
pub enum Link {
    /// An inner, periodic or specular face.
    Pair(Pair),
    /// The second face of a rotated pair, which passes on the flux of the `first`. The limiter acts on Cartesian
    /// components, so a flux of its own would differ, and mass would not be conserved.
    Turned { first: Pair, turn: Rotation3<f64> },
    /// A wall or an open boundary.
    Edge(Edge),
    /// A face that joins a cell to itself by a translation, and carries nothing.
    SelfJoining,
}

/// A face between the cells L and R.
pub struct Pair {
    pub left: usize,
    pub right: Partner,
    pub normal: Vector,
    /// x_face − x_L.
    pub to_face: Vector,
    /// x_R − x_L.
    pub d: Vector,
    /// n·d, kept away from zero.
    pub d_n: f64,
    /// The weight of R in an interpolation to the face.
    pub weight: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Partner {
    Cell(usize),
    /// The cell beyond a rotated pair, which may be L itself, and the rotation that takes its vectors back to L's side.
    Rotated(usize, Rotation3<f64>),
    /// The mirror image of L.
    Mirror,
}

/// A face on a wall or an open boundary.
pub struct Edge {
    pub cell: usize,
    pub normal: Vector,
    /// x_face − x_cell.
    pub to_face: Vector,
    pub condition: FaceCondition,
}

impl Link {
    pub fn new(model: &Model, face: usize) -> Self {
        let mesh = &model.mesh;
        if let Some((partner, turn)) = mesh.rotated_partner(face).zip(mesh.turn(face)) {
            return if face < partner {
                Self::Pair(Pair::rotated(mesh, [face, partner], turn.inverse()))
            } else {
                Self::Turned { first: Pair::rotated(mesh, [partner, face], turn), turn: turn.inverse() }
            };
        }
        let owner = mesh.faces[face].owner as usize;
        let Side { centre, normal, beyond, .. } = mesh.side(owner, face);
        let to_face = centre - mesh.cells[owner].centre;
        let pair = |right, d| Self::Pair(Pair::new(owner, right, normal, to_face, d));

        match beyond {
            Beyond::Cell { cell, .. } if cell == owner => Self::SelfJoining,
            Beyond::Cell { cell, shift } => {
                pair(Partner::Cell(cell), mesh.cells[cell].centre - shift - mesh.cells[owner].centre)
            }
            Beyond::Boundary(boundary) if model.conditions[boundary].is_symmetry() => {
                pair(Partner::Mirror, 2.0 * normal.dot(&to_face) * normal)
            }
            Beyond::Boundary(boundary) => {
                Self::Edge(Edge { cell: owner, normal, to_face, condition: model.condition_at(boundary, face) })
            }
        }
    }
}

impl Pair {
    fn new(left: usize, right: Partner, normal: Vector, to_face: Vector, d: Vector) -> Self {
        let d_n = normal.dot(&d).max(LEAST_ALIGNMENT * d.norm());
        Self { left, right, normal, to_face, d, d_n, weight: (normal.dot(&to_face) / d_n).clamp(0.0, 1.0) }
    }

    fn rotated(mesh: &Mesh, faces: [usize; 2], back: Rotation3<f64>) -> Self {
        let [left, right] = faces.map(|face| mesh.faces[face].owner as usize);
        let side = mesh.side(left, faces[0]);
        let to_face = side.centre - mesh.cells[left].centre;
        Self::new(left, Partner::Rotated(right, back), side.normal, to_face, mesh.span(left, &side))
    }

    /// L and R, given the values of any cell.
    pub fn sides(&self, local: impl Fn(usize) -> Local) -> (Local, Local) {
        let left = local(self.left);
        match self.right {
            Partner::Cell(cell) => (left, local(cell)),
            Partner::Rotated(cell, back) => (left, local(cell).turned(&back)),
            Partner::Mirror => (left, left.mirrored(&self.normal)),
        }
    }
}

/// The flux out through the second face of a rotated pair, from that out through the first.
pub fn passed_on(mut flux: Flux, turn: &Rotation3<f64>) -> Flux {
    flux.momentum = turn * flux.momentum;
    flux * -1.0
}
