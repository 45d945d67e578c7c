//! The synthetic equations: finite volumes, solved by Newton's method with pseudo-time steps.
//!
//! Each Newton step is solved by GMRES on differences of the second-order residual, preconditioned by aggregation
//! multigrid on the first-order Jacobian. All sums and sweeps are over fixed runs of cells, whatever the threads and
//! ranks.

mod boundary;
mod jacobian;
mod krylov;
mod linearised;
mod link;
mod multigrid;
mod newton;
mod pace;
mod region;
mod residual;
mod stencils;
mod variables;

pub(crate) use link::Diffusion;
pub(crate) use newton::solve;
pub(crate) use residual::Residual;
pub(crate) use variables::{Local, Six, as_flux, as_state, from_flux, from_state};

use crate::{gas::Coefficients, parallel::Patch, stability::Reconstruction, wall::face_conditions};
use link::Link;
use newton::Convergence;
use rarefy_mesh::{Beyond, Side, Vector};
use rarefy_problem::{Condition, Dig, Flux, Problem, State};
use stencils::Stencils;
use variables::T_TRA;

/// The cells in one piece of parallel work. A rank has whole runs.
pub(crate) const RUN: usize = 1024;

/// The end of a solve.
#[derive(Clone, Debug)]
pub struct Solved {
    pub states: Vec<State>,
    /// F + D of each boundary face.
    pub boundary_fluxes: Vec<Flux>,
    /// Krylov iterations.
    pub iterations: u64,
    pub residual: f64,
    /// The cells in which a solve that fell short is stuck. Their particles are left alone.
    pub stuck: Vec<usize>,
    /// The solution is good enough, everywhere or in all but a hundredth of the cells.
    pub accepted: bool,
}

/// The discrete equations of a problem.
pub struct Equations<'a> {
    pub(crate) patch: Patch<'a>,
    pub(crate) gas: Coefficients,
    conditions: Vec<Condition>,
    stencils: Stencils,
}

pub(crate) enum FaceKind<'a> {
    Inner { right: usize, link: Link },
    Mirror { link: Link },
    Kinetic { condition: &'a Condition, to_face: Vector },
    SelfJoining,
}

impl FaceKind<'_> {
    #[inline(always)]
    pub fn right(&self) -> Option<usize> {
        if let Self::Inner { right, .. } = self { Some(*right) } else { None }
    }
}

impl<'a> Equations<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::on(Patch::whole(problem))
    }

    pub(crate) fn on(patch: Patch<'a>) -> Self {
        let (gas, conditions) = (Coefficients::new(&patch.problem.gas), face_conditions(&patch.problem));
        Self { gas, conditions, stencils: Stencils::new(patch.numbers.len()), patch }
    }

    /// Solves for the cells of `input.solved`, starting from `guess`, with the frozen flux `closure` at each face.
    pub fn solve(&self, dig: &Dig, input: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        let mut residual = Residual::new(self, input, &|face, _, _, _| from_flux(&closure[face]));
        let Convergence { iterations, residual: norm, stuck, accepted } =
            solve(dig, &mut residual, |cell| Some(from_state(&guess[cell])));
        let held =
            |face: usize| as_flux(&self.at_face(face, input, |kind, l, r| self.flux(face, kind, l, r))) + closure[face];
        let flux = |face: usize| residual.boundary_flux(face).unwrap_or_else(|| held(face));
        let boundary_fluxes = (0..self.patch.face_numbers.len()).map(flux).collect();
        let states = residual.states.iter().map(as_state).collect();
        Solved { states, boundary_fluxes, iterations, residual: norm, stuck, accepted }
    }

    /// A `flux` of one face, between cells as they were sampled.
    pub(crate) fn at_face(
        &self,
        face: usize,
        input: &Reconstruction,
        flux: impl Fn(&FaceKind, &Local, &Local) -> Six,
    ) -> Six {
        let (owner, kind) = (self.patch.mesh().faces[face].owner as usize, self.face_kind(face));
        let [left, right] = [owner, kind.right().unwrap_or(owner)]
            .map(|cell| self.local(cell, |cell| from_state(&input.moments[cell].state)));
        flux(&kind, &left, &right)
    }

    /// A cell's state, gradient and viscosity.
    #[inline(always)]
    pub(crate) fn local(&self, cell: usize, state_of: impl Fn(usize) -> Six) -> Local {
        let state = state_of(cell);
        let gradient = self.stencils.gradient(&self.patch.problem, cell, &state, state_of);
        Local { state, gradient, viscosity: self.gas.viscosity(state[T_TRA]) }
    }

    #[inline(always)]
    pub(crate) fn face_kind(&self, face: usize) -> FaceKind<'_> {
        let owner = self.patch.mesh().faces[face].owner as usize;
        self.side_kind(owner, &self.patch.mesh().side(owner, face))
    }

    /// With `cell` on the left.
    #[inline(always)]
    fn side_kind(&self, cell: usize, side: &Side) -> FaceKind<'_> {
        let cells = &self.patch.mesh().cells;
        let (normal, to_face) = (side.normal, side.centre - cells[cell].centre);
        match side.beyond {
            Beyond::Cell { cell: right, .. } if right == cell => FaceKind::SelfJoining,
            Beyond::Cell { cell: right, shift } => FaceKind::Inner {
                right,
                link: Link::new(normal, to_face, cells[right].centre - shift - cells[cell].centre),
            },
            Beyond::Boundary(_) => match &self.conditions[side.face] {
                Condition::Specular => {
                    FaceKind::Mirror { link: Link::new(normal, to_face, normal * (2.0 * to_face.dot(&normal))) }
                }
                condition => FaceKind::Kinetic { condition, to_face },
            },
        }
    }

    /// F, along the face's normal.
    #[inline(always)]
    pub(crate) fn flux(&self, face: usize, kind: &FaceKind, left: &Local, right: &Local) -> Six {
        match kind {
            FaceKind::Inner { link, .. } => link.flux(&self.gas, left, right),
            FaceKind::Mirror { link } => link.mirror_flux(&self.gas, left),
            FaceKind::Kinetic { condition, to_face } => {
                boundary::flux(&self.gas, condition, left, to_face, &self.patch.mesh().faces[face].normal)
            }
            FaceKind::SelfJoining => Six::zeros(),
        }
    }

    /// The energy that a cell's rotation gains in unit time, per unit of T_t − T_r.
    #[inline(always)]
    fn exchange_rate(&self, cell: usize, local: &Local) -> f64 {
        let rate = self.gas.rotational_relaxation * local.pressure() / local.viscosity;
        self.patch.mesh().cells[cell].volume * local.state[variables::DENSITY] * self.gas.heat_capacity_rot * rate
    }
}
