//! The time step and the particle mass of each cell.

use crate::{allocation::Stage, model::Model, state::State};
use rarefy_mesh::Beyond;
use serde::{Deserialize, Serialize};

/// Cell scales are adapted, and a closed domain's mass restored, at multiples of this many steps.
/// It is also the memory of the average that they follow.
pub const ADAPTATION_INTERVAL: u64 = 100;
/// The largest ratio of mass/step between neighbours.
const MAX_FLOW_RATIO: f64 = 1.4;
/// With DIG a step may be this share of the crossing time, however short τ is.
const UNBOUND_CFL: f64 = 0.2;
/// With an allocation, a step is over half of τ only if that is under this share of the crossing time.
const CAUTIOUS_CFL: f64 = 0.4;
const SMOOTHING_PASSES: usize = 4;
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

    /// Whether the particles are resampled after this step: to new scales, or to a closed domain's mass.
    pub fn resamples_after(&self, step: u64) -> bool {
        self.weighting != Weighting::Uniform && step.is_multiple_of(ADAPTATION_INTERVAL)
    }

    /// The scale of each cell for a flow in these `states`, where an empty cell's state is all zero. The scales keep
    /// the initial number of particles, spread as evenly as cloning allows.
    pub fn scales(&self, states: &[State]) -> Vec<Scale> {
        self.scales_at(Stage::Final, states)
    }

    /// The same with the particles that the model's allocation has for this `stage`.
    pub(crate) fn scales_at(&self, stage: Stage, states: &[State]) -> Vec<Scale> {
        if self.weighting == Weighting::Uniform {
            return vec![self.uniform_scale(); states.len()];
        }
        let cells = &self.mesh.cells;
        let mass: f64 = cells.iter().zip(states).map(|(cell, state)| cell.volume * state.density).sum();
        let mean_density = if mass > 0.0 { mass / self.mesh.volume() } else { self.initial.density };
        let coldest = self.coldest_temperature();
        let floored = |state: &State| State {
            density: state.density.max(DENSITY_FLOOR * mean_density),
            t_tra: state.t_tra.max(0.25 * coldest),
            ..*state
        };
        let states: Vec<State> = states.iter().map(floored).collect();

        let steps: Vec<f64> = (0..cells.len()).map(|cell| self.step_in(cell, &states[cell])).collect();
        let contents = |cell: usize| states[cell].density * cells[cell].volume / steps[cell];
        let counts = self.relative_counts(&states, stage);
        let wanted = |cell: usize| (contents(cell) / counts.as_ref().map_or(1.0, |counts| counts[cell])).ln();
        let log_flows = self.smoothed((0..cells.len()).map(wanted).collect(), &states);
        let particles: f64 = log_flows.iter().enumerate().map(|(cell, log_flow)| contents(cell) / log_flow.exp()).sum();
        let factor = particles * self.particle_mass / (self.share_of_particles(stage) * self.initial.density * self.mesh.volume());
        steps
            .iter()
            .zip(log_flows)
            .map(|(&step, log_flow)| Scale { step, mass: factor * log_flow.exp() * step })
            .collect()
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

    /// A field near `wanted` that keeps to the limits between neighbours: the mean of the nearest such fields below and
    /// above it. Half of its fall along a supersonic stream is then taken out, since the stream would carry the noise
    /// of heavy particles downstream.
    fn smoothed(&self, mut wanted: Vec<f64>, states: &[State]) -> Vec<f64> {
        let mesh = &self.mesh;
        for _ in 0..SMOOTHING_PASSES {
            let mean = |cell: usize| {
                let (sum, count) = mesh
                    .neighbours(cell)
                    .fold((wanted[cell], 1.0), |(sum, count), other| (sum + wanted[other], count + 1.0));
                sum / count
            };
            wanted = (0..wanted.len()).map(mean).collect();
        }
        let pairs: Vec<NeighbourLimit> =
            (0..mesh.faces.len()).filter_map(|face| self.neighbour_limit(face, states)).collect();
        let any_way = |pair: &NeighbourLimit| [pair.limit; 2];
        let above = lower_envelope(wanted.iter().map(|value| -value).collect(), &pairs, any_way);
        let below = lower_envelope(wanted, &pairs, any_way);
        let smooth: Vec<f64> = below.iter().zip(above).map(|(below, above)| 0.5 * (below - above)).collect();
        let with_the_stream = |pair: &NeighbourLimit| {
            [pair.drift, -pair.drift].map(|drift| pair.limit / (1.0 + 2.0 * drift.max(0.0).powi(2)))
        };
        let quiet = lower_envelope(smooth.clone(), &pairs, with_the_stream);

        smooth.iter().zip(quiet).map(|(smooth, quiet)| 0.5 * (smooth + quiet)).collect()
    }

    /// Clones become independent only by colliding, so ln(mass/step) changes by at most one in the distance flown in τ.
    fn neighbour_limit(&self, face: usize, states: &[State]) -> Option<NeighbourLimit> {
        let cell = self.mesh.faces[face].owner as usize;
        let side = self.mesh.side(cell, face);
        let Beyond::Cell { cell: other, .. } = side.beyond else { return None };
        let span = self.mesh.span(cell, &side);
        let (a, b) = (&states[cell], &states[other]);
        let beyond = self.mesh.turn(face).map_or(b.velocity, |turn| turn.inverse() * b.velocity);
        let speed = 0.5 * (a.velocity + beyond).dot(&span) / span.norm();
        let thermal_speed = (a.t_tra + b.t_tra).sqrt();
        let flight = (speed.abs() + thermal_speed) * self.gas.relaxation_time(a).max(self.gas.relaxation_time(b));
        Some(NeighbourLimit {
            cells: [cell, other],
            limit: (span.norm() / flight).min(MAX_FLOW_RATIO.ln()),
            drift: speed / thermal_speed,
        })
    }
}

/// The limit on the change of weight between two neighbouring cells.
struct NeighbourLimit {
    cells: [usize; 2],
    /// The most by which their ln(mass/step) may differ.
    limit: f64,
    /// The speed ratio of the flow from the first to the second.
    drift: f64,
}

/// The greatest field under `values` in which each of two neighbours exceeds the other by at most its `excess`.
fn lower_envelope(
    mut values: Vec<f64>,
    pairs: &[NeighbourLimit],
    excess: impl Fn(&NeighbourLimit) -> [f64; 2],
) -> Vec<f64> {
    /// Smaller violations are not worth another sweep.
    const SLACK: f64 = 1e-4;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for pair in pairs.iter().chain(pairs.iter().rev()) {
            for (side, excess) in excess(pair).into_iter().enumerate() {
                let highest = values[pair.cells[1 - side]] + excess;
                if values[pair.cells[side]] > highest + SLACK {
                    values[pair.cells[side]] = highest;
                    changed = true;
                }
            }
        }
    }
    values
}
