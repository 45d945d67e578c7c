//! Couette flow between two coaxial cylinders at T = 1, of which the inner one turns.

use super::gas::viscosity;
use rarefy_model::Gas;
use std::f64::consts::TAU;

/// The velocity slip at a diffuse wall, in mean free paths.
const SLIP: f64 = 1.15;

#[derive(Clone, Copy)]
pub struct Cylinders {
    pub radii: [f64; 2],
    /// The speed of the inner wall.
    pub speed: f64,
    /// That of the tangential momentum. Without collisions it must be 1.
    pub accommodation: f64,
}

impl Cylinders {
    /// The shear on each wall over the pressure on the inner one, without collisions and at any speed. All molecules
    /// that reach the inner wall come from the outer one, as from a gas at rest, and each takes away the wall's speed.
    pub fn free_molecular_shears(&self) -> [f64; 2] {
        self.at_one_torque(self.speed / TAU.sqrt())
    }

    /// The shear on each wall in a slow flow of the Navier–Stokes equations with slip, where σ_rθ = 2μB/r².
    pub fn viscous_shears(&self, gas: &Gas) -> [f64; 2] {
        self.at_one_torque(2.0 * viscosity(gas, 1.0) * self.coefficients(gas)[1] / self.radii[0].powi(2))
    }

    /// The rise in pressure from the inner to the outer wall in that flow, ∫u²/r dr at unit density.
    pub fn pressure_rise(&self, gas: &Gas) -> f64 {
        let [a, b] = self.coefficients(gas);
        let [inner, outer] = self.radii.map(|r| 0.5 * (a * r).powi(2) + 2.0 * a * b * r.ln() - 0.5 * (b / r).powi(2));
        outer - inner
    }

    /// A and B of u = Ar + B/r. At each wall the gas slips by ℓσ_rθ/μ. The slip length ℓ goes from Maxwell's (2 − a)λ/a at
    /// a smooth wall to `SLIP` λ at a diffuse one.
    fn coefficients(&self, gas: &Gas) -> [f64; 2] {
        let ([inner, outer], a) = (self.radii, self.accommodation);
        let slip = 2.0 * (2.0 - a) / a * (1.0 + (SLIP - 1.0) * a) * gas.knudsen;
        let at_outer = outer.powi(-2) - slip * outer.powi(-3);
        let b = self.speed / inner / (inner.powi(-2) + slip * inner.powi(-3) - at_outer);
        [-b * at_outer, b]
    }

    fn at_one_torque(&self, inner_shear: f64) -> [f64; 2] {
        self.radii.map(|radius| inner_shear * (self.radii[0] / radius).powi(2))
    }
}
