//! Kinetic flux-vector splitting at walls and open boundaries, like the boundary treatment of Liu et al. (2023).

use super::variables::{DENSITY, Local, T_ROT, T_TRA, Variables, face_state, from_parts, vector_of, with_pressure};
use crate::particles::gas::Coefficients;
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryCondition, Emission, Removal, Scattering, State, WallState};
use std::f64::consts::{SQRT_2, TAU};

// What the Knudsen layer adds to Maxwell's velocity slip and temperature jump, at full accommodation.
const SLIP_LAYER: f64 = 0.1366;
const JUMP_LAYER: f64 = 0.1621;
/// With this factor on a wall cell's resistance, the flux is exact for a parabola on even cells.
const SERIES_FACTOR: f64 = 0.75;

/// The 13-moment distribution of Grad (1949), doi:10.1002/cpa.3160020403.
#[derive(Default)]
struct Grad {
    state: Variables,
    stress: Matrix3<f64>,
    heat_tra: Vector,
    heat_rot: Vector,
}

/// The flux out of a cell through a face at `to_face` from its centre.
pub fn flux(
    gas: &Coefficients,
    signal_share: f64,
    condition: &BoundaryCondition,
    cell: &Local<6>,
    to_face: &Vector,
    normal: &Vector,
) -> Variables {
    let grad = Grad {
        state: face_state(&with_pressure(cell.state), &cell.gradient.along(to_face)),
        stress: cell.gradient.strain() * -cell.viscosity,
        heat_tra: cell.gradient.of(T_TRA) * (-cell.viscosity * gas.conductivity_tra),
        heat_rot: cell.gradient.of(T_ROT) * (-cell.viscosity * gas.conductivity_rot),
    }
    .bounded();
    let outgoing = grad.half_flux(gas, normal);
    let (contact, resistance) =
        (Contact { gas, condition, normal, grad: &grad }, to_face.dot(normal).abs() / cell.viscosity);
    let taken = match condition.removal() {
        Removal::Nothing => contact.at_wall(&wall_flux(gas, condition, &outgoing, normal), resistance, signal_share),
        Removal::Everything => outgoing,
    };
    match *condition.emission() {
        Emission::Nothing => taken,
        Emission::Reservoir(State { density, velocity, t_tra, t_rot, .. }) => {
            let reservoir = Grad { state: from_parts(density, &velocity, t_tra, t_rot), ..Grad::default() };
            contact.at_reservoir(
                &reservoir.state,
                &(taken - reservoir.half_flux(gas, &-normal)),
                resistance,
                signal_share,
            )
        }
    }
}

/// The net flux into a wall that scatters the `outgoing` molecules, by the model of
/// Maxwell (1879), doi:10.1098/rstl.1879.0067.
fn wall_flux(gas: &Coefficients, condition: &BoundaryCondition, outgoing: &Variables, normal: &Vector) -> Variables {
    match *condition.scattering() {
        Scattering::Specular => specular(outgoing, normal),
        Scattering::Maxwell { accommodation } => {
            diffuse(gas, &condition.wall_state(normal), outgoing, normal) * accommodation
                + specular(outgoing, normal) * (1.0 - accommodation)
        }
    }
}

/// The outgoing flux less the wall's half Maxwellian of the same mass.
fn diffuse(gas: &Coefficients, wall: &WallState, outgoing: &Variables, normal: &Vector) -> Variables {
    let sliding = wall.velocity;
    let momentum = sliding - normal * (0.25 * TAU * wall.temperature).sqrt();
    let energy = 2.0 * wall.temperature + 0.5 * sliding.norm_squared();
    outgoing - from_parts(1.0, &momentum, energy, gas.heat_capacity_rot * wall.temperature) * outgoing[0]
}

fn specular(outgoing: &Variables, normal: &Vector) -> Variables {
    from_parts(0.0, normal, 0.0, 0.0) * (2.0 * vector_of(outgoing).dot(normal))
}

/// The gas next to a boundary.
struct Contact<'a> {
    gas: &'a Coefficients,
    condition: &'a BoundaryCondition,
    normal: &'a Vector,
    grad: &'a Grad,
}

