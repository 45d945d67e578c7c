//! How many particles each cell gets, and when, in a steady run whose case leaves that open.

use super::{Part, Weighting};
use crate::{method::Method, model::Model, plan::ADAPTED_SHARE, state::State};
use rarefy_mesh::{Beyond, Side};
use serde::{Deserialize, Serialize};

/// With fewer particles a cell costs hardly less, since it has a fixed cost. So many are enough to find the steady state.
pub const LEAST_PER_CELL: f64 = 12.0;
/// The least windows between the last change of the weights and the sampling, in which copied particles part.
const LEAST_SETTLING: u64 = 2;
/// The most cells over which the chance of reaching a wall is followed. Further from an opening it is too high, which is harmless.
const LONGEST_WALK: f64 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Allocation {
    /// Whether most of the transient has only [`LEAST_PER_CELL`].
    pub starts_cheaply: bool,
    /// Whether the particles beyond that number go where the noise of the walls' loads comes from.
    pub favours_walls: bool,
    /// The steps in a window, which are few where the flow soon forgets.
    pub window_steps: u64,
    pub fixed_defaults: FixedDefaults,
}

/// What the same case has with uniform weights and 100 particles a cell. A stored run may have begun with that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FixedDefaults {
    pub step: f64,
    pub particle_mass: f64,
    /// The limit of an automatic transient.
    pub transient_steps: u64,
    pub method: Method,
}

/// How far a run has come when it takes new weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// It is on its way to the steady state.
    Approach,
    /// These weights are the last.
    Final,
}

#[doc(hidden)]
impl Model {
    /// The step after which a run with an [`Allocation`] takes its last weights, if its transient leaves room for that.
    pub fn final_adaptation(&self, transient_steps: u64) -> Option<u64> {
        let window = self.allocation?.window_steps;
        let step = ((ADAPTED_SHARE * transient_steps as f64) as u64 + 1).next_multiple_of(window);
        Some(step).filter(|step| step + LEAST_SETTLING * window <= transient_steps)
    }

    /// The stage after this `step`.
    pub fn stage(&self, transient_steps: u64, step: u64) -> Stage {
        if self.final_adaptation(transient_steps).is_some_and(|last| step < last) {
            Stage::Approach
        } else {
            Stage::Final
        }
    }

    /// The model that the case has without an [`Allocation`].
    pub fn with_fixed_defaults(mut self) -> Self {
        if let Some(Allocation { fixed_defaults: fixed, .. }) = self.allocation.take() {
            (self.weighting, self.method, self.chambers) = (Weighting::Uniform, fixed.method, None);
            (self.time.step, self.particle_mass) = (fixed.step, fixed.particle_mass);
            if self.time.automatic_transient {
                self.time.transient_steps = fixed.transient_steps;
            }
        }
        self
    }
}

/// Each own cell's number of particles, over the mean that all the model's `particles` would give.
///
/// A cell's part in the variance of the loads grows with the gas that it passes and with that gas's chance of reaching a
/// wall. The spare particles go as the root of their product, which is midway between the best for the loads and for the fields.
pub(super) fn shares(part: &impl Part, stage: Option<Stage>, states: &[State], particles: f64) -> Vec<f64> {
    let (cells, even) = (part.sum(|_| 1.0), |share: f64| vec![share; part.own_cells()]);
    let least = (LEAST_PER_CELL * cells / particles).min(1.0);
    match (part.model().allocation, stage) {
        (Some(Allocation { starts_cheaply: true, .. }), Some(Stage::Approach)) => even(least),
        (Some(Allocation { favours_walls: true, .. }), Some(Stage::Final)) => {
            let chances = chances_of_a_wall(part, states, (2.0 * cells.sqrt()).min(LONGEST_WALK) as usize);
            let passing = |state: &State| state.density * (state.velocity.norm() + state.t_tra.sqrt());
            let claims = part.map(|cell| (passing(&states[cell]) * f64::from(chances[cell])).sqrt());
            let mean = part.sum(|cell| claims[cell]) / cells;
            part.map(|cell| if mean > 0.0 { least + (1.0 - least) * claims[cell] / mean } else { 1.0 })
        }
        _ => even(1.0),
    }
}

/// The chance that gas in each cell does not meet an opening before a wall, in a random walk of so many `moves` that
/// leaves each cell as its one-way flows say.
fn chances_of_a_wall(part: &impl Part, states: &[State], moves: usize) -> Vec<f32> {
    /// A lower chance is none, and would be slow to compute with.
    const LEAST: f32 = 1e-12;
    let model = part.model();
    // For each cell: the chance of meeting a wall in one move, and that of each neighbour.
    let exits = part.map(|cell| {
        let (mut all, mut to_walls, mut to_cells) = (f64::MIN_POSITIVE, 0.0, Vec::new());
        for Side { beyond, normal, area, .. } in model.mesh.sides(cell) {
            let flow = area * states[cell].one_way_speed(&normal);
            match beyond {
                Beyond::Cell { cell: other, .. } if other != cell => to_cells.push((other as u32, flow)),
                Beyond::Boundary(boundary) if model.conditions[boundary].is_wall() => to_walls += flow,
                Beyond::Boundary(boundary) if !model.conditions[boundary].is_symmetry() => {}
                _ => continue,
            }
            all += flow;
        }
        (
            (to_walls / all) as f32,
            to_cells.into_iter().map(|(other, flow)| (other, (flow / all) as f32)).collect::<Box<[_]>>(),
        )
    });
    (0..moves).fold(part.field(|_| 1.0), |chances: Vec<f32>, _| {
        part.field(|cell| {
            let (direct, others) = &exits[cell];
            let chance = others.iter().fold(*direct, |sum, &(other, share)| sum + share * chances[other as usize]);
            if chance < LEAST { 0.0 } else { chance }
        })
    })
}
