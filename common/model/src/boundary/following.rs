//! Boundaries that follow the flow: the gas beyond a `pressure` boundary, the drift and the removal at a `mass_flow`
//! boundary, and a wall's radiative temperature. The rules are Rarefy's own, and docs/method.md states them.
//!
//! Each relaxes towards what the last window's fluxes ask for. Those are linear in the particles, so their noise
//! averages out however few there are.

use super::parts::{Emission, FaceCondition, Removal};
use crate::{
    drive::VISCOUS_SHARE,
    gas::Gas,
    model::Model,
    plan::WINDOW_STEPS,
    solution::Solution,
    state::{Flux, State},
};
use rarefy_mesh::{Face, Vector};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// A state remembers this many hits of particles. A velocity then scatters by 0.02 √T, which biases a pressure by 0.03%.
const HITS: f64 = 400.0;
/// The memory of a face with few hits is at most this share of the run so far, so that the start is forgotten.
const EARLY_SHARE: f64 = 0.25;
/// In a steady run whose walls have less friction than this, an opening's memory is at least the next share of the run. That
/// stills a flow that nothing else holds.
const LEAST_FRICTION: f64 = 0.05;
const LATE_SHARE: f64 = 1.0 / 32.0;
/// The limits on the speed of the gas beyond a `pressure` boundary, over that of sound. The outflow then acts as a vacuum.
const FASTEST_INFLOW: f64 = 1.0;
const FASTEST_OUTFLOW: f64 = 4.0;
/// A face that no gas heats is kept at this fraction of the reference temperature.
const COLDEST_WALL: f64 = 0.01;

/// What a face has learnt from the flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FaceState {
    /// That of the gas beyond an opening.
    pub velocity: Vector,
    /// The temperature over the given one, less 1.
    pub warming: f64,
    /// The one-way mass flux onto a surface.
    pub incidence: f64,
    /// The mean of a radiating wall's T⁴ over the sampling steps.
    pub mean_fourth_power: f64,
}

/// What a face saw in a window.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct FaceReading {
    pub tallied: Flux,
    /// The flux of a synthetic solution, with the particles' share in it.
    pub synthetic: Option<(Flux, f64)>,
    /// The mass flow that one particle a step stands for.
    pub particle_flow: f64,
}

/// The state of each face that has one, after its number in the whole mesh.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FaceStates(pub Vec<(u32, FaceState)>);

impl FaceState {
    /// The condition that the particles meet.
    pub fn applied_to(&self, given: FaceCondition) -> FaceCondition {
        let warmer = 1.0 + self.warming;
        match given.emission {
            Emission::Pressure { state, .. } => {
                let gas = State::new(state.density / warmer, self.velocity, state.t_tra * warmer, state.t_rot * warmer);
                FaceCondition { emission: Emission::Reservoir(gas), ..given }
            }
            _ if given.radiation > 0.0 => FaceCondition { temperature: given.temperature * warmer, ..given },
            Emission::Source(flux) if flux < 0.0 => {
                let removal = Removal::Share((-flux / self.incidence).min(1.0));
                FaceCondition { removal, emission: Emission::Nothing, velocity: self.velocity, ..given }
            }
            _ => FaceCondition { velocity: self.velocity, ..given },
        }
    }
}

impl FaceStates {
    /// The states at the start. The `model` has the whole mesh, here and in all other methods.
    pub fn new(model: &Model) -> Self {
        let incidence = one_way_flux(&model.initial);
        let boundaries = model.mesh.boundaries.iter().zip(&model.conditions);
        let faces = boundaries.filter(|(_, condition)| condition.follows_the_flow()).flat_map(|(b, _)| b.faces.clone());
        Self(faces.map(|face| (face as u32, FaceState { incidence, ..FaceState::default() })).collect())
    }

    pub fn get(&self, face: usize) -> Option<FaceState> {
        self.0.binary_search_by_key(&(face as u32), |(number, _)| *number).ok().map(|place| self.0[place].1)
    }

