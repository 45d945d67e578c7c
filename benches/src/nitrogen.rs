//! Rarefy's nitrogen preset and a cavity of it with a side of one metre, in the SI units that the peers take.

use crate::cavity::Cavity;
use rarefy_model::mixture::BOLTZMANN;
use std::f64::consts::PI;

pub const MASS: f64 = 4.65e-26;
pub const DIAMETER: f64 = 4.17e-10;
pub const OMEGA: f64 = 0.74;
/// Of the gas at the start, of the walls, and the one at which [`DIAMETER`] holds.
pub const TEMPERATURE: f64 = 273.15;
/// The chance that a colliding molecule exchanges rotational energy.
pub const EXCHANGE_PROBABILITY: f64 = 0.25;

/// √(RT).
pub fn reference_speed() -> f64 {
    (BOLTZMANN * TEMPERATURE / MASS).sqrt()
}

/// Kn = μ/(p L) √(πRT/2), with the viscosity of variable hard spheres, μ = 15 √(mkT/π)/(2(5−2ω)(7−2ω)d²).
pub fn number_density(knudsen: f64) -> f64 {
    let energy = BOLTZMANN * TEMPERATURE;
    let viscosity = 7.5 * (MASS * energy / PI).sqrt() / ((5.0 - 2.0 * OMEGA) * (7.0 - 2.0 * OMEGA) * DIAMETER.powi(2));
    viscosity * reference_speed() * (PI / 2.0).sqrt() / (knudsen * energy)
}

pub struct SiCavity {
    pub number_density: f64,
    pub molecules_per_particle: f64,
    pub lid_speed: f64,
    pub time_step: f64,
}

impl SiCavity {
    pub fn of(cavity: &Cavity) -> Self {
        Self::with(cavity, number_density(cavity.knudsen), reference_speed())
    }

    /// For any gas, whose reference `speed` is √(RT).
    pub fn with(cavity: &Cavity, number_density: f64, speed: f64) -> Self {
        Self {
            number_density,
            molecules_per_particle: number_density / cavity.particles,
            lid_speed: cavity.lid_speed * speed,
            time_step: cavity.time_step / speed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    /// In equilibrium a molecule collides 4nd² √(πkT/m) times a second, and that is 1/(sτ) in Rarefy's units.
    #[test]
    fn a_molecule_collides_as_often_in_a_step_in_both_systems_of_units() {
        let cavity = Cavity::standard().unwrap();
        let si = SiCavity::of(&cavity);
        let frequency = 4.0 * si.number_density * DIAMETER.powi(2) * (PI * BOLTZMANN * TEMPERATURE / MASS).sqrt();
        let s = (5.0 - 2.0 * OMEGA) * (7.0 - 2.0 * OMEGA) / 30.0;
        let tau = cavity.knudsen * (2.0 / PI).sqrt();
        assert_relative_eq!(frequency * si.time_step, cavity.time_step / (s * tau), max_relative = 1e-12);
        assert_relative_eq!(si.lid_speed * si.time_step, cavity.lid_speed * cavity.time_step, max_relative = 1e-12);
    }
}
