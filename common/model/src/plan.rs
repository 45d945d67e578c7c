//! What a run does at which step.

use crate::{method::Dig, model::Model, unsteady::UNSTEADY_WINDOW_STEPS};
use serde::{Deserialize, Serialize};

/// The steps in the longest window of most runs. A shorter one divides it.
pub const WINDOW_STEPS: u64 = 100;
/// The first window of the sampling is cut into this many, so that a short run has errors too.
const FIRST_WINDOWS: u64 = 10;
/// Below this many sampling steps those windows are shorter still.
const TINY_SAMPLING: u64 = 50;
/// The fraction of the transient in which cell scales adapt. The rest lets the flow settle before sampling starts.
pub const ADAPTED_SHARE: f64 = 0.8;
/// The rows of the history each time the step number doubles, unless the case gives their interval.
const ROWS_PER_DOUBLING: u64 = 512;

#[doc(hidden)]
impl Model {
    /// The steps in this run's longest window.
    pub fn window_steps(&self) -> u64 {
        self.allocation.map_or(WINDOW_STEPS, |allocation| allocation.window_steps)
    }

    /// The last step of a transient that is steady at `steady_step`. Scales adapt up to that step, and then settle.
    pub fn settled_step(&self, steady_step: u64) -> u64 {
        ((steady_step as f64 / ADAPTED_SHARE).round() as u64).next_multiple_of(self.window_steps())
    }
}

/// The course of a run as far as it is known. The plan holds until the next window ends. Steps are counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The last step of the transient, or its upper limit while `seeks_steady_state`.
    pub transient_steps: u64,
    /// The step at which the run ends at the latest.
    pub last_step: u64,
    /// Whether the transient is still waiting for the flow to become steady.
    pub seeks_steady_state: bool,
    /// With a target error: the next step at which the run may end.
    pub possible_end: Option<u64>,
}

impl Plan {
    /// Whether this step counts towards the results.
    pub fn samples(&self, step: u64) -> bool {
        step > self.transient_steps
    }

    pub fn is_finished(&self, step: u64) -> bool {
        step >= self.last_step
    }

    /// The same plan with no last step, whose steps are those of any longer run.
    #[doc(hidden)]
    pub fn endless(self) -> Self {
        Self { last_step: u64::MAX, ..self }
    }

    /// A DIG cycle ends every N_s steps, and at the last step.
    #[doc(hidden)]
    pub fn ends_cycle(&self, dig: &Dig, step: u64) -> bool {
        step.is_multiple_of(dig.interval) || step == self.last_step
    }

    /// Whether a window ends with this step. A window ends wherever a cycle ends or particles are resampled.
    #[doc(hidden)]
    pub fn ends_window(&self, model: &Model, step: u64) -> bool {
        if let Some(unsteady) = model.unsteady {
            return (step % unsteady.frame_steps).is_multiple_of(UNSTEADY_WINDOW_STEPS) || step == self.last_step;
        }
        let sampling_steps = model.time.sampling_steps;
        let first_steps = if sampling_steps < TINY_SAMPLING { sampling_steps } else { WINDOW_STEPS };
        let ends_short =
            |sampled: u64| sampled < WINDOW_STEPS && sampled.is_multiple_of(first_steps.div_ceil(FIRST_WINDOWS));
        step.is_multiple_of(model.window_steps())
            || step == self.last_step
            || step.checked_sub(self.transient_steps).is_some_and(ends_short)
            || model.dig().is_some_and(|dig| self.ends_cycle(dig, step))
    }

    /// Whether the cells take new scales after this step.
    #[doc(hidden)]
    pub fn adapts_after(&self, model: &Model, step: u64) -> bool {
        model.final_adaptation(self.transient_steps) == Some(step)
            || model.resamples_after(step) && step as f64 <= ADAPTED_SHARE * self.transient_steps as f64
    }

    /// Whether the particles are resampled after this step: to new scales, or to a closed domain's mass.
    #[doc(hidden)]
    pub fn resamples_after(&self, model: &Model, step: u64) -> bool {
        model.resamples_after(step) || self.adapts_after(model, step)
    }

    /// Whether the history has a row for the end of this step.
    #[doc(hidden)]
    pub fn records_history(&self, model: &Model, step: u64) -> bool {
        let growing = || 1 << (step / ROWS_PER_DOUBLING).max(1).ilog2();
        step.is_multiple_of(model.time.history_interval.unwrap_or_else(growing))
            || step == self.last_step
            || Some(step) == self.possible_end
    }
}
