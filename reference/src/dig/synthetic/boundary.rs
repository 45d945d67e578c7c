//! The kinetic flux at walls and open boundaries: half a Grad-13 distribution leaves, and half a Maxwellian enters.
//!
//! This flux-vector splitting is like the boundary treatment of Liu et al. (2023).

use super::{
    contact::{Series, along, carried, contact, convected, in_series, knudsen_layer, limiting_mass_flux},
    diffusion::Diffusion,
    gradients::Local,
    link::Edge,
    variables,
};
use crate::particles::{gas::Coefficients, maxwellian::HalfMoments};
use rarefy_mesh::Vector;
use rarefy_model::{
    Emission, FaceCondition, Flux, Gas, Removal, Scattering, State, developed_offset, outlet_resistance,
    radiative_balance,
};
use std::f64::consts::TAU;

impl Edge {
    /// The net flux from the gas to the boundary.
    pub fn flux(&self, species: &Gas, gas: &Coefficients, signal_share: f64, cell: &Local) -> Flux {
        let (n, condition) = (&self.normal, &self.condition);
        let state_at = |offset: Vector| variables::state(&variables::extrapolate(&cell.w, &(cell.gradient * offset)));
        let mut state = state_at(self.to_face);
        if matches!(condition.emission, Emission::Pressure { .. }) {
            state.velocity = state_at(developed_offset(&self.to_face, n)).velocity;
        }
        let diffusion = bounded(Diffusion::nsf(gas, cell.viscosity, &cell.gradient), &state);
        let resistance = self.to_face.dot(n).abs() / cell.viscosity;
        let taken = match condition.removal {
            Removal::Everything => half_flux(gas, &state, &diffusion, n),
            Removal::Nothing | Removal::Share(_) => {
                let series = Series { resistance, signal_share };
                let at = |temperature| {
                    wall_flux(gas, &state, &diffusion, &FaceCondition { temperature, ..*condition }, n, series)
                };
                return at(wall_temperature(condition, n, state.t_tra, at));
            }
        };
        // The kinetic flux damps the jump to the gas outside at the speed of sound. A slow flow keeps only as much of
        // that as its signal speed or its viscosity would give.
        let share = signal_share.max(1.0 / (1.0 + contact(&state, resistance)));
        let blended = |outer: &State, inner: Flux| {
            let inner = inner + diffusion.flux(&state.velocity, n);
            inner + (taken - incoming_flux(gas, outer, n) - inner) * share
        };
        match condition.emission {
            Emission::Nothing | Emission::Source(_) => taken,
            Emission::Reservoir(outer) => {
                blended(&outer, carried(gas, &state, n, limiting_mass_flux(&state, &outer, n)))
            }
            Emission::Pressure { state: given, width } => {
                let outer = following(species, &given, &state, n, [width, share]);
                let (pressure, excess) =
                    (given.density * given.t_tra, state.density * state.t_tra - given.density * given.t_tra);
                let mass = outer.density * state.velocity.dot(n) + 2.0 * excess / (share * (TAU * outer.t_tra).sqrt());
                blended(&outer, convected(gas, &state, mass) + Flux::new(0.0, pressure * n, 0.0, 0.0))
            }
        }
    }
}

/// The gas beyond a `pressure` boundary has the `given` pressure and the normal velocity of the gas `inside`. At an outlet
/// its temperatures and its sliding velocity give way too, as far as the outlet's resistance exceeds that of the contact.
fn following(species: &Gas, given: &State, inside: &State, n: &Vector, [width, share]: [f64; 2]) -> State {
    let speed = inside.velocity.dot(n);
    let conductance = (2.5 + 0.5 * species.rotational_dof) * share * inside.density * (inside.t_tra / TAU).sqrt();
    let ratio = conductance * outlet_resistance(species, given, width, inside.density * speed);
    let mut outer = State::of_values(&given.values().lerp(&inside.values(), ratio / (1.0 + ratio)));
    outer.velocity = along(&outer.velocity, n) + n * speed.max(-species.sound_speed(given.t_tra));
    outer.with_density(given.density * given.t_tra / outer.t_tra)
}

/// The given temperature or, if the wall radiates, the one at which it radiates its heat. That heat is linear in it.
fn wall_temperature(wall: &FaceCondition, n: &Vector, of_gas: f64, flux_at: impl Fn(f64) -> Flux) -> f64 {
    if wall.radiation == 0.0 {
        return wall.temperature;
    }
    let [near, far] = [of_gas, 2.0 * of_gas].map(|temperature| {
        let flux = flux_at(temperature).in_frame_of(&wall.wall_state(n).velocity);
        flux.energy_tra + flux.energy_rot
    });
    radiative_balance(wall.radiation, 2.0 * near - far, (near - far) / of_gas)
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

/// The net flux into a surface, worked out in its frame. Back in the mesh's frame, the energy includes the work of the
/// shear.
fn wall_flux(
    gas: &Coefficients,
    state: &State,
    diffusion: &Diffusion,
    condition: &FaceCondition,
    n: &Vector,
    series: Series,
) -> Flux {
    let (wall, source, sticking) = (condition.wall_state(n), condition.source_flux(), condition.sticking());
    let relative = state.with_velocity(state.velocity - wall.velocity);
    let incident = half_flux(gas, &relative, diffusion, n);
    let fastest = wall.temperature.sqrt();
    let entering =
        State::new(1.0, -n * (source / state.density).clamp(-fastest, fastest), wall.temperature, wall.temperature);
    let at_rest = entering.with_velocity(Vector::zeros());
    let emitted =
        incoming_flux(gas, if condition.scattering == Scattering::Drifting { &entering } else { &at_rest }, n);

    let specular = Flux::new(0.0, 2.0 * incident.momentum.dot(n) * n, 0.0, 0.0);
    let diffuse = incident - emitted * (incident.mass / emitted.mass);
    // Near equilibrium every model is Maxwell's, with one accommodation for the shear and another for the rest.
    let accommodations @ [of_momentum, of_energy] = condition.scattering.accommodations();
    let mut scattered = diffuse * of_energy + specular * (1.0 - of_energy);
    scattered.momentum += along(&diffuse.momentum, n) * (of_momentum - of_energy);
    let kinetic = (scattered + knudsen_layer(state, diffusion, accommodations, n)) * (1.0 - sticking)
        + incident * sticking
        - emitted * (source / emitted.mass);

    // What the net mass flux carries does not pass through the half cell by diffusion.
    let mass = incident.mass * sticking - source;
    let carried = convected(gas, if mass > 0.0 { &relative } else { &entering }, mass);
    let flux = in_series(gas, state, diffusion, accommodations, n, series, kinetic - carried) + carried;
    let energy = flux.in_frame_of(&-wall.velocity).energy_tra;
    Flux::new(mass, flux.momentum + wall.velocity * mass, energy, flux.energy_rot)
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
        let wall = *rarefy_model::BoundaryCondition::maxwell_wall(1.0, velocity, 0.7).parts();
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