    /// Follows the window of `steps` that ends with `step`, after which `sampled_steps` have been sampled. The particles
    /// see the drive amplified by `gain`.
    pub fn follow(
        &mut self,
        model: &Model,
        [steps, step, sampled_steps]: [u64; 3],
        gain: f64,
        readings: &[FaceReading],
    ) {
        let is_unchecked = model.unsteady.is_none() && friction(model) < LEAST_FRICTION;
        let least_memory = if is_unchecked { LATE_SHARE * step as f64 } else { 0.0 };
        let window = Window { model, steps: steps as f64, step: step as f64, least_memory, gain };
        let mut rest = &mut self.0[..];
        for (boundary, condition) in model.mesh.boundaries.iter().zip(&model.conditions) {
            let count = if condition.follows_the_flow() { boundary.faces.len() } else { 0 };
            let states = rest.split_off_mut(..count).into_iter().flatten();
            let time = model.time_in(step - steps / 2);
            let follower = |(face, state): &'_ mut (u32, FaceState)| {
                let geometry = model.mesh.faces[*face as usize];
                (geometry, condition.at(&geometry.centre, time), readings[*face as usize], *state)
            };
            let mut states: Vec<_> = states.collect();
            let mut faces: Vec<Follower> = states.iter_mut().map(|entry| Follower::of(follower(entry))).collect();
            match condition.parts().emission {
                _ if condition.is_wall() => faces.iter_mut().for_each(|face| window.radiate(face, sampled_steps)),
                Emission::Pressure { width, .. } => window.hold_pressure(&mut faces, width),
                _ => window.deliver(&mut faces, model.gas.mean_mass(&condition.species().fractions)),
            }
            states.into_iter().zip(faces).for_each(|((_, state), face)| *state = face.state);
        }
    }

    /// The temperature of each boundary face that radiates, and zero on the others. It is the mean one, moved to where the
    /// mean heat of the `solution` would be radiated.
    pub fn radiative_temperatures(&self, model: &Model, solution: &Solution) -> Vec<f64> {
        let radiates = |&(wall, _): &(usize, usize)| model.conditions[wall].parts().radiation > 0.0;
        let mut temperatures = Vec::new();
        for (wall, face) in model.wall_faces().filter(radiates) {
            let (given, state) = (model.condition_at(wall, face), self.get(face).unwrap_or_default());
            let used = Some(state.mean_fourth_power).filter(|&mean| mean > 0.0 && model.unsteady.is_none());
            let used = used.map_or(state.applied_to(given).temperature, |mean| mean.sqrt().sqrt());
            let geometry = &model.mesh.faces[face];
            let [heat, incidence] = arrival(&model.gas, &given, geometry, &solution.boundary_fluxes[face], used);
            let fall = solution.particle_share(geometry.owner as usize) * cooling(&model.gas, &given) * incidence;
            temperatures.resize(solution.boundary_fluxes.len(), 0.0);
            temperatures[face] = radiative_balance(given.radiation, heat + fall * used, fall).max(COLDEST_WALL);
        }
        temperatures
    }
}

#[doc(hidden)]
impl Model {
    /// The steps in which the flow through the `pressure` boundaries of a steady run settles, if there are any. Most of a
    /// change in their velocity passes through the domain, and only what friction takes is corrected. That happens once in a
    /// face's memory or, where DIG corrects its cell, once in the memory of the closure, as far as that counts.
    pub fn settling_of_openings(&self) -> Option<f64> {
        self.conditions.iter().find(|condition| condition.holds_pressure())?;
        let (state, friction) = (self.densest_source(), friction(self).max(LEAST_FRICTION));
        let of_boundary = |index: usize| {
            let gas = self.conditions[index].inflow().filter(|gas| gas.density > 0.0)?;
            let hits = one_way_flux(&gas) * area(self, index) / self.uniform_scale().flow();
            let of_cell = |cell: usize| match self.dig() {
                Some(dig) if self.cell_knudsen(cell, &state) <= dig.max_cell_knudsen => {
                    let share = self.particle_share(cell, &state, self.step_in(cell, &state), 1.0);
                    dig.average_steps as f64 / (1.0 - share * (1.0 - friction))
                }
                _ => (WINDOW_STEPS as f64 + HITS / hits) / friction,
            };
            let faces = self.faces_of(index);
            Some(faces.iter().map(|face| face.area * of_cell(face.owner as usize)).sum::<f64>() / area(self, index))
        };
        let is_held = |&index: &usize| self.unsteady.is_none() && self.conditions[index].holds_pressure();
        (0..self.conditions.len()).filter(is_held).filter_map(of_boundary).reduce(f64::max)
    }
}

