//! The residual of one solve: the fluxes out of each solved cell less its source, scaled to order one.

use super::{
    Equations, FaceKind, RUN,
    multigrid::set_each,
    region::Region,
    variables::{DENSITY, Local, Six, T_ROT, T_TRA, as_flux, from_flux, six, vector_of},
};
use rarefy_mesh::Vector;
use rarefy_problem::Flux;
use rayon::prelude::*;

/// Its lists of states and residuals hold the solved cells, in the order of the region.
pub struct Residual<'a> {
    pub equations: &'a Equations<'a>,
    pub region: &'a Region,
    /// W̄ of every cell of the mesh.
    sampled: &'a [Six],
    /// 1/(A_c ρ̄ c̄^k) for mass, momentum and energy.
    weights: Vec<[f64; 3]>,
    /// V/Δt at a CFL number of one: A_c c̄/2.
    sweep_rates: Vec<f64>,
    /// Σ A D of each cell.
    closure: Vec<Six>,
    /// The solved cells at the last evaluation, then the rim as it was sampled.
    locals: Vec<Local>,
    /// A F of each face.
    flows: Vec<Six>,
}

impl<'a> Residual<'a> {
    pub fn new(equations: &'a Equations<'a>, region: &'a Region, sampled: &'a [Six], closure: &[Flux]) -> Self {
        let scales = |&cell: &usize| {
            let (state, area) = (&sampled[cell], open_area(equations, cell));
            let speed = (vector_of(state).norm_squared() + state[T_TRA]).sqrt();
            let mass = (area * state[DENSITY] * speed).recip();
            ([mass, mass / speed, mass / (speed * speed)], 0.5 * area * speed)
        };
        let (weights, sweep_rates) = region.solved().par_iter().with_min_len(RUN).map(scales).unzip();
        let faces = &equations.problem.mesh.faces;
        let flows: Vec<Six> = region.faces.iter().map(|&face| from_flux(&closure[face]) * faces[face].area).collect();
        let local = |&cell: &usize| equations.local(cell, |cell| &sampled[cell]);
        Self {
            equations,
            region,
            sampled,
            weights,
            sweep_rates,
            closure: region.outlets.iter().map(|outlets| outflow(outlets, &flows)).collect(),
            locals: region.with_rim().par_iter().with_min_len(RUN).map(local).collect(),
            flows,
        }
    }

    /// What turns the six balances of the cell at `place` into its scaled residual.
    #[inline]
    pub fn weights(&self, place: usize) -> Six {
        let [mass, momentum, energy] = self.weights[place];
        six(mass, &Vector::repeat(momentum), energy, energy)
    }

    /// V/Δt of a pseudo-time step.
    #[inline]
    pub fn inertia(&self, place: usize, cfl: f64) -> f64 {
        self.sweep_rates[place] / cfl
    }

    /// A solved cell or a neighbour of one, at the last evaluation.
    #[inline(always)]
    pub fn local(&self, cell: usize) -> &Local {
        &self.locals[self.region.place(cell)]
    }

    fn update_locals(&mut self, states: &[Six]) {
        let Self { equations, region, sampled, .. } = *self;
        let state_of = |cell: usize| states.get(region.place(cell)).unwrap_or(&sampled[cell]);
        set_each(&mut self.locals[..states.len()], |place| equations.local(region.solved()[place], state_of));
    }

    /// The scaled residuals.
    pub fn evaluate(&mut self, states: &[Six], residuals: &mut Vec<Six>) {
        self.update_locals(states);
        let Self { equations, region, ref locals, .. } = *self;
        set_each(&mut self.flows, |place| {
            let face = region.faces[place];
            equations.flux(face, |cell| &locals[region.place(cell)]) * equations.problem.mesh.faces[face].area
        });
        residuals.resize(states.len(), Six::zeros());
        set_each(residuals, |place| {
            let (cell, local) = (region.solved()[place], &locals[place]);
            let exchange = equations.exchange_rate(cell, local) * (local.state[T_TRA] - local.state[T_ROT]);
            let balance = outflow(&region.outlets[place], &self.flows) + self.closure[place];
            (balance + six(0.0, &Vector::zeros(), exchange, -exchange)).component_mul(&self.weights(place))
        });
    }

    pub fn at(&mut self, states: &[Six]) -> Vec<Six> {
        let mut residuals = Vec::new();
        self.evaluate(states, &mut residuals);
        residuals
    }

    /// F + D of each boundary face of the mesh.
    pub fn boundary_fluxes(&mut self, states: &[Six], closure: &[Flux]) -> Vec<Flux> {
        self.update_locals(states);
        let flux = |face: usize| {
            let owner = self.equations.problem.mesh.faces[face].owner as usize;
            let held = || self.equations.local(owner, |cell| &self.sampled[cell]);
            let local = self.region.unknown(owner).map_or_else(held, |place| self.locals[place]);
            as_flux(&self.equations.flux(face, |_| &local)) + closure[face]
        };
        (0..self.equations.problem.mesh.boundary_face_count()).map(flux).collect()
    }
}

pub fn root_mean_square(residuals: &[Six]) -> f64 {
    (residuals.iter().map(Six::norm_squared).sum::<f64>() / (6 * residuals.len()).max(1) as f64).sqrt()
}

#[inline(always)]
fn outflow(outlets: &[(u32, f32)], flows: &[Six]) -> Six {
    outlets.iter().fold(Six::zeros(), |sum, &(face, sign)| sum + flows[face as usize] * f64::from(sign))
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
