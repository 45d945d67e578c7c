//! The collision and transport coefficients of the gas.

use libm::tgamma;
use nalgebra::{Matrix2, Vector2};
use rarefy_model::{Gas, State};
use std::f64::consts::FRAC_2_PI;

/// The coefficients of variable soft spheres, from Koura and Matsumoto (1991), doi:10.1063/1.858184, with the
/// rotational exchange of Borgnakke and Larsen (1975), doi:10.1016/0021-9991(75)90094-7.
#[derive(Clone, Copy, Debug)]
pub struct Coefficients {
    omega: f64,
    /// μ at T_t = 1.
    reference_viscosity: f64,
    /// C in σg = C g^(2−2ω).
    cross_section: f64,
    /// τ (dT_r/dt)/(T_t − T_r).
    relaxation_rate: f64,
    /// d_r.
    pub rotational_dof: f64,
    /// P, the chance that a colliding molecule exchanges rotational energy.
    pub exchange_probability: f64,
    /// κ_t/μ.
    pub conductivity_tra: f64,
    /// κ_r/μ.
    pub conductivity_rot: f64,
}

impl Coefficients {
    pub fn new(gas: &Gas) -> Self {
        let Gas { knudsen, omega, alpha, rotational_dof, rotational_collision_number: z_r, .. } = *gas;
        let s = alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) / (5.0 * (alpha + 1.0) * (alpha + 2.0));
        let reference_viscosity = knudsen * FRAC_2_PI.sqrt();
        let cross_section = tgamma(1.5) / (s * reference_viscosity * 4f64.powf(1.0 - omega) * tgamma(2.5 - omega));
        let phi = (5.0 - 2.0 * omega) / (5.0 - 2.0 * omega + rotational_dof);
        let (exchange_probability, relaxation_rate, [conductivity_tra, conductivity_rot]) = if rotational_dof > 0.0 {
            (s / z_r, phi * (1.0 - s / z_r * (1.0 - phi) / 2.0) / z_r, conductivities(gas))
        } else {
            (0.0, 0.0, [15.0 / 4.0, 0.0])
        };
        Self {
            omega,
            reference_viscosity,
            cross_section,
            relaxation_rate,
            rotational_dof,
            exchange_probability,
            conductivity_tra: conductivity_tra * rarefy_species::conductivity_ratio(gas),
            conductivity_rot,
        }
    }

    pub fn rotates(&self) -> bool {
        self.rotational_dof > 0.0
    }

    /// μ = Kn √(2/π) T_t^ω.
    pub fn viscosity(&self, t_tra: f64) -> f64 {
        self.reference_viscosity * t_tra.powf(self.omega)
    }

    /// σg = C g^(2−2ω) per unit mass, from g².
    pub fn sigma_g(&self, relative_speed_squared: f64) -> f64 {
        self.cross_section * relative_speed_squared.powf(1.0 - self.omega)
    }

    /// (d_r/2) ρ dT_r/dt, the power per unit volume that goes from translation to rotation.
    pub fn rotational_heating(&self, state: &State) -> f64 {
        let tau = self.viscosity(state.t_tra) / (state.density * state.t_tra);
        0.5 * self.rotational_dof * state.density * self.relaxation_rate * (state.t_tra - state.t_rot) / tau
    }
}

/// (κ_t, κ_r)/μ = ½ A⁻¹ (5, d_r), with the relaxation matrix A of Mason and Monchick (1962).
fn conductivities(gas: &Gas) -> [f64; 2] {
    let d_r = gas.rotational_dof;
    let schmidt = 5.0 * (2.0 + gas.alpha) / (3.0 * gas.alpha * (7.0 - 2.0 * gas.omega));
    let elastic = Matrix2::new(2.0 / 3.0, 0.0, 0.0, schmidt);
    let inelastic = Matrix2::new(5.0 * d_r / 3.0, -5.0, -d_r, 3.0) / (2.0 * (3.0 + d_r));
    let relaxation = elastic + inelastic / gas.rotational_collision_number;
    let inverse = relaxation.try_inverse().expect("the relaxation matrix has a positive determinant");
    (0.5 * inverse * Vector2::new(5.0, d_r)).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::nitrogen;
    use approx::assert_abs_diff_eq;

    #[test]
    fn nitrogen_has_its_known_coefficients() {
        let gas = Coefficients::new(&nitrogen());
        assert_abs_diff_eq!(gas.exchange_probability, 0.25, epsilon = 5e-4);
        assert_abs_diff_eq!(gas.conductivity_tra, 3.444, epsilon = 5e-4);
        assert_abs_diff_eq!(gas.conductivity_rot, 1.239, epsilon = 5e-4);
        let jeans_landau = 3.0 / 5.0 / nitrogen().rotational_collision_number;
        assert_abs_diff_eq!(gas.relaxation_rate / jeans_landau, 1.015, epsilon = 5e-4);
    }

    #[test]
    fn an_infinite_knudsen_number_means_no_cross_section() {
        assert_eq!(Coefficients::new(&Gas::new(f64::INFINITY, 0.74, 1.0, 2.0, 2.59)).sigma_g(4.0), 0.0);
    }
}