/// Roughly, the share of a drift at the `pressure` boundaries that the other boundaries take from the gas. A wall
/// resists with ρ√(T/2π) for a unit of area and speed, and an opening with four times that.
fn friction(model: &Model) -> f64 {
    let (held, others): (Vec<usize>, Vec<usize>) =
        (0..model.conditions.len()).partition(|&index| model.conditions[index].holds_pressure());
    let viscous = 1.0 + VISCOUS_SHARE * model.hydraulic_diameter() / model.gas.mean_free_path(&model.initial);
    let rough: f64 = others.iter().map(|&index| model.conditions[index].accommodation() * area(model, index)).sum();
    rough / (rough + 4.0 * viscous * held.iter().map(|&index| area(model, index)).sum::<f64>())
}

fn area(model: &Model, boundary: usize) -> f64 {
    model.faces_of(boundary).iter().map(|face| face.area).sum()
}

/// A face with its state and its reading.
struct Follower {
    geometry: Face,
    given: FaceCondition,
    reading: FaceReading,
    state: FaceState,
}

impl Follower {
    fn of((geometry, given, reading, state): (Face, FaceCondition, FaceReading, FaceState)) -> Self {
        Self { geometry, given, reading, state }
    }

    fn flux(&self) -> Flux {
        self.reading.synthetic.map_or(self.reading.tallied, |(flux, _)| flux)
    }

    fn particle_share(&self) -> f64 {
        self.reading.synthetic.map_or(1.0, |(_, share)| share)
    }

    /// The particles that a one-way mass flux brings in a step.
    fn hits(&self, incidence: f64) -> f64 {
        incidence * self.geometry.area / self.reading.particle_flow
    }

    /// The gas beyond a `pressure` boundary.
    fn beyond(&self) -> State {
        self.state.applied_to(self.given).reservoir().unwrap_or_default()
    }
}

struct Window<'a> {
    model: &'a Model,
    steps: f64,
    step: f64,
    /// That of an opening, in steps.
    least_memory: f64,
    gain: f64,
}

