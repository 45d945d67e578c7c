//! The synthetic equations: finite volumes, solved by Newton's method with pseudo-time steps.
//!
//! Each Newton step is solved by GMRES on differences of the second-order residual, preconditioned by aggregation
//! multigrid on the first-order Jacobian. All sums and sweeps are over fixed runs of cells, whatever the threads.

mod boundary;
mod jacobian;
mod krylov;
mod link;
mod multigrid;
mod newton;
mod pace;
mod region;
mod residual;
mod variables;

pub(crate) use link::Diffusion;
pub(crate) use variables::{Local, Six, as_flux, from_flux, from_state};

use crate::{gas::Coefficients, stability::Reconstruction, wall::face_conditions};
use link::Link;
use rarefy_mesh::{Beyond, GradientStencils, Side, Vector};
use rarefy_problem::{Condition, Dig, Flux, Problem, State};
use region::Region;
use residual::{Residual, root_mean_square};
use std::sync::OnceLock;
use variables::{Gradient, T_TRA, as_state, reflected};

/// The cells or faces in one piece of parallel work.
const RUN: usize = 1024;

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
    pub(crate) problem: &'a Problem,
    pub(crate) gas: Coefficients,
    /// The particles' time step in each cell.
    pub(crate) time_steps: Vec<f64>,
    conditions: Vec<&'a Condition>,
    /// Built on first use: a rarefied run never needs them.
    stencils: OnceLock<GradientStencils>,
}

pub(crate) enum FaceKind<'a> {
    Inner { right: usize, link: Link },
    Mirror { link: Link },
    Kinetic { condition: &'a Condition, to_face: Vector },
    SelfJoining,
}

impl<'a> Equations<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            gas: Coefficients::new(&problem.gas),
            time_steps: vec![problem.time.step; problem.mesh.cells.len()],
            conditions: face_conditions(problem),
            stencils: OnceLock::new(),
        }
    }

    /// Solves for the cells of `input.solved`, starting from `guess`, with the frozen flux `closure` at each face.
    pub fn solve(&self, dig: &Dig, input: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        let sampled: Vec<Six> = input.moments.iter().map(|moments| from_state(&moments.state)).collect();
        let region = Region::new(&self.problem.mesh, &input.solved);
        let mut residual = Residual::new(self, &region, &sampled, closure);
        let start: Vec<Six> = region.solved().iter().map(|&cell| sampled[cell]).collect();
        let good_enough = dig.tolerance.max(0.01 * root_mean_square(&residual.at(&start)));
        let mut states: Vec<Six> = region.solved().iter().map(|&cell| from_state(&guess[cell])).collect();
        let mass = (self.problem.is_closed() && states.len() == sampled.len()).then(|| self.mass(&sampled));
        let (iterations, norm) = newton::iterate(dig, good_enough, &mut residual, &mut states, mass);
        let mut stuck = Vec::new();
        if norm > good_enough {
            let residuals = region.solved().iter().zip(residual.at(&states));
            stuck.extend(
                residuals.filter(|&(_, residual)| root_mean_square(&[residual]) > good_enough).map(|(cell, _)| cell),
            );
        }
        let state_of = |cell: usize| as_state(states.get(region.place(cell)).unwrap_or(&sampled[cell]));
        Solved {
            boundary_fluxes: residual.boundary_fluxes(&states, closure),
            states: (0..sampled.len()).map(state_of).collect(),
            iterations,
            residual: norm,
            accepted: norm.is_finite() && 100 * stuck.len() <= states.len(),
            stuck,
        }
    }

    fn mass(&self, states: &[Six]) -> f64 {
        self.problem.mesh.cells.iter().zip(states).map(|(cell, state)| cell.volume * state[variables::DENSITY]).sum()
    }

    /// A cell's state, gradient and viscosity.
    #[inline(always)]
    pub(crate) fn local<'s>(&self, cell: usize, state_of: impl Fn(usize) -> &'s Six) -> Local {
        let Problem { mesh, conditions, .. } = self.problem;
        let is_mirror = |boundary: usize| conditions[boundary] == Condition::Specular;
        let (state, mut gradient) = (state_of(cell), Gradient::default());
        for term in self.stencils.get_or_init(|| GradientStencils::new(mesh, is_mirror)).of(cell) {
            let other = state_of(term.cell as usize);
            let other = term.mirror.map_or(*other, |face| reflected(other, &mesh.faces[face as usize].normal));
            gradient.add(&(other - state), &term.weight);
        }
        Local { state: *state, gradient, viscosity: self.gas.viscosity(state[T_TRA]) }
    }

    #[inline(always)]
    pub(crate) fn face_kind(&self, face: usize) -> FaceKind<'a> {
        let owner = self.problem.mesh.faces[face].owner as usize;
        self.side_kind(owner, &self.problem.mesh.side(owner, face))
    }

    /// With `cell` on the left.
    #[inline(always)]
    fn side_kind(&self, cell: usize, side: &Side) -> FaceKind<'a> {
        let cells = &self.problem.mesh.cells;
        let (normal, to_face) = (side.normal, side.centre - cells[cell].centre);
        match side.beyond {
            Beyond::Cell { cell: right, .. } if right == cell => FaceKind::SelfJoining,
            Beyond::Cell { cell: right, shift } => FaceKind::Inner {
                right,
                link: Link::new(normal, to_face, cells[right].centre - shift - cells[cell].centre),
            },
            Beyond::Boundary(_) => match self.conditions[side.face] {
                Condition::Specular => {
                    FaceKind::Mirror { link: Link::new(normal, to_face, normal * (2.0 * to_face.dot(&normal))) }
                }
                condition => FaceKind::Kinetic { condition, to_face },
            },
        }
    }

    /// F, along the face's normal.
    #[inline(always)]
    pub(crate) fn flux<'l>(&self, face: usize, local_of: impl Fn(usize) -> &'l Local) -> Six {
        let rarefy_mesh::Face { owner, normal, .. } = &self.problem.mesh.faces[face];
        let left = local_of(*owner as usize);
        match self.face_kind(face) {
            FaceKind::Inner { right, link } => link.flux(&self.gas, left, local_of(right)),
            FaceKind::Mirror { link } => link.mirror_flux(&self.gas, left),
            FaceKind::Kinetic { condition, to_face } => boundary::flux(&self.gas, condition, left, &to_face, normal),
            FaceKind::SelfJoining => Six::zeros(),
        }
    }

    /// The energy that a cell's rotation gains in unit time, per unit of T_t − T_r.
    fn exchange_rate(&self, cell: usize, local: &Local) -> f64 {
        let rate = self.gas.rotational_relaxation * local.pressure() / local.viscosity;
        self.problem.mesh.cells[cell].volume * local.state[variables::DENSITY] * self.gas.heat_capacity_rot * rate
    }
}
