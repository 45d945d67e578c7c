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
    /// The relative error at which sampling ends: that of the case's `time.target`, or else of the drag, or else of the
    /// walls' fluxes.
    pub target_error: Option<f64>,
    #[doc(hidden)]
    pub target: Option<Target>,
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
            target: None,
            history_interval: None,
            may_end_at_start: false,
        }
    }

    /// The most steps that the run can take. Its [`Plan`](crate::Plan) tells how many it takes.
    pub fn total_steps(&self) -> u64 {
        self.transient_steps + self.sampling_steps
    }
}

/// The result that a target error applies to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    Drag,
    Lift,
    MeanPressure,
    /// An index into the mesh's boundaries, and what is wanted of that boundary.
    Boundary(usize, BoundaryQuantity),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum BoundaryQuantity {
    MassFlow,
    Heat,
    PeakHeatFlux,
    /// The component on an axis, or else the magnitude.
    Force(Option<usize>),
    Moment(Option<usize>),
}

impl Target {
    /// Numbers for the kind, the boundary and the axis. Checkpoints store them, so they never change.
    pub fn fingerprint(self) -> [u64; 3] {
        let (kind, boundary, axis) = match self {
            Self::Drag => (0, 0, None),
            Self::Lift => (1, 0, None),
            Self::MeanPressure => (2, 0, None),
            Self::Boundary(index, BoundaryQuantity::MassFlow) => (3, index, None),
            Self::Boundary(index, BoundaryQuantity::Heat) => (4, index, None),
            Self::Boundary(index, BoundaryQuantity::PeakHeatFlux) => (5, index, None),
            Self::Boundary(index, BoundaryQuantity::Force(axis)) => (6, index, axis),
            Self::Boundary(index, BoundaryQuantity::Moment(axis)) => (7, index, axis),
        };
        [kind, boundary as u64, axis.unwrap_or(3) as u64]
    }
}
