//! How far an unsteady run may speed up its slow chambers, and how far it should.

use crate::timescales::estimate;
use rarefy_model::{Model, SlowMode};

/// An output interval lasts at least this many steps, and this many relaxation times of the gas within a chamber
/// and its openings. That gas settles in the first half of the first one.
const LEAST_FRAME_STEPS: f64 = 100.0;
const RELAXATIONS: f64 = 10.0;
/// The relative error of a chamber's pressure that the speed-up aims at.
const WANTED_ERROR: f64 = 0.003;
/// The error grows through this many relaxation times. By then a chamber is steady, or its pressure a hundredth.
const GROWING_TIMES: f64 = 5.0;
/// A mode this slow is that of a closed vessel, whose rate is round-off.
const ENDLESS: f64 = 1e13;

/// Limits on the speed-up of a model with chambers.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Above this the gas would not be quasi-steady.
    pub fastest: f64,
    /// Above this the chambers' pressures would be noisier than wanted.
    pub quiet: f64,
}

impl Pace {
    /// For a run that would take `steps` without a speed-up, and `frame_steps` from frame to frame.
    pub fn of(model: &Model, [steps, frame_steps]: [f64; 2]) -> Option<Self> {
        let modes = || model.chambers.iter().flat_map(|of| &of.modes).filter(|mode| mode.natural_steps < ENDLESS);
        model.chambers.as_ref().filter(|_| model.mixture().is_none())?;
        let relaxation = modes().map(|mode| mode.lag_steps).fold(estimate(model).particles.unwrap_or(0.0), f64::max);
        let of_frames = frame_steps / LEAST_FRAME_STEPS.max(RELAXATIONS * relaxation);
        // Each step adds the relative variance G² noise/τ², and there are 1/G as many.
        let quiet = |mode: &SlowMode| {
            let allowed = model.replicas() as f64 * (WANTED_ERROR * mode.natural_steps).powi(2);
            allowed / (mode.noise * steps.min(GROWING_TIMES * mode.natural_steps))
        };
        Some(Self {
            fastest: modes().map(|mode| mode.natural_steps / mode.least_steps).fold(of_frames, f64::min),
            quiet: modes().map(quiet).fold(f64::INFINITY, f64::min),
        })
    }
}
