//! A run in physical time, and its frames.

use crate::{
    boundary::BoundaryCondition,
    loads::Totals,
    model::Model,
    state::{State, Values},
    transfer::Transfer,
};
use serde::{Deserialize, Serialize};

/// The steps in a window of an unsteady run, after each of which its boundaries and weights follow the flow.
pub const UNSTEADY_WINDOW_STEPS: u64 = 20;

/// The settings of a time-accurate run. It takes `Time::sampling_steps` steps of plain DSMC with uniform weights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unsteady {
    /// The steps from one frame to the next. The last step ends a frame too.
    pub frame_steps: u64,
    /// The independent runs that are averaged, and whose scatter gives the errors.
    pub replicas: usize,
    /// The physical time that passes in a step, over the time step. Above 1, slow chambers are quasi-steady.
    pub speedup: f64,
}

impl Unsteady {
    #[doc(hidden)]
    pub fn new(frame_steps: u64, replicas: usize, speedup: f64) -> Self {
        Self { frame_steps, replicas, speedup }
    }

    /// The physical time at the end of a step, in time steps. The first half of the first interval is not sped up, since
    /// what leaves while the gas relaxes from its start must count only once. The second half makes up for it.
    #[doc(hidden)]
    pub fn elapsed(&self, step: u64) -> f64 {
        let settling = self.frame_steps / (2 * UNSTEADY_WINDOW_STEPS) * UNSTEADY_WINDOW_STEPS;
        let sped_up = match step < self.frame_steps {
            true => {
                step.saturating_sub(settling) as f64 / (self.frame_steps - settling) as f64 * self.frame_steps as f64
            }
            false => step as f64,
        };
        step as f64 + (self.speedup - 1.0) * sped_up
    }
}

/// The flow at one time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    pub time: f64,
    /// ρ, u, T_t and T_r of each cell over all replicas, and their standard errors.
    #[doc(hidden)]
    pub cells: Vec<[[f32; 6]; 2]>,
    /// In a real gas, each property of each cell with its standard error.
    #[doc(hidden)]
    pub properties: Vec<Vec<[f32; 2]>>,
    /// One for each replica.
    #[doc(hidden)]
    pub replicas: Vec<Readings>,
}

impl Frame {
    /// All zero in a cell that holds no particle.
    pub fn state(&self, cell: usize) -> State {
        State::of_values(&Values::from(self.cells[cell][0].map(f64::from)))
    }

    /// The standard errors of a cell's state. They are zero with one replica.
    pub fn error(&self, cell: usize) -> State {
        State::of_values(&Values::from(self.cells[cell][1].map(f64::from)))
    }
}

/// One replica's totals in a frame. On a sector they are those of the whole body of revolution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Readings {
    pub mass: f64,
    /// The mean of ρT_t over the volume.
    pub mean_pressure: f64,
    /// The means by mass.
    pub t_tra: f64,
    pub t_rot: f64,
    /// In a real gas, the properties of the domain as a whole.
    pub properties: Vec<f64>,
    /// Those of each boundary, as means since the frame before. They are zero in the first frame.
    pub totals: Vec<Totals>,
    pub transfers: Vec<Transfer>,
}

#[doc(hidden)]
impl Model {
    /// The physical time at the end of a step. It is zero in a steady run.
    pub fn time_after(&self, step: u64) -> f64 {
        self.unsteady.map_or(0.0, |unsteady| unsteady.elapsed(step) * self.time.step)
    }

    /// The same in the middle of the step.
    pub fn time_in(&self, step: u64) -> f64 {
        0.5 * (self.time_after(step.saturating_sub(1)) + self.time_after(step))
    }

    pub fn varies_in_time(&self) -> bool {
        self.conditions.iter().any(BoundaryCondition::varies_in_time)
    }

    pub fn replicas(&self) -> usize {
        self.unsteady.map_or(1, |unsteady| unsteady.replicas)
    }

    pub fn speedup(&self) -> f64 {
        self.unsteady.map_or(1.0, |unsteady| unsteady.speedup)
    }
}
