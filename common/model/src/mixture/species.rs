//! One species and the collisions of two, in SI units.

use crate::gas::collision_time_ratio;
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

/// In J/K.
pub const BOLTZMANN: f64 = 1.380649e-23;
/// In J s.
const PLANCK: f64 = 6.62607015e-34;

/// The variable soft sphere of Koura and Matsumoto (1991), doi:10.1063/1.858184.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SoftSphere {
    pub diameter: f64,
    pub diameter_temperature: f64,
    pub omega: f64,
    pub alpha: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Species {
    pub name: String,
    pub mass: f64,
    pub sphere: SoftSphere,
    pub rotational_dof: f64,
    /// Z_r, or its limit at high temperature if there is a `parker_temperature`.
    pub rotational_collision_number: f64,
    /// T* in the formula of Parker (1959), or zero for a constant Z_r.
    pub parker_temperature: f64,
    /// The characteristic temperature and the degeneracy of each vibrational mode.
    pub modes: Vec<(f64, u32)>,
    /// Z_v = τ_v/τ. `None` stands for the correlation of Millikan and White (1963).
    pub vibrational_collision_number: Option<f64>,
    /// The enthalpy of formation at 0 K, over k.
    pub formation_temperature: Option<f64>,
    /// The geometric mean of the rotational temperatures, and the symmetry number.
    pub rotor: Option<(f64, f64)>,
    /// The degeneracy and the characteristic temperature of each electronic level.
    pub electronic_levels: Vec<(f64, f64)>,
}

impl SoftSphere {
    pub fn mean(&self, other: &Self) -> Self {
        Self {
            diameter: 0.5 * (self.diameter + other.diameter),
            diameter_temperature: 0.5 * (self.diameter_temperature + other.diameter_temperature),
            omega: 0.5 * (self.omega + other.omega),
            alpha: 0.5 * (self.alpha + other.alpha),
        }
    }

    /// s, the mean collision time over μ/p.
    pub fn time_ratio(&self) -> f64 {
        collision_time_ratio(self.omega, self.alpha)
    }

    /// ⟨σg⟩ = 2d² √(2πkT_ref/m_r) (T/T_ref)^(1−ω) at equilibrium, in m³/s.
    pub fn collision_rate(&self, reduced_mass: f64, temperature: f64) -> f64 {
        let at_reference = (TAU * BOLTZMANN * self.diameter_temperature / reduced_mass).sqrt();
        2.0 * self.diameter.powi(2) * at_reference * (temperature / self.diameter_temperature).powf(1.0 - self.omega)
    }
}

impl Species {
    /// μ = μ_ref (T/T_ref)^ω, with μ_ref = √(m k T_ref/π)/(4 s d²).
    pub fn viscosity(&self, temperature: f64) -> f64 {
        let SoftSphere { diameter, diameter_temperature, omega, .. } = self.sphere;
        let momentum = (self.mass * BOLTZMANN * diameter_temperature / PI).sqrt();
        let at_reference = momentum / (4.0 * self.sphere.time_ratio() * diameter.powi(2));
        at_reference * (temperature / diameter_temperature).powf(omega)
    }

    pub fn reduced_mass(&self, other: &Self) -> f64 {
        self.mass * other.mass / (self.mass + other.mass)
    }

    /// Z_r = Z_∞/(1 + ½π^(3/2) √(T*/T) + (π + π²/4) T*/T), by Parker (1959).
    pub fn rotational_number_at(&self, temperature: f64) -> f64 {
        let ratio = self.parker_temperature / temperature;
        self.rotational_collision_number / (1.0 + 0.5 * PI.powf(1.5) * ratio.sqrt() + (PI + 0.25 * PI * PI) * ratio)
    }

    /// n τ_v among this `partner`, in s/m³: the correlation of Millikan and White (1963) for the lowest mode, with the
    /// limit at high temperature of Park (1993).
    pub fn millikan_white(&self, partner: &Self, temperature: f64) -> f64 {
        const ATOMIC_MASS: f64 = 1.66053907e-27;
        const ATMOSPHERE: f64 = 101_325.0;
        let lowest = self.modes.iter().map(|mode| mode.0).fold(f64::INFINITY, f64::min);
        let reduced = self.reduced_mass(partner) / ATOMIC_MASS;
        let slope = 1.16e-3 * reduced.sqrt() * lowest.powf(4.0 / 3.0);
        let pressure_time =
            ATMOSPHERE * (slope * (temperature.cbrt().recip() - 0.015 * reduced.powf(0.25)) - 18.42).exp();
        let (area, speed) =
            (3e-21 * (5e4 / temperature).powi(2), (8.0 * BOLTZMANN * temperature / (PI * self.mass)).sqrt());
        pressure_time / (BOLTZMANN * temperature) + (area * speed).recip()
    }

    /// The partition function of translation in unit volume and of a rigid rotor is c Tⁿ. Returns c and n.
    pub fn classical_partition(&self) -> [f64; 2] {
        let rotation = self.rotor.filter(|_| self.rotational_dof > 0.0).map_or(1.0, |(temperature, symmetry)| {
            (if self.rotational_dof == 3.0 { PI.sqrt() } else { 1.0 })
                / (symmetry * temperature.powf(0.5 * self.rotational_dof))
        });
        [(TAU * self.mass * BOLTZMANN / (PLANCK * PLANCK)).powf(1.5) * rotation, 1.5 + 0.5 * self.rotational_dof]
    }

    pub fn vibrational_partition(&self, temperature: f64) -> f64 {
        self.modes.iter().map(|&(theta, count)| (-(-theta / temperature).exp_m1()).powi(-(count as i32))).product()
    }

    pub fn electronic_partition(&self, temperature: f64) -> f64 {
        self.electronic_levels.iter().map(|(count, theta)| count * (-theta / temperature).exp()).sum()
    }
}

/// The viscosity of a mixture with these mole `fractions`, by the rule of Wilke (1950).
pub fn mixture_viscosity(species: &[Species], fractions: &[f64], temperature: f64) -> f64 {
    let parts = || species.iter().zip(fractions).map(|(each, x)| (x, each.mass, each.viscosity(temperature)));
    let share = |(x, mass, viscosity): (&f64, f64, f64)| {
        let weight = |(y, other_mass, other): (&f64, f64, f64)| {
            let ratio = mass / other_mass;
            y * (1.0 + (viscosity / other).sqrt() / ratio.powf(0.25)).powi(2) / (8.0 * (1.0 + ratio)).sqrt()
        };
        x * viscosity / parts().map(weight).sum::<f64>()
    };
    parts().map(share).sum()
}
