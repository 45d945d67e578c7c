//! The higher-order terms: what the particles carry through each face beyond the Navier–Stokes–Fourier flux. See
//! Luo and Wu (2024), doi:10.1186/s42774-024-00188-y.
//!
//! They are formed at faces with the solver's own discrete fluxes, so that those cancel exactly at convergence.

use super::{
    stability::Reconstruction,
    synthetic::{Diffusion, Equations, Link, Pair, Partner, passed_on},
};
use rarefy_mesh::Vector;
use rarefy_model::{ClosureWeight, FaceCondition, Flux, Moments};

/// The closure D of each face of the mesh, along its normal.
///
/// `boundary_fluxes` are the particles' averages at the boundary faces. `ramp` scales the whole closure, which is noisy
/// while the average is young.
pub fn extract(equations: &Equations, averages: &Reconstruction, boundary_fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
    let field = equations.sampled_field(averages);
    let sampled: Vec<Diffusion> = averages
        .moments
        .iter()
        .zip(&equations.time_steps)
        .map(|(moments, &step)| deflated(equations, moments, step))
        .collect();
    let trust = |cell: usize, width: f64| {
        let weight =
            ClosureWeight::new(&equations.model.gas, &averages.moments[cell].state, equations.time_steps[cell]);
        ramp * averages.trust[cell] * weight.across(width)
    };
    let between = |pair: &Pair| {
        let (left, right) = pair.sides(|cell| field[cell]);
        let (beyond, trust_beyond) = match pair.right {
            Partner::Cell(cell) => (sampled[cell], trust(cell, pair.d_n)),
            Partner::Rotated(cell, back) => (sampled[cell].under(back.matrix()), trust(cell, pair.d_n)),
            Partner::Mirror => (sampled[pair.left].mirrored(&pair.normal), trust(pair.left, pair.d_n)),
        };
        let particles = sampled[pair.left].interpolate(&beyond, pair.weight);
        let nsf = pair.nsf_diffusion(&equations.gas, &left, &right);
        let velocity = pair.velocity(&left, &right);
        let difference = particles.flux(&velocity, &pair.normal) - nsf.flux(&velocity, &pair.normal);
        difference * trust(pair.left, pair.d_n).min(trust_beyond)
    };
    let defect = |(face, link): (usize, &Link)| match link {
        Link::SelfJoining => Flux::default(),
        Link::Edge(edge) if admits_a_fast_stream(&edge.condition, &edge.normal) => Flux::default(),
        Link::Edge(edge) => {
            (boundary_fluxes[face] - equations.flux(link, |cell| field[cell]))
                * trust(edge.cell, 2.0 * edge.to_face.dot(&edge.normal).abs())
        }
        Link::Pair(pair) => between(pair),
        Link::Turned { first, turn } => passed_on(between(first), turn),
    };
    equations.links.iter().enumerate().map(defect).collect()
}

/// Almost no gas leaves against a stream above 2√T, so the model flux is exact and the particles' tally only adds
/// noise.
fn admits_a_fast_stream(condition: &FaceCondition, normal: &Vector) -> bool {
    condition.reservoir().is_some_and(|stream| -stream.velocity.dot(normal) > 2.0 * stream.t_tra.sqrt())
}

/// A cell's stress and heat fluxes without the error of the finite time step. They relax at the rates p/μ, 5p/(2κ_t)
/// and d_r p/(2κ_r).
fn deflated(equations: &Equations, moments: &Moments, time_step: f64) -> Diffusion {
    let (gas, state) = (&equations.gas, &moments.state);
    let step_over_tau = time_step * state.density * state.t_tra / gas.viscosity(state.t_tra);
    let rotational_rate = if gas.rotates() { 0.5 * gas.rotational_dof / gas.conductivity_rot } else { 0.0 };
    Diffusion {
        stress: moments.stress / inflation(step_over_tau),
        heat_flux_tra: moments.heat_flux_tra / inflation(step_over_tau * 2.5 / gas.conductivity_tra),
        heat_flux_rot: moments.heat_flux_rot / inflation(step_over_tau * rotational_rate),
    }
}

/// x coth x with x = rΔt/2: the factor by which splitting a step inflates a flux that relaxes at the rate r.
fn inflation(rate_times_step: f64) -> f64 {
    let x = rate_times_step / 2.0;
    if x > 0.0 { x / x.tanh() } else { 1.0 }
}
