//! The kinetic flux of a boundary in series with the half cell next to it, and the Knudsen layer at a wall.

use super::{
    grad::Grad,
    variables::{DENSITY, T_ROT, T_TRA, Variables, from_parts, vector_of},
};
use crate::particles::gas::Coefficients;
use rarefy_mesh::Vector;
use rarefy_model::BoundaryCondition;
use std::f64::consts::TAU;

// What the Knudsen layer adds to Maxwell's velocity slip and temperature jump, at full accommodation.
const SLIP_LAYER: f64 = 0.1366;
const JUMP_LAYER: f64 = 0.1621;
/// With this factor on a wall cell's resistance, the flux is exact for a parabola on even cells.
const SERIES_FACTOR: f64 = 0.75;

/// The gas next to a boundary.
pub struct Contact<'a> {
    pub gas: &'a Coefficients,
    pub condition: &'a BoundaryCondition,
    pub normal: &'a Vector,
    pub grad: &'a Grad,
}

impl Contact<'_> {
    /// The flux into a reservoir. The `kinetic` one damps the jump to it at the speed of sound, and a slow flow keeps
    /// only as much of that as its signal speed or its viscosity would give. For the rest, the reservoir sets the mass
    /// flux as it does in the limit of the kinetic one.
    pub fn at_reservoir(
        &self,
        outer: &Variables,
        kinetic: &Variables,
        resistance: f64,
        signal_share: f64,
    ) -> Variables {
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
    pub fn at_wall(&self, kinetic: &Variables, resistance: f64, signal_share: f64) -> Variables {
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
