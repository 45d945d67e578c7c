//! The kinetic flux at walls and open boundaries: half a Grad-13 distribution leaves, and half a Maxwellian enters.
//!
//! This flux-vector splitting is like the boundary treatment of Liu et al. (2023).

use super::{
    contact::{Series, carried, contact, in_series, knudsen_layer, limiting_mass_flux},
    diffusion::Diffusion,
    gradients::Local,
    link::Edge,
    variables,
};
use crate::particles::{gas::Coefficients, maxwellian::HalfMoments};
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryCondition, Emission, Flux, Removal, Scattering, State};

impl Edge {
    /// The net flux from the gas to the boundary.
    pub fn flux(&self, gas: &Coefficients, signal_share: f64, condition: &BoundaryCondition, cell: &Local) -> Flux {
        let n = &self.normal;
        let state = variables::state(&variables::extrapolate(&cell.w, &(cell.gradient * self.to_face)));
        let diffusion = bounded(Diffusion::nsf(gas, cell.viscosity, &cell.gradient), &state);
        let resistance = self.to_face.dot(n).abs() / cell.viscosity;
        let taken = match condition.removal() {
            Removal::Nothing => wall_flux(gas, &state, &diffusion, condition, n, Series { resistance, signal_share }),
            Removal::Everything => half_flux(gas, &state, &diffusion, n),
        };
        match condition.emission() {
            Emission::Nothing => taken,
            Emission::Reservoir(outer) => {
                // The kinetic flux damps the jump to the reservoir at the speed of sound. A slow flow keeps only as much
                // of that as its signal speed or its viscosity would give.
                let kinetic = taken - incoming_flux(gas, outer, n);
                let inner =
                    carried(gas, &state, n, limiting_mass_flux(&state, outer, n)) + diffusion.flux(&state.velocity, n);
                inner + (kinetic - inner) * signal_share.max(1.0 / (1.0 + contact(&state, resistance)))
            }
        }
    }
}

/// Divides by √(1 + |σ|²/p² + |q_t|²/(p²T_t)), since Newton's and Fourier's laws grow without bound in a near vacuum.
fn bounded(Diffusion { stress, heat_flux_tra, heat_flux_rot }: Diffusion, state: &State) -> Diffusion {
    let departure = stress.norm_squared() + heat_flux_tra.norm_squared() / state.t_tra;
    let divisor = (1.0 + departure / (state.density * state.t_tra).powi(2)).sqrt();
    Diffusion {
        stress: stress / divisor,
        heat_flux_tra: heat_flux_tra / divisor,
        heat_flux_rot: heat_flux_rot / divisor,
    }
}

/// The net flux into a wall with the model of Maxwell (1879), doi:10.1098/rstl.1879.0067, worked out in the wall's
/// frame. Back in the mesh's frame, the energy includes the work of the shear.
fn wall_flux(
    gas: &Coefficients,
    state: &State,
    diffusion: &Diffusion,
    condition: &BoundaryCondition,
    n: &Vector,
    series: Series,
) -> Flux {
    let wall = condition.wall_state(n);
    let incident = half_flux(gas, &state.with_velocity(state.velocity - wall.velocity), diffusion, n);
    let specular = Flux::new(0.0, 2.0 * incident.momentum.dot(n) * n, 0.0, 0.0);
    let flux = match *condition.scattering() {
        Scattering::Specular => specular,
        Scattering::Maxwell { accommodation } => {
            let emitted = incoming_flux(gas, &State::new(1.0, Vector::zeros(), wall.temperature, wall.temperature), n);
            let diffuse = incident - emitted * (incident.mass / emitted.mass);
            diffuse * accommodation + specular * (1.0 - accommodation)
        }
    };
    let accommodation = condition.accommodation();
    let kinetic = flux + knudsen_layer(state, diffusion, accommodation, n);
    let flux = in_series(gas, state, diffusion, accommodation, n, series, kinetic);
    Flux::new(0.0, flux.momentum, flux.energy_tra + wall.velocity.dot(&flux.momentum), flux.energy_rot)
}

/// What a Maxwellian outside the face sends in against the normal.
fn incoming_flux(gas: &Coefficients, state: &State, n: &Vector) -> Flux {
    half_flux(gas, state, &Diffusion::default(), &-n)
}

