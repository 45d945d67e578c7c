//! Slow flows: the particles see the drive amplified, so that their noise does not drown it. The rules are Rarefy's own.
//!
//! Two *ensembles* of particles follow W₀ + A(W − W₀) and W₀ − A(W − W₀), where W₀ is a gas at rest. A parabola through
//! their averages and W₀ gives the true flow, and the synthetic equations are solved for that.

use crate::{
    model::Model,
    solution::HistoryRow,
    state::{Flux, Moments, State},
    variance::CellVariance,
};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

// The drives that the particles see: a speed over √T, and a relative difference in temperature or density.
const AMPLIFIED_SPEED: f64 = 0.5;
const AMPLIFIED_CONTRAST: f64 = 0.2;
/// A smaller gain is not worth a second ensemble.
const LEAST_GAIN: f64 = 3.0;
/// A weaker drive is a rounding error.
const LEAST_DRIVE: f64 = 1e-10;
/// The highest Reynolds number of the particles' flow across the cells that DIG does not correct.
const FREE_REYNOLDS: f64 = 10.0;
/// An amplified density or temperature keeps at least this fraction of the base's.
const FLOOR: f64 = 0.1;

/// The map from a true state to the one that an ensemble follows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Amplifier {
    pub gain: f64,
    base: State,
}

impl Amplifier {
    pub fn state(&self, state: &State) -> State {
        let base = self.base.values();
        let mut values = base + (state.values() - base) * self.gain;
        for positive in [0, 4, 5] {
            values[positive] = values[positive].max(FLOOR * base[positive]);
        }
        State::of_values(&values)
    }
}

/// The map between the true flow and those of the ensembles. With a gain of 1 there is no map, and the ensembles are the
/// replicas of an unsteady run, or one alone.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Amplification {
    gain: f64,
    ensembles: usize,
    base: State,
    /// The force of the base state on all walls.
    base_force: Vector,
}

impl Amplification {
    pub const NONE: Self =
        Self { gain: 1.0, ensembles: 1, base: State::AT_REST, base_force: Vector::new(0.0, 0.0, 0.0) };

    /// The amplification that suits a model with the whole mesh.
    pub fn of(model: &Model) -> Self {
        // Pumps, outgassing and radiation have no gas at rest to depart from.
        let is_linear =
            |&wall: &usize| !model.conditions[wall].exchanges_mass() && !model.conditions[wall].follows_the_flow();
        // Nor does the gain know of species.
        let dig = model
            .dig()
            .filter(|dig| dig.amplify && model.mixture().is_none() && model.walls().all(|wall| is_linear(&wall)));
        let (Some(dig), drive) = (dig, model.drive()) else { return Self::without_gain(model) };
        let linear = (AMPLIFIED_SPEED / drive.speed).min(AMPLIFIED_CONTRAST / drive.temperature.max(drive.density));
        // An isolated region keeps its initial state, which is not the base.
        if drive.amplitude() < LEAST_DRIVE || linear < LEAST_GAIN || model.regions().has_isolated() {
            return Self::NONE;
        }
        let (cells, base) = (&model.mesh.cells, &drive.base);
        let free = (0..cells.len()).filter(|&cell| model.cell_knudsen(cell, base) > dig.max_cell_knudsen);
        let free_share = free.map(|cell| cells[cell].volume).sum::<f64>() / model.mesh.volume();
        let speed = drive.speed.max(drive.density) * base.t_tra.sqrt();
        let length = model.hydraulic_diameter() * free_share.abs().sqrt();
        let gain = linear.min(FREE_REYNOLDS * model.gas.viscosity(base.t_tra) / (base.density * speed * length));
        // In single precision, so that the last bits of another platform's functions do not change it.
        if gain < LEAST_GAIN { Self::NONE } else { Self::with_gain(model, f64::from(gain as f32)) }
    }

    pub fn without_gain(model: &Model) -> Self {
        Self { ensembles: model.replicas(), ..Self::NONE }
    }

    pub fn with_gain(model: &Model, gain: f64) -> Self {
        let base = model.drive().base;
        let faces = model.walls().flat_map(|wall| &model.mesh.faces[model.mesh.boundaries[wall].faces.clone()]);
        Self {
            gain,
            ensembles: 2,
            base,
            base_force: faces.map(|face| face.normal * face.area).sum::<Vector>() * base.density * base.t_tra,
        }
    }

    /// A, if the flow is amplified.
    pub fn gain(&self) -> Option<f64> {
        (self.gain != 1.0).then_some(self.gain)
    }

    pub fn ensembles(&self) -> usize {
        self.ensembles
    }

