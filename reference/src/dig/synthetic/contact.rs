//! The kinetic flux of a boundary in series with the half cell next to it, and the Knudsen layer at a wall.

use super::diffusion::Diffusion;
use crate::particles::gas::Coefficients;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, State};
use std::f64::consts::TAU;

// What the Knudsen layer adds to Maxwell's velocity slip and temperature jump, at full accommodation.
const SLIP_LAYER: f64 = 0.1366;
const JUMP_LAYER: f64 = 0.1621;
/// With this factor on a wall cell's resistance, the flux is exact for a parabola on even cells.
const SERIES_FACTOR: f64 = 0.75;

/// What weakens the kinetic flux at a wall.
#[derive(Clone, Copy)]
pub struct Series {
    /// d/μ of the half cell next to it.
    pub resistance: f64,
    pub signal_share: f64,
}

/// What turns Maxwell's slip, creep and jump into those of Loyalka (1971).
pub fn knudsen_layer(state: &State, diffusion: &Diffusion, accommodations: [f64; 2], n: &Vector) -> Flux {
    let [layer, heat_layer] = accommodations.map(|accommodation| accommodation * (2.0 - accommodation) / 2.0);
    let creep = along(&diffusion.heat_flux_tra, n) * accommodations[0].powi(2) / (10.0 * (TAU * state.t_tra).sqrt());
    let [tra, rot] = [diffusion.heat_flux_tra, diffusion.heat_flux_rot].map(|q| -JUMP_LAYER * heat_layer * q.dot(n));
    Flux::new(0.0, creep - SLIP_LAYER * layer * along(&(diffusion.stress * n), n), tra, rot)
}

/// The `kinetic` flux in series with the half cell next to the wall. On a cell of many mean
/// free paths the kinetic flux alone would magnify the error of the extrapolated state.
pub fn in_series(
    gas: &Coefficients,
    state: &State,
    diffusion: &Diffusion,
    [of_momentum, accommodation]: [f64; 2],
    n: &Vector,
    Series { resistance, signal_share }: Series,
    kinetic: Flux,
) -> Flux {
    let share = |conductance: f64| 1.0 / (1.0 + contact(state, resistance) * conductance);
    let between = |continuum: f64, kinetic: f64, share: f64| continuum + (kinetic - continuum) * share;
    let shear = along(&(diffusion.stress * n), n).lerp(&along(&kinetic.momentum, n), share(of_momentum));
    // An error in the temperature must not pass for one in the pressure, which varies far less in a slow flow.
    let pressure =
        between(state.density * state.t_tra, kinetic.momentum.dot(n), share(1.0) * share(1.0).min(signal_share));
    let rotational = if gas.rotates() { 0.5 * gas.rotational_dof / gas.conductivity_rot } else { 0.0 };
    Flux::new(
        0.0,
        shear + pressure * n,
        between(diffusion.heat_flux_tra.dot(n), kinetic.energy_tra, share(accommodation * 2.0 / gas.conductivity_tra)),
        between(diffusion.heat_flux_rot.dot(n), kinetic.energy_rot, share(accommodation * rotational)),
    )
}

/// The half cell's `resistance` over that of the boundary's kinetic flux, 1/J.
pub fn contact(state: &State, resistance: f64) -> f64 {
    SERIES_FACTOR * state.density * (state.t_tra / TAU).sqrt() * resistance
}

/// The kinetic mass flux into a reservoir, once a thin layer has brought the gas to the `outer` temperature.
pub fn limiting_mass_flux(state: &State, outer: &State, n: &Vector) -> f64 {
    let excess = state.density * state.t_tra - outer.density * outer.t_tra;
    outer.density * outer.velocity.dot(n) + 2.0 * excess / (TAU * outer.t_tra).sqrt()
}

/// The inviscid flux of a gas in this state that crosses the face with this `mass` flux.
pub fn carried(gas: &Coefficients, state: &State, n: &Vector, mass: f64) -> Flux {
    convected(gas, state, mass) + Flux::new(0.0, state.density * state.t_tra * n, 0.0, 0.0)
}

/// The same without the pressure's push.
pub fn convected(gas: &Coefficients, state: &State, mass: f64) -> Flux {
    let (enthalpy, rotation) =
        (0.5 * state.velocity.norm_squared() + 2.5 * state.t_tra, 0.5 * gas.rotational_dof * state.t_rot);
    Flux::new(1.0, state.velocity, enthalpy, rotation) * mass
}

/// The part of a vector along a face.
pub fn along(vector: &Vector, n: &Vector) -> Vector {
    vector - vector.dot(n) * n
}