impl Contact<'_> {
    /// The flux into a reservoir. The `kinetic` one damps the jump to it at the speed of sound, and a slow flow keeps
    /// only as much of that as its signal speed or its viscosity would give. For the rest, the reservoir sets the mass
    /// flux as it does in the limit of the kinetic one.
    fn at_reservoir(&self, outer: &Variables, kinetic: &Variables, resistance: f64, signal_share: f64) -> Variables {
        if signal_share == 1.0 {
            return *kinetic;
        }
        let Self { gas, normal, grad: Grad { state, stress, heat_tra, heat_rot }, .. } = *self;
        let (velocity, traction, pressure) = (vector_of(state), stress * normal, state[DENSITY] * state[T_TRA]);
        let enthalpy = 0.5 * velocity.norm_squared() + 2.5 * state[T_TRA];
        let excess = pressure - outer[DENSITY] * outer[T_TRA];
        let mass = outer[DENSITY] * vector_of(outer).dot(normal) + 2.0 * excess / (TAU * outer[T_TRA]).sqrt();
        let inner = from_parts(1.0, &velocity, enthalpy, gas.heat_capacity_rot * state[T_ROT]) * mass
            + from_parts(
                0.0,
                &(normal * pressure + traction),
                velocity.dot(&traction) + heat_tra.dot(normal),
                heat_rot.dot(normal),
            );
        let contact = SERIES_FACTOR * pressure * resistance / (TAU * state[T_TRA]).sqrt();
        inner + (kinetic - inner) * signal_share.max((1.0 + contact).recip())
    }

    /// The flux into the wall: the `kinetic` one, in series with the half cell whose d/μ is `resistance`. On a cell of
    /// many mean free paths the kinetic flux alone would magnify the error of the extrapolated state.
    fn at_wall(&self, kinetic: &Variables, resistance: f64, signal_share: f64) -> Variables {
        let Self { gas, normal, grad, .. } = *self;
        let (accommodation, sliding) = (self.condition.accommodation(), self.condition.wall_state(normal).velocity);
        let along = |vector: Vector| vector - normal * vector.dot(normal);
        let (pressure, m0) = (grad.state[DENSITY] * grad.state[T_TRA], (TAU * grad.state[T_TRA]).sqrt().recip());
        let (shear, [tra, rot]) = (along(grad.stress * normal), [grad.heat_tra, grad.heat_rot].map(|q| q.dot(normal)));

        // These terms give the slip, creep and jump of Loyalka (1971), in place of Maxwell's.
        let layer = 0.5 * accommodation * (2.0 - accommodation);
        let creep = along(grad.heat_tra) * (0.1 * accommodation * accommodation * m0);
        let momentum = vector_of(kinetic);
        let friction = along(momentum) - shear * (SLIP_LAYER * layer) + creep;
        let heat_tra = kinetic[T_TRA] - sliding.dot(&momentum) - tra * JUMP_LAYER * layer;
        let heat_rot = kinetic[T_ROT] - rot * JUMP_LAYER * layer;

        let contact = SERIES_FACTOR * pressure * m0 * resistance;
        let share = |conductance: f64| (1.0 + contact * conductance).recip();
        let friction = shear + (friction - shear) * share(accommodation);
        // An error in the temperature must not pass for one in the pressure, which varies far less in a slow flow.
        let push = pressure + (momentum.dot(normal) - pressure) * share(1.0) * share(1.0).min(signal_share);
        let heat_tra = tra + (heat_tra - tra) * share(accommodation * 2.0 / gas.conductivity_tra);
        let rotational = if gas.rotates() { gas.heat_capacity_rot / gas.conductivity_rot } else { 0.0 };
        let heat_rot = rot + (heat_rot - rot) * share(accommodation * rotational);
        from_parts(0.0, &(friction + normal * push), heat_tra + sliding.dot(&friction), heat_rot)
    }
}

impl Grad {
    /// Divides stress and heat fluxes by √(1 + |σ|²/p² + |q_t|²/(p²T_t)), since Newton's and Fourier's laws grow
    /// without bound in a near vacuum.
    fn bounded(self) -> Self {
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
    fn half_flux(&self, gas: &Coefficients, normal: &Vector) -> Variables {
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
