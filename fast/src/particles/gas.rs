//! The transport and collision coefficients that follow from the molecular model.
//!
//! Molecules are the variable soft spheres of Koura and Matsumoto (1991), doi:10.1063/1.858184, and exchange rotational
//! energy as in Borgnakke and Larsen (1975), doi:10.1016/0021-9991(75)90094-7.

use rarefy_model::Gas;
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug)]
pub struct Coefficients {
    pub omega: f64,
    /// μ at T = 1.
    pub unit_viscosity: f64,
    /// κ_t/μ
    pub conductivity_tra: f64,
    /// κ_r/μ
    pub conductivity_rot: f64,
    /// d_r/2
    pub heat_capacity_rot: f64,
    /// τ (dT_r/dt)/(T_t − T_r)
    pub rotational_relaxation: f64,
    /// The probability that one molecule of a colliding pair exchanges rotational energy.
    pub exchange_probability: f64,
    /// C in σg = C g^(2−2ω), per unit mass of gas.
    pub cross_section: f64,
}

impl Coefficients {
    pub fn new(gas: &Gas) -> Self {
        let Gas { knudsen, omega, alpha, rotational_dof, rotational_collision_number, .. } = *gas;
        let unit_viscosity = knudsen * (2.0 / PI).sqrt();
        let s = alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) / (5.0 * (alpha + 1.0) * (alpha + 2.0));
        let inverse_z = if rotational_dof > 0.0 { rotational_collision_number.recip() } else { 0.0 };
        let exchange_probability = s * inverse_z;
        let phi = (5.0 - 2.0 * omega) / (5.0 - 2.0 * omega + rotational_dof);
        let mean_speed_power = 4.0_f64.powf(1.0 - omega) * libm::tgamma(2.5 - omega) / libm::tgamma(1.5);
        let [conductivity_tra, conductivity_rot] = conductivities(gas, inverse_z);
        Self {
            omega,
            unit_viscosity,
            conductivity_tra: conductivity_tra * rarefy_species::conductivity_ratio(gas),
            conductivity_rot,
            heat_capacity_rot: 0.5 * rotational_dof,
            rotational_relaxation: phi * (1.0 - 0.5 * exchange_probability * (1.0 - phi)) * inverse_z,
            exchange_probability,
            cross_section: (s * unit_viscosity * mean_speed_power).recip(),
        }
    }

    pub fn viscosity(&self, t_tra: f64) -> f64 {
        self.unit_viscosity * t_tra.powf(self.omega)
    }

    /// κ_t/μ and κ_r/μ.
    pub fn conductivities(&self) -> [f64; 2] {
        [self.conductivity_tra, self.conductivity_rot]
    }

    pub fn rotates(&self) -> bool {
        self.heat_capacity_rot > 0.0
    }
}

/// (κ_t, κ_r)/μ = ½ A⁻¹ (5, d_r), where A is the heat fluxes' relaxation matrix of Mason and Monchick (1962).
fn conductivities(gas: &Gas, inverse_z: f64) -> [f64; 2] {
    let dof = gas.rotational_dof;
    let coupling = inverse_z / (3.0 + dof);
    let schmidt = 5.0 * (2.0 + gas.alpha) / (3.0 * gas.alpha * (7.0 - 2.0 * gas.omega));
    let (tt, tr) = (2.0 / 3.0 + 5.0 * dof * coupling / 6.0, -2.5 * coupling);
    let (rt, rr) = (-0.5 * dof * coupling, schmidt + 1.5 * coupling);
    let twice_determinant = 2.0 * (tt * rr - tr * rt);
    [(5.0 * rr - dof * tr) / twice_determinant, (dof * tt - 5.0 * rt) / twice_determinant]
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn nitrogen() -> Gas {
        Gas::new(0.1, 0.74, 1.0, 2.0, 2.59)
    }

    #[test]
    fn nitrogen_has_its_known_coefficients() {
        let gas = Coefficients::new(&nitrogen());
        assert_relative_eq!(gas.exchange_probability, 0.25, epsilon = 5e-4);
        assert_relative_eq!(gas.conductivity_tra, 3.444, epsilon = 5e-4);
        assert_relative_eq!(gas.conductivity_rot, 1.24, epsilon = 5e-3);
    }

    #[test]
    fn a_monatomic_gas_has_the_eucken_factor_five_halves() {
        let gas = Coefficients::new(&Gas::new(0.1, 0.74, 1.0, 0.0, 2.59));
        assert_relative_eq!(gas.conductivity_tra, 3.75, epsilon = 1e-12);
        assert_eq!([gas.conductivity_rot, gas.exchange_probability], [0.0; 2]);
    }
}
