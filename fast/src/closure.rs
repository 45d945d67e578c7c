//! The higher-order terms: what the particles' stress, heat flux and boundary fluxes add to the Navier–Stokes–Fourier ones.

use crate::{
    stability::Reconstruction,
    synthetic::{Diffusion, Equations, FaceKind, Local, Six, as_flux, from_flux, from_state},
};
use rarefy_mesh::Vector;
use rarefy_problem::{Condition, Flux, Moments};
use rayon::prelude::*;

/// The frozen flux D of each face, along its normal. `ramp` scales it while the averages are young.
pub fn extract(equations: &Equations, input: &Reconstruction, boundary_fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
    let states: Vec<Six> = input.moments.iter().map(|moments| from_state(&moments.state)).collect();
    let locals: Vec<Local> =
        (0..states.len()).into_par_iter().map(|cell| equations.local(cell, |cell| &states[cell])).collect();
    let faces = &equations.problem.mesh.faces;
    let defect = |(number, face): (usize, &rarefy_mesh::Face)| {
        let (left, normal) = (face.owner as usize, &face.normal);
        let sampled = |cell: usize, normal: &Vector| {
            sampled_diffusion(equations, cell, &input.moments[cell], &locals[cell], normal)
        };
        let (defect, trust) = match equations.face_kind(number) {
            FaceKind::Inner { right, link } => {
                let particles = sampled(left, normal).interpolated(&sampled(right, normal), link.weight);
                let difference =
                    link.diffusion(&equations.gas, &locals[left], &locals[right]).subtracted_from(&particles);
                (
                    difference.flux(&link.velocity(&locals[left], &locals[right])),
                    input.trust[left].min(input.trust[right]),
                )
            }
            FaceKind::Mirror { link } => {
                let particles =
                    Diffusion { traction: normal * sampled(left, normal).traction.dot(normal), ..Diffusion::default() };
                let image = locals[left].mirrored(normal);
                let difference = link.diffusion(&equations.gas, &locals[left], &image).subtracted_from(&particles);
                (difference.flux(&link.velocity(&locals[left], &image)), input.trust[left])
            }
            // Next to nothing leaves against a supersonic stream, so the model is exact and the tally only noisy.
            FaceKind::Kinetic { condition: Condition::Freestream(stream), .. }
                if stream.velocity.dot(normal) < -2.0 * stream.t_tra.sqrt() =>
            {
                (Six::zeros(), 0.0)
            }
            FaceKind::Kinetic { .. } => {
                (from_flux(&boundary_fluxes[number]) - equations.flux(number, |cell| &locals[cell]), input.trust[left])
            }
            FaceKind::SelfJoining => (Six::zeros(), 0.0),
        };
        as_flux(&(defect * (trust * ramp)))
    };
    faces.par_iter().enumerate().map(defect).collect()
}

/// A cell's sampled stress and heat fluxes across a plane, less the time step's inflation x coth x, x = rate Δt/2.
fn sampled_diffusion(
    equations: &Equations,
    cell: usize,
    moments: &Moments,
    local: &Local,
    normal: &Vector,
) -> Diffusion {
    let gas = &equations.gas;
    let half_step = 0.5 * equations.time_steps[cell] * moments.state.density * moments.state.t_tra / local.viscosity;
    let deflation = |rate: f64| Some(rate * half_step).filter(|&x| x > 0.0).map_or(1.0, |x| x.tanh() / x);
    Diffusion {
        traction: moments.stress * normal * deflation(1.0),
        heat_tra: moments.heat_flux_tra.dot(normal) * deflation(2.5 / gas.conductivity_tra),
        heat_rot: moments.heat_flux_rot.dot(normal) * deflation(gas.heat_capacity_rot / gas.conductivity_rot),
    }
}