impl Window<'_> {
    /// The weight of this window in an average that has these `hits` a step.
    fn weight(&self, hits: f64) -> f64 {
        self.steps / (self.steps + HITS / hits)
    }

    /// The same for an opening.
    fn settling_weight(&self, hits: f64) -> f64 {
        self.weight(hits).min(self.steps / self.least_memory)
    }

    /// The gas beyond each face takes the velocity that carries the face's mass flux. The boundary's mean has the hits of
    /// all faces, and so follows sooner than a face's departure from it.
    fn hold_pressure(&self, faces: &mut [Follower], width: f64) {
        let gas = &self.model.gas;
        let lag = |face: &Follower| {
            let beyond = face.beyond();
            if beyond.density > 0.0 {
                face.flux().mass / beyond.density - beyond.velocity.dot(&face.geometry.normal)
            } else {
                0.0
            }
        };
        let hits = |face: &Follower| face.hits(one_way_flux(&face.beyond()));
        let (mean_lag, mean_weight) = (mean(faces, lag), self.settling_weight(faces.iter().map(hits).sum()));
        let mean_speed = mean(faces, |face| face.state.velocity.dot(&face.geometry.normal));
        for face in faces.iter_mut().filter(|face| face.beyond().density > 0.0) {
            let (beyond, flux, normal) = (face.beyond(), face.flux(), face.geometry.normal);
            let [weight, mean_weight] = match face.reading.synthetic {
                Some(_) => [1.0; 2],
                None => [self.settling_weight(hits(face)), mean_weight],
            };
            let (speed, sound) = (beyond.velocity.dot(&normal), gas.sound_speed(beyond.t_tra));
            let new_speed = speed + mean_weight * mean_lag + weight * (lag(face) - mean_lag);

            // At an outlet the temperature and the sliding velocity give way to the flow's: ΔT = K q and u = K c_p τ.
            let outflow = beyond.density * speed.min(mean_speed).max(0.0);
            let resistance = outlet_resistance(gas, &beyond, width, outflow / self.gain);
            let (heat_capacity, contact) = (heat_capacity(gas), face.particle_share() * one_way_flux(&beyond));
            let weight = weight / (1.0 + resistance * heat_capacity * (outflow + contact));
            let sliding = beyond.velocity - normal * speed;
            let friction = flux.momentum - normal * flux.momentum.dot(&normal) - sliding * flux.mass;
            let enthalpy = heat_capacity * beyond.t_tra + 0.5 * beyond.velocity.norm_squared();
            let heat = flux.energy_tra + flux.energy_rot - flux.mass * enthalpy - friction.dot(&sliding);
            let warming = resistance * heat * (1.0 + face.state.warming) / beyond.t_tra;
            face.state.warming = (face.state.warming + weight * (warming - face.state.warming)).max(-0.9);
            face.state.velocity = sliding.lerp(&(friction * (resistance * heat_capacity)), weight)
                + normal * new_speed.clamp(-FASTEST_INFLOW * sound, FASTEST_OUTFLOW * sound);
        }
    }

    /// The gas of a `mass_flow` boundary drifts at the speed that carries its flux, as far as it has collisions. Where it
    /// leaves, the share of the hits that is removed follows their measured number.
    fn deliver(&self, faces: &mut [Follower], mean_mass: f64) {
        let Some(first) = faces.first() else { return };
        let (old, temperature) = (first.state.incidence, mean(faces, |face| face.given.temperature) / mean_mass);
        let sticking = mean(faces, |face| face.state.applied_to(face.given).sticking());
        let emitted = mean(faces, |face| face.given.source_flux().max(0.0));
        let is_synthetic = faces.iter().all(|face| face.reading.synthetic.is_some_and(|(_, share)| share == 0.0));
        let measured = match sticking > 0.0 && !is_synthetic {
            true => (mean(faces, |face| face.reading.tallied.mass) + emitted) / sticking,
            false => {
                let pressure = mean(faces, |face| face.flux().momentum.dot(&face.geometry.normal));
                pressure / (TAU * temperature).sqrt() - 0.5 * mean(faces, |face| face.given.source_flux())
            }
        };
        let weight =
            if is_synthetic { 1.0 } else { self.weight(faces.iter().map(|face| face.hits(old.max(measured))).sum()) };
        let incidence = (old + weight * (measured - old)).max(0.5 * old).max(f64::MIN_POSITIVE);

        // To first order in the drift u, the gas that has this incidence has j = ρ√(T/2π) − ρu/2.
        let net = mean(faces, |face| face.given.source_flux());
        let density = (incidence + 0.5 * net).max(0.5 * incidence) * (TAU / temperature).sqrt();
        let width = faces.iter().map(|face| face.geometry.area).sum::<f64>().sqrt();
        let free_path = self.model.gas.mean_free_path(&State::new(density, Vector::zeros(), temperature, temperature));
        for face in faces {
            let drift = (face.given.source_flux() / density).clamp(-temperature.sqrt(), temperature.sqrt());
            (face.state.incidence, face.state.velocity) =
                (incidence, face.geometry.normal * (-drift / (1.0 + free_path / width)));
        }
    }

    /// εσT⁴ + hT takes up a share of the excess heat q − εσT⁴, where h is the fall of q as the wall warms. So the
    /// excesses add up to a bounded change, and their mean vanishes however noisy they are. A synthetic flux is in balance
    /// already, but for the particles' share in it.
    fn radiate(&self, face: &mut Follower, sampled_steps: u64) {
        let (gas, radiation) = (&self.model.gas, face.given.radiation);
        let (old, share) = (face.state.applied_to(face.given).temperature, face.particle_share());
        let [heat, incidence] = arrival(gas, &face.given, &face.geometry, &face.flux(), old);
        let early = (self.steps / (EARLY_SHARE * self.step)).min(1.0);
        if early == 1.0 {
            face.state.incidence = face.state.incidence.max(incidence);
        }
        let weight = 1.0 - share * (1.0 - self.weight(face.hits(face.state.incidence)).max(early));
        let (fall, radiated) = (share * cooling(gas, &face.given) * face.state.incidence, radiation * old.powi(4));
        let new = radiative_balance(radiation, radiated + fall * old + weight * (heat - radiated), fall);
        if sampled_steps > 0 {
            let mean = &mut face.state.mean_fourth_power;
            *mean += (old.powi(4) - *mean) * (self.steps / sampled_steps as f64);
        }
        face.state.warming = new.max(COLDEST_WALL) / face.given.temperature - 1.0;
        // In a steady run h must not follow the noise of q.
        face.state.incidence +=
            (incidence - face.state.incidence) * if self.model.unsteady.is_some() { weight } else { early };
    }
}