/// The half-range flux of the molecules with v·n > 0, in the 13-moment distribution of
/// Grad (1949), doi:10.1002/cpa.3160020403.
fn half_flux(gas: &Coefficients, state: &State, diffusion: &Diffusion, n: &Vector) -> Flux {
    let split = |vector: Vector| (vector.dot(n), vector - vector.dot(n) * n);
    let (rho, t) = (state.density, state.t_tra);
    let (u_n, u_along) = split(state.velocity);
    let (sigma_nn, sigma_along) = split(diffusion.stress * n);
    let (q_n, q_along) = split(diffusion.heat_flux_tra);
    let HalfMoments { g: [g0, g1, g2, g3], m: [m0, m1] } = HalfMoments::new(u_n, t);

    let mass = rho * g1 + sigma_nn * m0 / 2.0 + q_n * m1 / 5.0;
    let shear = sigma_along * g0 + q_along * m0 / 5.0;
    let thermal = rho * (g3 / 2.0 + t * g1) + sigma_nn * (g1 + t * m0 / 2.0) + q_n * (g0 + t * m1 / 5.0);
    Flux::new(
        mass,
        (rho * g2 + sigma_nn * g0 + 2.0 * q_n * m0 / 5.0) * n + mass * u_along + shear,
        thermal + shear.dot(&u_along) + mass * u_along.norm_squared() / 2.0,
        mass * gas.rotational_dof * state.t_rot / 2.0 + diffusion.heat_flux_rot.dot(n) * g0,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{AT_REST, DRIFTING, assert_same_flux, nitrogen};
    use nalgebra::Matrix3;
    use std::f64::consts::TAU;

    /// The densities of mass, momentum and energies in velocity space, for Grad's distribution with d_r = 2.
    fn grad_distribution(state: &State, diffusion: &Diffusion, v: Vector) -> Flux {
        let (c, t, p) = (v - state.velocity, state.t_tra, state.density * state.t_tra);
        let maxwellian = state.density * (-c.norm_squared() / (2.0 * t)).exp() / (TAU * t).powf(1.5);
        let stress_term = c.dot(&(diffusion.stress * c)) / (2.0 * p * t);
        let heat_term = diffusion.heat_flux_tra.dot(&c) / (p * t) * (c.norm_squared() / (5.0 * t) - 1.0);
        let f = maxwellian * (1.0 + stress_term + heat_term);
        let energy_rot = f * state.t_rot + maxwellian * diffusion.heat_flux_rot.dot(&c) / p;
        Flux::new(f, f * v, f * v.norm_squared() / 2.0, energy_rot)
    }

    /// Simpson's rule along the normal, where the integrand is cut off, and the trapezoidal rule along the face.
    fn quadrature(state: &State, diffusion: &Diffusion, n: &Vector) -> Flux {
        let (first, normal_spacing, spacing) = (n.cross(&Vector::x()).normalize(), 0.02, 0.75);
        let mut sum = Flux::default();
        for i in 1..600 {
            let v_n = f64::from(i) * normal_spacing;
            let weight = f64::from(2 + 2 * (i % 2)) / 3.0 * normal_spacing * spacing * spacing;
            for (j, k) in (-16..=16).flat_map(|j| (-16..=16).map(move |k| (f64::from(j), f64::from(k)))) {
                let v = v_n * n + spacing * (j * first + k * n.cross(&first));
                sum += grad_distribution(state, diffusion, v) * (v_n * weight);
            }
        }
        sum
    }

    #[test]
    fn the_half_flux_is_the_integral_of_grads_distribution() {
        let diffusion = Diffusion {
            stress: Matrix3::new(0.3, -0.1, 0.2, -0.1, -0.5, 0.15, 0.2, 0.15, 0.2),
            heat_flux_tra: Vector::new(0.4, -0.3, 0.25),
            heat_flux_rot: Vector::new(-0.2, 0.1, 0.3),
        };
        for n in [Vector::new(0.48, -0.6, 0.64), Vector::new(-0.6, 0.8, 0.0)] {
            let flux = half_flux(&Coefficients::new(&nitrogen()), &DRIFTING, &diffusion, &n);
            assert_same_flux(flux, quadrature(&DRIFTING, &diffusion, &n), 1e-7);
        }
    }

    #[test]
    fn a_gas_that_moves_with_the_wall_only_presses_on_it() {
        let velocity = Vector::new(2.0, 0.0, 1.0);
        let wall = BoundaryCondition::maxwell_wall(1.0, velocity, 0.7);
        let state = AT_REST.with_velocity(velocity);
        let flux = wall_flux(
            &Coefficients::new(&nitrogen()),
            &state,
            &Diffusion::default(),
            &wall,
            &Vector::y(),
            Series { resistance: 2.0, signal_share: 1.0 },
        );
        assert_same_flux(flux, Flux::new(0.0, Vector::y(), 0.0, 0.0), 1e-14);
    }
}
