//! What half of a 13-moment distribution carries through a face.

use super::variables::{DENSITY, T_ROT, T_TRA, Variables, from_parts, vector_of};
use crate::particles::gas::Coefficients;
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use std::f64::consts::{SQRT_2, TAU};

/// The 13-moment distribution of Grad (1949), doi:10.1002/cpa.3160020403.
#[derive(Default)]
pub struct Grad {
    pub state: Variables,
    pub stress: Matrix3<f64>,
    pub heat_tra: Vector,
    pub heat_rot: Vector,
}

impl Grad {
    /// Divides stress and heat fluxes by √(1 + |σ|²/p² + |q_t|²/(p²T_t)), since Newton's and Fourier's laws grow
    /// without bound in a near vacuum.
    pub fn bounded(self) -> Self {
        let (pressure, temperature) = (self.state[DENSITY] * self.state[T_TRA], self.state[T_TRA]);
        let departure =
            (self.stress.norm_squared() + self.heat_tra.norm_squared() / temperature) / (pressure * pressure);
        let factor = (1.0 + departure).sqrt().recip();
        Self {
            stress: self.stress * factor,
            heat_tra: self.heat_tra * factor,
            heat_rot: self.heat_rot * factor,
            ..self
        }
    }

    /// The half-range flux of the molecules with v·n > 0. docs/method.md gives its terms.
    pub fn half_flux(&self, gas: &Coefficients, normal: &Vector) -> Variables {
        let (density, temperature) = (self.state[DENSITY], self.state[T_TRA]);
        let split = |vector: Vector| (vector.dot(normal), vector - normal * vector.dot(normal));
        let (speed, sliding) = split(vector_of(&self.state));
        let (normal_stress, shear) = split(self.stress * normal);
        let (normal_heat, heat_along) = split(self.heat_tra);

        let drift = speed / temperature.sqrt();
        let m0 = (-0.5 * drift * drift).exp() / (TAU * temperature).sqrt();
        let m1 = -speed * m0 / temperature;
        let g0 = 0.5 * libm::erfc(-drift / SQRT_2);
        let g1 = speed * g0 + temperature * m0;
        let g2 = speed * g1 + temperature * g0;
        let g3 = speed * g2 + 2.0 * temperature * g1;

        let mass = density * g1 + 0.5 * normal_stress * m0 + 0.2 * normal_heat * m1;
        let pressure = density * g2 + normal_stress * g0 + 0.4 * normal_heat * m0;
        let friction = shear * g0 + heat_along * (0.2 * m0);
        let energy = density * (0.5 * g3 + temperature * g1)
            + normal_stress * (g1 + 0.5 * temperature * m0)
            + normal_heat * (g0 + 0.2 * temperature * m1)
            + sliding.dot(&(friction + sliding * (0.5 * mass)));
        let rotation = mass * gas.heat_capacity_rot * self.state[T_ROT] + self.heat_rot.dot(normal) * g0;
        from_parts(mass, &(normal * pressure + sliding * mass + friction), energy, rotation)
    }
}
