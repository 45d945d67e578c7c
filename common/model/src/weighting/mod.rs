//! The time step and the particle mass of each cell.

mod allocation;
mod part;
mod smoothing;

pub use allocation::{Allocation, FixedDefaults, LEAST_PER_CELL, Stage};
pub use part::Part;

use crate::{model::Model, state::State};
use serde::{Deserialize, Serialize};

/// Cell scales are adapted, and a closed domain's mass restored, at multiples of this many steps.
/// It is also the memory of the average that they follow.
pub const ADAPTATION_INTERVAL: u64 = 100;
/// With DIG a step may be this share of the crossing time, however short τ is.
const UNBOUND_CFL: f64 = 0.2;
/// With an allocation, a step is over half of τ only if that is under this share of the crossing time.
const CAUTIOUS_CFL: f64 = 0.4;
/// A cell below this fraction of the mean density is weighted as if it had that density.
const DENSITY_FLOOR: f64 = 0.2;

/// Whether the time step and the particle mass vary between cells.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weighting {
    /// [`Model::particle_mass`] and the time step hold in every cell.
    Uniform,
    /// Each cell has its own time step and particle mass; see Kannenberg and Boyd (2000), doi:10.1006/jcph.1999.6397.
    ///
    /// It is not valid for unsteady flows, since the cells advance at different rates. Cloned particles are correlated,
    /// which biases temperatures by about −0.25/N at N particles a cell.
    #[non_exhaustive]
    Cell { cfl: f64, max_step: f64 },
}

impl Weighting {
    /// Each cell's step is `cfl` times its crossing time, and at most `max_step`.
    pub fn by_cell(cfl: f64, max_step: f64) -> Self {
        Self::Cell { cfl, max_step }
    }
}

/// The time step and the particle mass of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    pub step: f64,
    pub mass: f64,
}

impl Scale {
    /// The mass flow that one particle a step stands for. Particles are cloned or dropped where it changes.
    #[inline]
    pub fn flow(&self) -> f64 {
        self.mass / self.step
    }
}

#[doc(hidden)]
impl Model {
    pub fn uniform_scale(&self) -> Scale {
        Scale { step: self.time.step, mass: self.particle_mass }
    }

    /// Whether the particles are resampled after this step, whatever the plan.
    pub fn resamples_after(&self, step: u64) -> bool {
        self.weighting != Weighting::Uniform && step.is_multiple_of(ADAPTATION_INTERVAL)
    }

    /// The scale of each cell for a flow in these `states`, where an empty cell's state is all zero. The scales keep
    /// the initial number of particles, spread as evenly as cloning allows.
    pub fn scales(&self, states: &[State]) -> Vec<Scale> {
        scales_of(self, None, states)
    }

    /// The time step of a cell in this state. With cell weighting it is the least of `cfl` × the crossing time, τ and
    /// `max_step`. With DIG, τ does not bound the step of a cell that is many mean free paths thick.
    pub fn step_in(&self, cell: usize, state: &State) -> f64 {
        let Weighting::Cell { cfl, max_step } = self.weighting else { return self.time.step };
        let crossing = self.crossing_time(cell, state);
        let unbound = self.dig().map_or(0.0, |_| UNBOUND_CFL * crossing);
        let mut relaxation = self.gas.relaxation_time(state);
        if self.allocation.is_some() {
            relaxation = (CAUTIOUS_CFL * crossing).max(0.5 * relaxation).min(relaxation);
        }
        (cfl * crossing).min(relaxation.max(unbound)).min(max_step)
    }

    fn coldest_temperature(&self) -> f64 {
        self.sources().map(|source| source.t_tra).fold(f64::INFINITY, f64::min)
    }
}

/// The [scales](Model::scales) of a part's own cells, which have these `states`, with the particles of a `stage`.
pub fn scales_of(part: &impl Part, stage: Option<Stage>, states: &[State]) -> Vec<Scale> {
    let (model, cells) = (part.model(), &part.model().mesh.cells);
    if model.weighting == Weighting::Uniform {
        return vec![model.uniform_scale(); states.len()];
    }
    let (volume, mass) =
        (part.sum(|cell| cells[cell].volume), part.sum(|cell| cells[cell].volume * states[cell].density));
    let (mean_density, coldest) =
        (if mass > 0.0 { mass / volume } else { model.initial.density }, model.coldest_temperature());
    let states = part.field(|cell| State {
        density: states[cell].density.max(DENSITY_FLOOR * mean_density),
        t_tra: states[cell].t_tra.max(0.25 * coldest),
        ..states[cell]
    });
    let steps = part.map(|cell| model.step_in(cell, &states[cell]));
    let contents = |cell: usize| states[cell].density * cells[cell].volume / steps[cell];
    let all_particles = model.initial.density * volume / model.particle_mass;
    let shares = allocation::shares(part, stage, &states, all_particles / model.initial_mass());
    let log_flows = smoothing::smoothed(part, part.field(|cell| (contents(cell) / shares[cell]).ln()), &states);
    let particles = all_particles * part.sum(|cell| shares[cell]) / part.sum(|_| 1.0);
    let factor = part.sum(|cell| contents(cell) / log_flows[cell].exp()) / particles;
    part.map(|cell| Scale { step: steps[cell], mass: factor * log_flows[cell].exp() * steps[cell] })
}
