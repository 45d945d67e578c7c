//! The closure D, or higher-order terms: what the particles' stress, heat flux and boundary fluxes add to the
//! Navier–Stokes–Fourier ones. See Luo and Wu (2024), doi:10.1186/s42774-024-00188-y.

use super::{
    stability::Reconstruction,
    synthetic::{Diffusion, FaceKind, GasEquations, Link, Local, System, Variables, rotated_flux},
};
use rarefy_mesh::Vector;
use rarefy_model::{ClosureWeight, Flux, Moments};
use rayon::prelude::*;

/// The frozen flux D of each face, along its normal. `ramp` scales it while the averages are young.
pub fn extract(equations: &GasEquations, input: &Reconstruction, boundary_fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
    let time_steps = vec![equations.local_mesh.model.time.step; input.moments.len()];
    let closure = Closure::new(equations, input, boundary_fluxes, &time_steps, ramp);
    let defect = |face| {
        equations
            .system
            .as_flux(&equations.at_face(face, input, |kind, left, right| closure.at(face, kind, left, right)))
    };
    (0..equations.local_mesh.mesh().faces.len()).into_par_iter().map(defect).collect()
}

pub struct Closure<'a> {
    equations: &'a GasEquations,
    input: &'a Reconstruction,
    boundary_fluxes: &'a [Flux],
    /// For each cell, the factors that remove the finite time step's inflation of σ̄, q̄_t and q̄_r.
    deflations: Vec<[f64; 3]>,
    weights: Vec<ClosureWeight>,
    ramp: f64,
}

impl<'a> Closure<'a> {
    pub fn new(
        equations: &'a GasEquations,
        input: &'a Reconstruction,
        boundary_fluxes: &'a [Flux],
        time_steps: &[f64],
        ramp: f64,
    ) -> Self {
        let gas = &equations.system.gas;
        // The inflation is x coth x, with x = rate Δt/2.
        let deflations = |cell: usize| {
            let state = &input.moments[cell].state;
            let half_step = 0.5 * time_steps[cell] * state.density * state.t_tra / gas.viscosity(state.t_tra);
            let rates = [1.0, 2.5 / gas.conductivity_tra, gas.heat_capacity_rot / gas.conductivity_rot];
            rates.map(|rate| Some(rate * half_step).filter(|&x| x > 0.0).map_or(1.0, |x| x.tanh() / x))
        };
        let deflations = (0..time_steps.len()).into_par_iter().with_min_len(1024).map(deflations).collect();
        let weight = |(moments, &step): (&Moments, &f64)| {
            ClosureWeight::new(&equations.local_mesh.model.gas, &moments.state, step)
        };
        let weights = input.moments.par_iter().zip(time_steps).with_min_len(1024).map(weight).collect();
        Self { equations, input, boundary_fluxes, deflations, weights, ramp }
    }

    /// D at a face, from the sampled states of its two cells.
    pub fn at(&self, face: usize, kind: &FaceKind, left: &Local<6>, right: &Local<6>) -> Variables {
        let equations = self.equations;
        let trust = |cell: usize, width: f64| self.trust(cell, width);
        let (owner, normal) =
            (equations.local_mesh.mesh().faces[face].owner as usize, &equations.local_mesh.mesh().faces[face].normal);
        let (defect, trust) = match *kind {
            FaceKind::Inner { right: other, link } => {
                return self.between([owner, other], &link, [left, right], &self.sampled(other, normal));
            }
            FaceKind::Rotated { .. } => {
                return rotated_flux(equations.local_mesh.mesh(), face, [left, right], |pair, left, right| {
                    let beyond = self.sampled(pair.cells[1], &(pair.back.inverse() * pair.link.normal));
                    let beyond = Diffusion { traction: pair.back * beyond.traction, ..beyond };
                    self.between(pair.cells, &pair.link, [left, right], &beyond)
                });
            }
            FaceKind::Mirror { link } => {
                let traction = normal * self.sampled(owner, normal).traction.dot(normal);
                let (particles, image) = (Diffusion { traction, ..Diffusion::default() }, left.mirrored(normal));
                let difference = link.diffusion(&equations.system.gas, left, &image).subtracted_from(&particles);
                (difference.flux(&link.velocity(left, &image)), trust(owner, link.inverse_distance.recip()))
            }
            // Almost no gas leaves against a stream above 2√T, so the model flux is exact and the tally only adds
            // noise.
            FaceKind::Kinetic { condition, .. }
                if condition
                    .reservoir()
                    .is_some_and(|stream| stream.velocity.dot(normal) < -2.0 * stream.t_tra.sqrt()) =>
            {
                (Variables::zeros(), 0.0)
            }
            FaceKind::Kinetic { to_face, .. } => (
                equations.system.balances(&self.boundary_fluxes[face]) - equations.flux(face, kind, left, right),
                trust(owner, 2.0 * to_face.dot(normal).abs()),
            ),
            FaceKind::SelfJoining => (Variables::zeros(), 0.0),
        };
        defect * (trust * self.ramp)
    }

    /// D between two `cells`, of which the right one has sampled the fluxes `beyond`.
    #[inline(always)]
    fn between(&self, cells: [usize; 2], link: &Link, [left, right]: [&Local<6>; 2], beyond: &Diffusion) -> Variables {
        let particles = self.sampled(cells[0], &link.normal).interpolated(beyond, link.weight);
        let difference = link.diffusion(&self.equations.system.gas, left, right).subtracted_from(&particles);
        let [near, far] = cells.map(|cell| self.trust(cell, link.inverse_distance.recip()));
        difference.flux(&link.velocity(left, right)) * (near.min(far) * self.ramp)
    }

    fn trust(&self, cell: usize, width: f64) -> f64 {
        self.input.trust[cell] * self.weights[cell].across(width)
    }

    /// A cell's sampled stress and heat fluxes across a plane.
    fn sampled(&self, cell: usize, normal: &Vector) -> Diffusion {
        let (moments, [stress, tra, rot]) = (&self.input.moments[cell], self.deflations[cell]);
        Diffusion {
            traction: moments.stress * normal * stress,
            heat_tra: moments.heat_flux_tra.dot(normal) * tra,
            heat_rot: moments.heat_flux_rot.dot(normal) * rot,
        }
    }
}
