//! How far the particles count, and how far the Navier–Stokes–Fourier equations decide alone. These rules are Rarefy's
//! own; docs/method.md gives their reasons.

use crate::{gas::Gas, model::Model, state::State};

/// λ/h over which the closure gains its weight. On coarser cells it is the particles' own truncation error and noise.
const RESOLUTION: [f64; 2] = [0.1, 1.0];
/// With DIG, a cell collides for at most this many times τ in a step, which leaves its gas at equilibrium.
pub const LONGEST_COLLISION_TIME: f64 = 2.0;
/// Δt/τ over which the closure loses its weight.
const STEP_LENGTH: [f64; 2] = [1.0, LONGEST_COLLISION_TIME];
/// The local Knudsen number over which the closure becomes significant.
const LOCAL_KNUDSEN: [f64; 2] = [0.006, 0.06];
/// A closure that is only partly significant is about 0.3% of the pressure, and so is the noise of this many samples.
const SAMPLES_AT_NOISE: f64 = 1e5;
/// A smaller weight counts as none.
const LEAST_WEIGHT: f64 = 0.01;
/// A flow that varies by less than this is uniform up to the error of the solve.
const LEAST_VARIATION: f64 = 1e-3;

/// The weight of a cell's closure, as a function of the width h across which it acts.
#[derive(Clone, Copy, Debug)]
pub struct ClosureWeight {
    free_path: f64,
    factor: f64,
}

impl ClosureWeight {
    /// For a cell in this state, whose particles take this time step.
    pub fn new(gas: &Gas, state: &State, time_step: f64) -> Self {
        let factor = 1.0 - rise(time_step / gas.relaxation_time(state), STEP_LENGTH);
        Self { free_path: gas.mean_free_path(state), factor }
    }

    #[inline]
    pub fn across(&self, width: f64) -> f64 {
        self.factor * rise(self.free_path / width, RESOLUTION)
    }
}

/// The `significance` of a closure, less as far as the noise of its `samples` exceeds it. A full one is always kept,
/// since the flow would be wrong without it.
pub fn above_noise(significance: f64, samples: f64) -> f64 {
    if significance < 1.0 { significance / (1.0 + (1.0 - significance) * SAMPLES_AT_NOISE / samples) } else { 1.0 }
}

/// Goes smoothly from 0 at `low` to 1 at `high`: t²(3 − 2t), with t linear in ln x.
#[inline]
fn rise(x: f64, [low, high]: [f64; 2]) -> f64 {
    if x >= high {
        return 1.0;
    }
    let t = if x > low { (x / low).ln() / (high / low).ln() } else { 0.0 };
    Some(t * t * (3.0 - 2.0 * t)).filter(|&weight| weight >= LEAST_WEIGHT).unwrap_or(0.0)
}

#[doc(hidden)]
impl Model {
    /// The particles' share in the result of a corrected cell: the weight of its closure across its thickness.
    pub fn particle_share(&self, cell: usize, state: &State, time_step: f64, significance: f64) -> f64 {
        significance * ClosureWeight::new(&self.gas, state, time_step).across(self.thickness(cell))
    }

    /// The significance of each cell's closure, from the `states` of the Navier–Stokes–Fourier start, which have no
    /// noise. The local Knudsen number is that of the flow's gradients, or that of the gap between walls if it is higher.
    pub fn significance(&self, states: &[State]) -> Vec<f64> {
        let drive = self.drive().amplitude();
        if drive == 0.0 {
            return vec![1.0; states.len()];
        }
        let variation = variation(states).max(LEAST_VARIATION * drive).min(1.0);
        let widths = self.gap_widths();
        let of_cell = |cell: usize| {
            // With κ_t = μ, a gradient of temperature counts as one of velocity does.
            let departure = self.navier_stokes_moments(cell, |cell| states[cell], [1.0, 0.0]).departure();
            rise(
                (departure.sqrt() / variation).max(self.gas.mean_free_path(&states[cell]) / widths[cell]),
                LOCAL_KNUDSEN,
            )
        };
        (0..states.len()).map(of_cell).collect()
    }
}

/// The range of velocity and temperature over the cells, in units of the highest √T_t and T_t.
fn variation(states: &[State]) -> f64 {
    let values = || states.iter().map(State::values);
    let (Some(low), Some(high)) = (values().reduce(|a, b| a.inf(&b)), values().reduce(|a, b| a.sup(&b))) else {
        return 0.0;
    };
    let range = high - low;
    (range.fixed_rows::<3>(1).norm_squared() / high[4] + (range[4] / high[4]).powi(2)).sqrt()
}
