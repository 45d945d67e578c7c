//! The kinetic flux of a boundary in series with the half cell next to it, and the Knudsen layer at a wall.

use super::{
    grad::Grad,
    variables::{DENSITY, T_ROT, T_TRA, Variables, from_parts, vector_of},
};
use crate::particles::gas::Coefficients;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, Gas, State, outlet_resistance};
use std::f64::consts::TAU;

// What the Knudsen layer adds to Maxwell's velocity slip and temperature jump, at full accommodation.
const SLIP_LAYER: f64 = 0.1366;
const JUMP_LAYER: f64 = 0.1621;
/// With this factor on a wall cell's resistance, the flux is exact for a parabola on even cells.
const SERIES_FACTOR: f64 = 0.75;

/// The gas next to a boundary.
pub struct Contact<'a> {
    pub gas: &'a Coefficients,
    pub normal: &'a Vector,
    pub grad: &'a Grad,
    /// The flux of the molecules that fly towards the boundary.
    pub outgoing: Variables,
    /// d/μ of the half cell.
    pub resistance: f64,
    pub signal_share: f64,
}

impl Contact<'_> {
    pub fn state(&self) -> State {
        let state = &self.grad.state;
        State::new(state[DENSITY], vector_of(state), state[T_TRA], state[T_ROT])
    }

    /// The part of a vector along the face.
    pub fn along(&self, vector: Vector) -> Vector {
        vector - self.normal * vector.dot(self.normal)
    }

    /// What a Maxwellian gas beyond the face sends in.
    pub fn incoming(&self, outer: &State) -> Variables {
        let state = from_parts(outer.density, &outer.velocity, outer.t_tra, outer.t_rot);
        Grad { state, ..Grad::default() }.half_flux(self.gas, &-self.normal)
    }

    /// What a gas carries with this `mass` flux, without the pressure's push.
    pub fn convected(&self, state: &State, mass: f64) -> Variables {
        let enthalpy = 0.5 * state.velocity.norm_squared() + 2.5 * state.t_tra;
        from_parts(1.0, &state.velocity, enthalpy, self.gas.heat_capacity_rot * state.t_rot) * mass
    }

    /// The flux into a reservoir, which sets the mass flux as it does in the limit of the kinetic one.
    pub fn at_reservoir(&self, outer: &State) -> Variables {
        self.at_opening(outer, self.grad.state[DENSITY] * self.grad.state[T_TRA], 1.0)
    }

    /// The flux through an opening of this `width` that holds the `given` pressure. The gas beyond it has the normal
    /// velocity of the gas inside. At an outlet its temperatures and its sliding velocity give way too, as far as the
    /// outlet's resistance exceeds that of the contact.
    pub fn at_pressure(&self, species: &Gas, given: &State, width: f64) -> Variables {
        let (inside, share, pressure) = (self.state(), self.kinetic_share(), given.density * given.t_tra);
        let speed = inside.velocity.dot(self.normal);
        let conductance = (2.5 + self.gas.heat_capacity_rot) * share * inside.density * (inside.t_tra / TAU).sqrt();
        let ratio = conductance * outlet_resistance(species, given, width, inside.density * speed);
        let mut outer = State::of_values(&given.values().lerp(&inside.values(), ratio / (1.0 + ratio)));
        outer.velocity = self.along(outer.velocity) + self.normal * speed.max(-species.sound_speed(given.t_tra));
        outer.density = pressure / outer.t_tra;
        self.at_opening(&outer, pressure, share.recip())
    }

    /// The kinetic flux damps the jump to the gas outside at the speed of sound. A slow flow keeps only this share of it:
    /// as much as its signal speed or its viscosity would give.
    fn kinetic_share(&self) -> f64 {
        let state = &self.grad.state;
        let contact = SERIES_FACTOR * state[DENSITY] * state[T_TRA] * self.resistance / (TAU * state[T_TRA]).sqrt();
        self.signal_share.max((1.0 + contact).recip())
    }

    /// The kinetic flux, blended with the continuum's. That has the `push`, and the mass flux of the gas outside with
    /// `stiffness` times what the excess pressure drives.
    fn at_opening(&self, outer: &State, push: f64, stiffness: f64) -> Variables {
        let kinetic = self.outgoing - self.incoming(outer);
        if self.signal_share == 1.0 {
            return kinetic;
        }
        let (Grad { stress, heat_tra, heat_rot, .. }, normal, inside) = (self.grad, self.normal, self.state());
        let (traction, excess) = (stress * normal, inside.density * inside.t_tra - outer.density * outer.t_tra);
        let mass = outer.density * outer.velocity.dot(normal) + 2.0 * stiffness * excess / (TAU * outer.t_tra).sqrt();
        let heat = inside.velocity.dot(&traction) + heat_tra.dot(normal);
        let inner =
            self.convected(&inside, mass) + from_parts(0.0, &(normal * push + traction), heat, heat_rot.dot(normal));
        inner + (kinetic - inner) * self.kinetic_share()
    }

    /// The flux into a wall: the `kinetic` one, which has no mass, in series with the half cell. On a cell of many mean
    /// free paths the kinetic flux alone would magnify the error of the extrapolated state.
    pub fn at_wall(&self, condition: &FaceCondition, kinetic: &Variables) -> Variables {
        let Self { gas, normal, grad, resistance, signal_share, .. } = *self;
        let ([of_momentum, of_energy], sliding) =
            (condition.scattering.accommodations(), condition.wall_state(normal).velocity);
        let along = |vector: Vector| self.along(vector);
        let (pressure, m0) = (grad.state[DENSITY] * grad.state[T_TRA], (TAU * grad.state[T_TRA]).sqrt().recip());
        let (shear, [tra, rot]) = (along(grad.stress * normal), [grad.heat_tra, grad.heat_rot].map(|q| q.dot(normal)));

        // These terms give the slip, creep and jump of Loyalka (1971), in place of Maxwell's.
        let scattered = 1.0 - condition.sticking();
        let [layer, heat_layer] = [of_momentum, of_energy].map(|share| scattered * 0.5 * share * (2.0 - share));
        let creep = along(grad.heat_tra) * (scattered * 0.1 * of_momentum * of_momentum * m0);
        let momentum = vector_of(kinetic);
        let friction = along(momentum) - shear * (SLIP_LAYER * layer) + creep;
        let heat_tra = kinetic[T_TRA] - sliding.dot(&momentum) - tra * JUMP_LAYER * heat_layer;
        let heat_rot = kinetic[T_ROT] - rot * JUMP_LAYER * heat_layer;

        let contact = SERIES_FACTOR * pressure * m0 * resistance;
        let share = |conductance: f64| (1.0 + contact * conductance).recip();
        let friction = shear + (friction - shear) * share(of_momentum);
        // An error in the temperature must not pass for one in the pressure, which varies far less in a slow flow.
        let push = pressure + (momentum.dot(normal) - pressure) * share(1.0) * share(1.0).min(signal_share);
        let heat_tra = tra + (heat_tra - tra) * share(of_energy * 2.0 / gas.conductivity_tra);
        let rotational = if gas.rotates() { gas.heat_capacity_rot / gas.conductivity_rot } else { 0.0 };
        let heat_rot = rot + (heat_rot - rot) * share(of_energy * rotational);
        from_parts(0.0, &(friction + normal * push), heat_tra + sliding.dot(&friction), heat_rot)
    }
}
