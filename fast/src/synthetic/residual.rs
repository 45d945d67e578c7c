//! The residual of one solve: the fluxes out of each solved cell less its source, scaled to order one.

use super::{
    Equations, FaceKind, RUN,
    variables::{Local, Six, T_ROT, T_TRA, as_flux, from_flux, six},
};
use crate::stability::Reconstruction;
use rarefy_mesh::{Across, Vector};
use rarefy_problem::Flux;
use rayon::prelude::*;

pub struct Residual<'a> {
    pub equations: &'a Equations<'a>,
    pub solved: &'a [bool],
    /// 1/(A_c ρ̄ c̄^k) for mass, momentum and energy.
    weights: Vec<[f64; 3]>,
    /// V/Δt at a CFL number of one: A_c c̄/2.
    sweep_rates: Vec<f64>,
    /// Σ A D of each cell.
    closure: Vec<Six>,
    /// The solved cells at the last evaluation, and the others as they were sampled.
    pub locals: Vec<Local>,
    /// A F of each face.
    flows: Vec<Six>,
}

impl<'a> Residual<'a> {
    pub fn new(equations: &'a Equations<'a>, input: &'a Reconstruction, closure: &[Flux], sampled: &[Six]) -> Self {
        let faces = &equations.problem.mesh.faces;
        let cells = (0..input.moments.len()).into_par_iter().with_min_len(RUN);
        let weights = |cell: usize| {
            let state = &input.moments[cell].state;
            let speed = (state.velocity.norm_squared() + state.t_tra).sqrt();
            let mass = (open_area(equations, cell) * state.density * speed).recip();
            ([mass, mass / speed, mass / (speed * speed)], 0.5 / (mass * state.density))
        };
        let (weights, sweep_rates) = cells.clone().map(weights).unzip();
        let closure = |cell| outflow(equations, cell, |face| from_flux(&closure[face]) * faces[face].area);
        Self {
            equations,
            solved: &input.solved,
            weights,
            sweep_rates,
            closure: cells.map(closure).collect(),
            locals: equations.locals(sampled),
            flows: Vec::new(),
        }
    }

    /// What turns a cell's six balances into its scaled residual.
    #[inline]
    pub fn weights(&self, cell: usize) -> Six {
        let [mass, momentum, energy] = self.weights[cell];
        six(mass, &Vector::repeat(momentum), energy, energy)
    }

    /// V/Δt of a cell's pseudo-time step.
    #[inline]
    pub fn inertia(&self, cell: usize, cfl: f64) -> f64 {
        self.sweep_rates[cell] / cfl
    }

    /// The scaled residual of every cell; zero in those that are held.
    pub fn evaluate(&mut self, states: &[Six], residuals: &mut Vec<Six>) {
        let (equations, solved) = (self.equations, self.solved);
        equations.update_locals(states, |cell| solved[cell], &mut self.locals);
        let flow = |(number, face): (usize, &rarefy_mesh::Face)| {
            let needed =
                solved[face.owner as usize] || matches!(face.across, Across::Cell(other) if solved[other as usize]);
            if needed { equations.flux(number, &self.locals) * face.area } else { Six::zeros() }
        };
        equations
            .problem
            .mesh
            .faces
            .par_iter()
            .enumerate()
            .with_min_len(RUN)
            .map(flow)
            .collect_into_vec(&mut self.flows);
        let balance = |(cell, local): (usize, &Local)| {
            if !solved[cell] {
                return Six::zeros();
            }
            let exchange = equations.exchange_rate(cell, local) * (local.state[T_TRA] - local.state[T_ROT]);
            let balance = outflow(equations, cell, |face| self.flows[face]) + self.closure[cell];
            (balance + six(0.0, &Vector::zeros(), exchange, -exchange)).component_mul(&self.weights(cell))
        };
        self.locals.par_iter().enumerate().with_min_len(RUN).map(balance).collect_into_vec(residuals);
    }

    /// The root mean square over the solved cells' equations.
    pub fn norm(&self, residuals: &[Six]) -> f64 {
        let equations = 6 * self.solved.iter().filter(|&&solved| solved).count();
        (residuals.iter().map(Six::norm_squared).sum::<f64>() / equations.max(1) as f64).sqrt()
    }

    pub fn norm_at(&mut self, states: &[Six]) -> f64 {
        let mut residuals = Vec::new();
        self.evaluate(states, &mut residuals);
        self.norm(&residuals)
    }

    /// F + D of each boundary face.
    pub fn boundary_fluxes(&mut self, states: &[Six], closure: &[Flux]) -> Vec<Flux> {
        self.equations.update_locals(states, |cell| self.solved[cell], &mut self.locals);
        let faces = 0..self.equations.problem.mesh.boundary_face_count();
        faces.map(|face| as_flux(&self.equations.flux(face, &self.locals)) + closure[face]).collect()
    }
}

/// The sum over a cell's faces of what flows along each face's normal, counted outwards.
#[inline(always)]
fn outflow(equations: &Equations, cell: usize, flow: impl Fn(usize) -> Six) -> Six {
    let mesh = &equations.problem.mesh;
    let outward = |face: usize| flow(face) * if mesh.faces[face].owner as usize == cell { 1.0 } else { -1.0 };
    mesh.cell_faces[cell].iter().fold(Six::zeros(), |sum, &face| sum + outward(face as usize))
}

/// A_c: the area of a cell's faces, less the specular and self-joining ones if any others are left.
fn open_area(equations: &Equations, cell: usize) -> f64 {
    let (mut open, mut all) = (0.0, 0.0);
    for side in equations.problem.mesh.sides(cell) {
        all += side.area;
        if matches!(equations.side_kind(cell, &side), FaceKind::Inner { .. } | FaceKind::Kinetic { .. }) {
            open += side.area;
        }
    }
    if open > 0.0 { open } else { all }
}
