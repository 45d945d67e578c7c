//! The Navier–Stokes–Fourier equations between two plates a unit apart, at a mean density of 1, with first-order slip.

use super::gas::{conductivities, viscosity};
use crate::observe::midpoints;
use rarefy_model::Gas;
use std::f64::consts::TAU;

const POINTS: usize = 1000;
// The velocity slip and the temperature jump of a monatomic gas at a diffuse wall, in mean free paths. They change a
// flux by under 0.5% where they are used, so their dependence on the gas and the wall's state is left out.
const SLIP: f64 = 1.15;
const JUMP: f64 = 2.2;

fn conductivity(gas: &Gas) -> f64 {
    if gas.rotational_dof > 0.0 { conductivities(gas).sum() } else { 15.0 / 4.0 }
}

/// The shear between walls at T = 1 that move at ±`speed`/2: ∫μ du, with T = 1 + μ(U²/4 − u²)/2κ.
pub fn couette_shear(gas: &Gas, speed: f64) -> f64 {
    let temperature = |share: f64| 1.0 + speed * speed * share * (1.0 - share) / (2.0 * conductivity(gas));
    speed * mean_viscosity(gas, temperature) / (1.0 + 2.0 * SLIP * gas.knudsen)
}

/// The heat flux between still walls: ∫κ dT.
pub fn heat_flux(gas: &Gas, [cold, hot]: [f64; 2]) -> f64 {
    let temperature = |share: f64| cold + (hot - cold) * share;
    (hot - cold) * conductivity(gas) * mean_viscosity(gas, temperature) / (1.0 + 2.0 * JUMP * gas.knudsen)
}

/// The heat from the lid of a unit square that is a little warmer than its other walls, by separation of variables. The
/// modes across the lid are cos kx with k tan(k/2) = 1/ℓ, for the jump length ℓ.
pub fn lid_heat(gas: &Gas, difference: f64) -> f64 {
    let jump = JUMP * gas.knudsen;
    let mode = |order: usize| {
        let k = (0..20).fold(TAU * order as f64, |k, _| TAU * order as f64 + 2.0 * 1.0_f64.atan2(k * jump));
        let (mean, square, slope) =
            (2.0 * (0.5 * k).sin() / k, 0.5 + 0.5 * k.sin() / k, (k * jump + k.tanh()) / (1.0 + k * jump * k.tanh()));
        mean * mean / square / (slope / k + jump)
    };
    difference * conductivity(gas) * viscosity(gas, 1.0) * (0..(10.0 / jump) as usize).map(mode).sum::<f64>()
}

fn mean_viscosity(gas: &Gas, temperature: impl Fn(f64) -> f64) -> f64 {
    midpoints(POINTS).map(|share| viscosity(gas, temperature(share))).sum::<f64>() / POINTS as f64
}
