//! How much one cell's state fluctuates in time.

use crate::state::State;
use serde::{Deserialize, Serialize};

/// The recent past is this fraction of the sampling steps so far.
const RECENT: f64 = 1.0 / 16.0;

/// The mean square by which a cell's recent state has differed from its mean, for each of ρ, u, T_t and T_r.
/// That is its noise at low frequencies, up to a factor that is found from the monitored cells' time series.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CellVariance {
    pub mean: [f32; 6],
    pub recent: [f32; 6],
    pub power: [f32; 6],
}

impl CellVariance {
    /// Adds the cell's state over a window of `steps` sampling steps, which brings their number to `sampled_steps`.
    pub fn add_window(&mut self, state: &State, steps: u64, sampled_steps: u64) {
        let mut follow = |index: usize, value: f64, weight: f64| {
            let mut noise = [self.mean, self.recent, self.power].map(|values| values[index]);
            let mean = follow(&mut noise, value, weight, [steps, sampled_steps]);
            [self.mean[index], self.recent[index], self.power[index]] = noise;
            mean
        };
        let mean_density = follow(0, state.density, 1.0);
        // The other means are by mass, and the variance of the windows' velocities is part of the temperature.
        let weight = if mean_density > 0.0 { state.density / mean_density } else { 0.0 };
        let slip = state.velocity.map_with_location(|axis, _, speed| speed - follow(1 + axis, speed, weight));
        follow(4, state.t_tra + slip.norm_squared() / 3.0, weight);
        follow(5, state.t_rot, weight);
    }

    pub fn power(&self, index: usize) -> f64 {
        self.power[index].into()
    }
}

/// Adds a window's `value` to the mean, the recent residual and the power of one quantity. Returns the new mean.
pub(crate) fn follow(noise: &mut [f32; 3], value: f64, weight: f64, [steps, sampled_steps]: [u64; 2]) -> f64 {
    let share = steps as f64 / sampled_steps as f64;
    let recent_share = (share / RECENT).min(1.0);
    let [mean, recent, power] = noise.map(f64::from);
    let mean = mean + share * weight * (value - mean);
    // In single precision the first value must still leave no residual.
    let residual = weight * f64::from(value as f32 - mean as f32);
    let recent = recent + recent_share * (residual - recent);
    let power = power + share * (recent * recent * steps as f64 / recent_share - power);
    *noise = [mean, recent, power].map(|value| value as f32);
    mean
}

const _: () = assert!(size_of::<CellVariance>() <= 72);
