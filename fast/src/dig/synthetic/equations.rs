//! The discrete equations: each face's flux, and each cell's gradient.

use super::{
    gradients::Stencils,
    link::Link,
    rotated::rotated_flux,
    similar::Similarity,
    system::System,
    variables::{Local, Unknowns, with_pressure},
};
use crate::{dig::stability::Reconstruction, parallel::LocalMesh};
use rarefy_mesh::{Beyond, Side, Vector};
use rarefy_model::{FaceCondition, FaceConditions};

/// The finite-volume discretisation of a system on one rank's local mesh.
pub struct Equations<const N: usize, E> {
    pub local_mesh: LocalMesh,
    pub system: E,
    pub conditions: FaceConditions,
    /// In a real gas, each cell's viscosity over that of the reference gas. Else it is empty.
    pub viscosity_factors: Vec<f64>,
    stencils: Stencils,
    has_swirl: bool,
}

pub enum FaceKind<'a> {
    Inner {
        right: usize,
        link: Link,
    },
    /// A face of a rotated periodic pair. `right` may be the left cell itself.
    Rotated {
        right: usize,
    },
    Mirror {
        link: Link,
    },
    Kinetic {
        condition: &'a FaceCondition,
        to_face: Vector,
    },
    SelfJoining,
}

impl FaceKind<'_> {
    #[inline(always)]
    pub fn right(&self) -> Option<usize> {
        if let Self::Inner { right, .. } | Self::Rotated { right } = self { Some(*right) } else { None }
    }
}

impl<const N: usize, E: System<N>> Equations<N, E> {
    pub fn new(local_mesh: LocalMesh, system: E) -> Self {
        Self {
            system,
            conditions: FaceConditions::new(&local_mesh.model),
            viscosity_factors: Vec::new(),
            stencils: Stencils::new(local_mesh.numbers.len()),
            has_swirl: local_mesh.mesh().has_swirl(),
            local_mesh,
        }
    }

    #[inline(always)]
    pub fn similarity(&self) -> Similarity {
        Similarity { share: self.system.scales().signal_share }
    }

    /// Evaluates `flux` at one face, from the sampled states of its cells.
    pub fn at_face(
        &self,
        face: usize,
        input: &Reconstruction,
        flux: impl Fn(&FaceKind, &Local<N>, &Local<N>) -> Unknowns<N>,
    ) -> Unknowns<N> {
        let (owner, kind) = (self.local_mesh.mesh().faces[face].owner as usize, self.face_kind(face));
        let [left, right] = [owner, kind.right().unwrap_or(owner)]
            .map(|cell| self.local(cell, |cell| self.system.unknowns(&input.moments[cell].state)));
        flux(&kind, &left, &right)
    }

    /// A cell's state, gradient and viscosity.
    #[inline(always)]
    pub fn local(&self, cell: usize, state_of: impl Fn(usize) -> Unknowns<N>) -> Local<N> {
        let state = state_of(cell);
        let gradient = self.stencils.gradient(
            &self.local_mesh.model,
            cell,
            &with_pressure(state),
            #[inline(always)]
            |cell| with_pressure(state_of(cell)),
        );
        Local { state, gradient, viscosity: self.viscosity(cell, &state) }
    }

    #[inline(always)]
    pub fn viscosity(&self, cell: usize, state: &Unknowns<N>) -> f64 {
        self.system.viscosity(state) * self.viscosity_factors.get(cell).unwrap_or(&1.0)
    }

    #[inline(always)]
    pub fn face_kind(&self, face: usize) -> FaceKind<'_> {
        let owner = self.local_mesh.mesh().faces[face].owner as usize;
        self.side_kind(owner, &self.local_mesh.mesh().side(owner, face))
    }

    /// The kind of a face, with `cell` as its left side.
    #[inline(always)]
    pub fn side_kind(&self, cell: usize, side: &Side) -> FaceKind<'_> {
        let cells = &self.local_mesh.mesh().cells;
        let (normal, to_face) = (side.normal, side.centre - cells[cell].centre);
        match side.beyond {
            Beyond::Cell { cell: right, .. } if self.local_mesh.mesh().is_rotated(side.face) => {
                FaceKind::Rotated { right }
            }
            Beyond::Cell { cell: right, .. } if right == cell => FaceKind::SelfJoining,
            Beyond::Cell { cell: right, shift } => FaceKind::Inner {
                right,
                link: Link::new(normal, to_face, cells[right].centre - shift - cells[cell].centre),
            },
            Beyond::Boundary(boundary) if self.local_mesh.model.conditions[boundary].is_symmetry() => {
                FaceKind::Mirror { link: Link::new(normal, to_face, normal * (2.0 * to_face.dot(&normal))) }
            }
            Beyond::Boundary(_) => FaceKind::Kinetic { condition: self.conditions.of(side.face), to_face },
        }
    }

    /// What the `flow` through a face adds to a cell's balances. With swirl the balance along z is that of angular
    /// momentum, over the cell's radius. The sides add nothing to it.
    #[inline(always)]
    pub fn in_balances(&self, cell: usize, face: usize, mut flow: Unknowns<N>) -> Unknowns<N> {
        if self.has_swirl {
            let mesh = self.local_mesh.mesh();
            flow[3] *= if mesh.is_rotated(face) { 0.0 } else { mesh.faces[face].centre.y / mesh.cells[cell].centre.y };
        }
        flow
    }

    /// The flux F along the face's normal.
    #[inline(always)]
    pub fn flux(&self, face: usize, kind: &FaceKind, left: &Local<N>, right: &Local<N>) -> Unknowns<N> {
        match kind {
            FaceKind::Inner { link, .. } => self.system.flux(link, left, right),
            FaceKind::Rotated { .. } => {
                rotated_flux(self.local_mesh.mesh(), face, [left, right], |pair, left, right| {
                    self.system.flux(&pair.link, left, right)
                })
            }
            FaceKind::Mirror { link } => self.system.mirror_flux(link, left),
            FaceKind::Kinetic { condition, to_face } => {
                self.system.boundary_flux(condition, left, to_face, &self.local_mesh.mesh().faces[face].normal)
            }
            FaceKind::SelfJoining => Unknowns::zeros(),
        }
    }
}
