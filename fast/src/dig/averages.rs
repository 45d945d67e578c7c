//! The moving average that feeds the synthetic equations: the exponential average of Huang et al. (2026), with a memory
//! that grows.

use crate::particles::sampling::Average;
use rarefy_mesh::Vector;
use rarefy_model::{Dig, State};
use serde::{Deserialize, Serialize};

const SAME_STATE: f32 = 1e-6;

/// What DIG keeps of a cell from cycle to cycle.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct MovingAverage {
    pub average: Average,
    /// The last accepted solution, from which the next solve starts. It is amplified as the first ensemble is.
    pub guess: Option<CompactState>,
    /// The cell failed the Knudsen test in the last cycle.
    pub resolved: bool,
    /// The factor on the closure that the Navier–Stokes–Fourier start gave the cell.
    pub significance: f32,
    /// The particles' share in the cell's result until the next cycle. The rest is the `guess`.
    pub share: f32,
    /// The mean of that share over the sampling steps.
    pub steady_share: f32,
}

impl Default for MovingAverage {
    fn default() -> Self {
        Self {
            average: Average::default(),
            guess: None,
            resolved: false,
            significance: 1.0,
            share: 1.0,
            steady_share: 1.0,
        }
    }
}

impl MovingAverage {
    /// Whether the factors are shares, and there is a solution for any share that the particles do not have.
    pub fn is_consistent(&self) -> bool {
        [self.significance, self.share].iter().all(|share| (0.0..=1.0).contains(share))
            && (self.share == 1.0 || self.guess.is_some())
    }

    /// The average's memory in steps: unbounded in a resolved cell during sampling, and lengthened in a sparse cell.
    pub fn memory(&self, dig: &Dig, step: u64, is_sampling: bool) -> f64 {
        if self.resolved && is_sampling {
            return f64::INFINITY;
        }
        (2.0 * dig.min_samples / f64::from(self.average.particles)).max(dig.memory(step))
    }
}

/// A state in single precision: ρ, u, T_t and T_r.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CompactState(pub [f32; 6]);

impl CompactState {
    pub fn new(&State { density, velocity: u, t_tra, t_rot, .. }: &State) -> Self {
        Self([density, u.x, u.y, u.z, t_tra, t_rot].map(|value| value as f32))
    }

    /// Whether the states differ by no more than a few roundings of the thermal values.
    pub fn is_near(&self, other: &Self) -> bool {
        let [density, _, _, _, t_tra, t_rot] = self.0;
        let scales = [density, t_tra.sqrt(), t_tra.sqrt(), t_tra.sqrt(), t_tra, t_rot];
        (0..6).all(|k| (self.0[k] - other.0[k]).abs() <= SAME_STATE * scales[k])
    }

    pub fn state(&self) -> State {
        let [density, u, v, w, t_tra, t_rot] = self.0.map(f64::from);
        State::new(density, Vector::new(u, v, w), t_tra, t_rot)
    }
}