    fn gain_of(&self, ensemble: usize) -> f64 {
        if ensemble == 0 { self.gain } else { -self.gain }
    }

    /// The model of an ensemble's particles.
    pub fn model(&self, ensemble: usize, model: &Model) -> Model {
        let mut amplified = model.clone();
        if self.gain().is_some() {
            for condition in amplified.conditions.iter_mut().filter(|condition| condition.exchanges_energy()) {
                *condition = condition.amplified(self.amplifier(ensemble));
            }
            (amplified.initial, amplified.start) = (self.base, None);
            amplified.acceleration *= self.gain_of(ensemble);
        }
        amplified.seed ^= (ensemble as u64).reverse_bits();
        amplified
    }

    /// The state that an ensemble follows where the flow has this true `state`.
    pub fn state(&self, ensemble: usize, state: &State) -> State {
        self.gain().map_or(*state, |_| self.amplifier(ensemble).state(state))
    }

    fn amplifier(&self, ensemble: usize) -> Amplifier {
        Amplifier { gain: self.gain_of(ensemble), base: self.base }
    }

    /// The true state for which the first ensemble follows this `state`.
    pub fn true_state(&self, state: &State) -> State {
        let base = self.base.values();
        self.gain().map_or(*state, |gain| State::of_values(&(base + (state.values() - base) / gain)))
    }

    /// An ensemble's counterpart of the true `flux` through a boundary face.
    pub fn flux(&self, ensemble: usize, normal: &Vector, flux: Flux) -> Flux {
        let base = self.base_flux(normal);
        self.gain().map_or(flux, |_| base + (flux - base) * self.gain_of(ensemble))
    }

    fn base_flux(&self, normal: &Vector) -> Flux {
        Flux::new(0.0, normal * (self.base.density * self.base.t_tra), 0.0, 0.0)
    }

    /// The weights (1/A² ± 1/A)/2 of the ensembles' departures from the base.
    fn weights(&self) -> [f64; 2] {
        [0, 1].map(|ensemble| 0.5 * (self.gain.powi(-2) + self.gain_of(ensemble).recip()))
    }

    /// The true flux through a boundary face, from that of each ensemble.
    pub fn true_flux(&self, normal: &Vector, flux_of: impl Fn(usize) -> Flux) -> Flux {
        let (base, [first, second]) = (self.base_flux(normal), self.weights());
        self.gain().map_or_else(|| flux_of(0), |_| base + (flux_of(0) - base) * first + (flux_of(1) - base) * second)
    }

    /// The true moments of a cell, from those of each ensemble. A cell that one of them never reached is empty.
    pub fn true_moments(&self, moments_of: impl Fn(usize) -> Moments) -> Moments {
        if self.gain().is_none() {
            return moments_of(0);
        }
        let (a, b, base, [first, second]) = (moments_of(0), moments_of(1), self.base.values(), self.weights());
        if a.state.density == 0.0 || b.state.density == 0.0 {
            return Moments::default();
        }
        Moments {
            state: State::of_values(&(base + (a.state.values() - base) * first + (b.state.values() - base) * second)),
            stress: a.stress * first + b.stress * second,
            heat_flux_tra: a.heat_flux_tra * first + b.heat_flux_tra * second,
            heat_flux_rot: a.heat_flux_rot * first + b.heat_flux_rot * second,
            particles: 0.5 * (a.particles + b.particles),
            samples: a.samples + b.samples,
        }
    }

    /// The power of a cell's true fluctuations, from that of each ensemble.
    pub fn true_variance(&self, variance_of: impl Fn(usize) -> CellVariance) -> CellVariance {
        if self.gain().is_none() {
            return variance_of(0);
        }
        let (a, b, [first, second]) = (variance_of(0), variance_of(1), self.weights());
        let power = std::array::from_fn(|k| (a.power(k) * first * first + b.power(k) * second * second) as f32);
        CellVariance { power, ..CellVariance::default() }
    }

    /// The true row of the history, from that of each ensemble.
    pub fn true_row(&self, row_of: impl Fn(usize) -> HistoryRow) -> HistoryRow {
        if self.gain().is_none() {
            return row_of(0);
        }
        let (a, b, [first, second]) = (row_of(0), row_of(1), self.weights());
        let (base, force) = (self.base.t_tra, self.base_force);
        let temperature = |a: f64, b: f64| base + (a - base) * first + (b - base) * second;
        HistoryRow {
            step: a.step,
            particles: a.particles + b.particles,
            t_tra: temperature(a.t_tra, b.t_tra),
            t_rot: temperature(a.t_rot, b.t_rot),
            wall_force: force + (a.wall_force - force) * first + (b.wall_force - force) * second,
        }
    }
}