/// K, the thermal resistance between an outlet of this `width` and its given temperature. With the conductance G across
/// the opening and the Péclet number P = c_p J/G of the `outflow` J, it is P²/((1 + P) G). So an opening keeps its
/// temperature until the flow outruns conduction.
pub fn outlet_resistance(gas: &Gas, state: &State, width: f64, outflow: f64) -> f64 {
    let resistance = width / gas.viscosity(state.t_tra) + one_way_flux(state).recip();
    let peclet = outflow * resistance;
    if peclet > 0.0 { peclet * peclet / (1.0 + peclet) * resistance / heat_capacity(gas) } else { 0.0 }
}

/// Where the synthetic equations take the velocity of a `pressure` boundary's face, which is at `to_face` from its cell's
/// centre: at the depth where the gas leaves a triangle. Convection then adds nothing to that cell, and its viscosity gives the
/// developed profile. At the face itself, the error of the gradient would set an inlet's profile.
pub fn developed_offset(to_face: &Vector, normal: &Vector) -> Vector {
    to_face - normal * (1.5 * to_face.dot(normal))
}

/// The temperature at which a wall of this εσ radiates the heat `cold` − `fall` T. Newton's method comes down to it from
/// the lesser of two bounds.
pub fn radiative_balance(radiation: f64, cold: f64, fall: f64) -> f64 {
    const ITERATIONS: usize = 6;
    let (cold, fall) = (cold.max(radiation * COLDEST_WALL.powi(4)), fall.max(0.0));
    let improved = |t: f64, _| t - (radiation * t.powi(4) + fall * t - cold) / (4.0 * radiation * t.powi(3) + fall);
    (0..ITERATIONS).fold((cold / radiation).sqrt().sqrt().min(cold / fall), improved)
}

/// c, the heat that a unit of mass takes from a wall that is a degree warmer: 2 + d_r/2, as far as it is accommodated.
fn cooling(gas: &Gas, wall: &FaceCondition) -> f64 {
    wall.scattering.accommodations()[1] * (heat_capacity(gas) - 0.5)
}

/// The heat q of a `flux` into a wall at the `temperature` T, and the incidence j that it suggests. Half a Maxwellian at
/// θ ≥ T gives q = cj(θ − T) and the pressure j√(π/2)(√θ + √T).
fn arrival(gas: &Gas, wall: &FaceCondition, face: &Face, flux: &Flux, temperature: f64) -> [f64; 2] {
    let flux = flux.in_frame_of(&wall.wall_state(&face.normal).velocity);
    let (heat, pressure) = (flux.energy_tra + flux.energy_rot, flux.momentum.dot(&face.normal));
    let hotter = (0.25 * TAU * heat / (cooling(gas, wall) * pressure)).max(0.0);
    [heat, (pressure / ((TAU * temperature).sqrt() + hotter)).max(0.0)]
}

fn heat_capacity(gas: &Gas) -> f64 {
    2.5 + 0.5 * gas.rotational_dof
}

/// ρ√(T/2π).
fn one_way_flux(state: &State) -> f64 {
    state.density * (state.t_tra / TAU).sqrt()
}

/// The mean by area.
fn mean(faces: &[Follower], value: impl Fn(&Follower) -> f64) -> f64 {
    let area: f64 = faces.iter().map(|face| face.geometry.area).sum();
    faces.iter().map(|face| face.geometry.area * value(face)).sum::<f64>() / area
}
