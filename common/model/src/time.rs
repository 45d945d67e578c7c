//! The time step and the length of a run.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Time {
    pub step: f64,
    /// The steps before sampling starts. With `automatic_transient`, their upper limit.
    pub transient_steps: u64,
    /// Whether the transient ends as soon as the flow is steady.
    pub automatic_transient: bool,
    /// The steps that are averaged into the results, at least 1. With a `target_error`, their upper limit.
    pub sampling_steps: u64,
    /// The relative error of the drag, or else of the walls' fluxes, at which sampling ends.
    pub target_error: Option<f64>,
    /// The steps between the rows of the history. `None` lets them grow with the run.
    pub history_interval: Option<u64>,
    /// Whether the run ends at once if the Navier–Stokes–Fourier start is already its result.
    pub may_end_at_start: bool,
}

impl Time {
    /// A run of a given length.
    pub fn new(step: f64, transient_steps: u64, sampling_steps: u64) -> Self {
        Self {
            step,
            transient_steps,
            automatic_transient: false,
            sampling_steps,
            target_error: None,
            history_interval: None,
            may_end_at_start: false,
        }
    }

    /// The most steps that the run can take. Its [`Plan`](crate::Plan) tells how many it takes.
    pub fn total_steps(&self) -> u64 {
        self.transient_steps + self.sampling_steps
    }
}
