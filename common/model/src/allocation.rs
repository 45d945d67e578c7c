//! How many particles each cell gets, and when, in a steady run whose case leaves that open.

use crate::{
    method::Method,
    model::Model,
    plan::ADAPTED_SHARE,
    state::State,
    weighting::{ADAPTATION_INTERVAL, Weighting},
};
use rarefy_mesh::{Beyond, Side};
use serde::{Deserialize, Serialize};

/// With fewer particles a cell costs hardly less, since it has a fixed cost. So many are enough to find the steady state.
pub const LEAST_PER_CELL: f64 = 12.0;
/// The least steps between the last change of the weights and the sampling, in which copied particles part.
const LEAST_SETTLING: u64 = 200;
/// The sweeps for the chance of reaching a wall, each forth and back. They leave it too high in a slow gas, which is harmless.
const SWEEPS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Allocation {
    /// Whether most of the transient has only [`LEAST_PER_CELL`].
    pub starts_cheaply: bool,
    /// Whether the particles beyond that number go where the noise of the walls' loads comes from.
    pub favours_walls: bool,
    pub fixed_defaults: FixedDefaults,
}

/// What the same case has with uniform weights and 100 particles a cell. A stored run may have begun with that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FixedDefaults {
    pub step: f64,
    pub particle_mass: f64,
    /// The limit of an automatic transient.
    pub transient_steps: u64,
    pub tolerance: Option<f64>,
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
        let step = ((ADAPTED_SHARE * transient_steps as f64) as u64 + 1).next_multiple_of(ADAPTATION_INTERVAL);
        Some(step).filter(|step| self.allocation.is_some() && step + LEAST_SETTLING <= transient_steps)
    }

    /// The stage after this `step`.
    pub fn stage(&self, transient_steps: u64, step: u64) -> Stage {
        if self.final_adaptation(transient_steps).is_some_and(|last| step < last) { Stage::Approach } else { Stage::Final }
    }

    /// The model that the case has without an [`Allocation`].
    pub fn with_fixed_defaults(mut self) -> Self {
        if let Some(Allocation { fixed_defaults: fixed, .. }) = self.allocation.take() {
            (self.weighting, self.chambers) = (Weighting::Uniform, None);
            (self.time.step, self.particle_mass) = (fixed.step, fixed.particle_mass);
            if self.time.automatic_transient {
                self.time.transient_steps = fixed.transient_steps;
            }
            if let (Method::Dig(dig), Some(tolerance)) = (&mut self.method, fixed.tolerance) {
                dig.tolerance = tolerance;
            }
        }
        self
    }

    /// The share of the model's particles that this stage has.
    pub(crate) fn share_of_particles(&self, stage: Stage) -> f64 {
        let is_cheap = stage == Stage::Approach && self.allocation.is_some_and(|allocation| allocation.starts_cheaply);
        if is_cheap { self.least_share() } else { 1.0 }
    }

    fn least_share(&self) -> f64 {
        (LEAST_PER_CELL * self.mesh.cells.len() as f64 / self.initial_particles()).min(1.0)
    }

    /// Each cell's number of particles over the mean, if they are not to be equal.
    ///
    /// A cell's part in the variance of the loads grows with the gas that it passes and with that gas's chance of reaching a
    /// wall. The spare particles go as the root of their product, which is midway between the best for the loads and for the fields.
    pub(crate) fn relative_counts(&self, states: &[State], stage: Stage) -> Option<Vec<f64>> {
        self.allocation.filter(|allocation| allocation.favours_walls && stage == Stage::Final)?;
        let claim = |(state, chance): (&State, f64)| {
            (state.density * (state.velocity.norm() + state.t_tra.sqrt()) * chance).sqrt()
        };
        let claims: Vec<f64> = states.iter().zip(self.chances_of_a_wall(states)).map(claim).collect();
        let (mean, least) = (claims.iter().sum::<f64>() / claims.len() as f64, self.least_share());
        mean.is_normal().then(|| claims.iter().map(|claim| least + (1.0 - least) * claim / mean).collect())
    }

    /// The chance that gas in each cell meets a wall before an opening, if it left cells as their one-way fluxes say.
    fn chances_of_a_wall(&self, states: &[State]) -> Vec<f64> {
        let mut chances = vec![1.0; states.len()];
        for cell in (0..SWEEPS).flat_map(|_| (0..states.len()).chain((0..states.len()).rev())) {
            let add = |[reaching, all]: [f64; 2], side: Side| {
                let beyond = match side.beyond {
                    Beyond::Cell { cell: other, .. } if other != cell => chances[other],
                    Beyond::Boundary(boundary) if !self.conditions[boundary].is_symmetry() => {
                        f64::from(self.conditions[boundary].is_wall())
                    }
                    _ => return [reaching, all],
                };
                let flow = side.area * states[cell].one_way_speed(&side.normal);
                [reaching + flow * beyond, all + flow]
            };
            let [reaching, all] = self.mesh.sides(cell).fold([0.0; 2], add);
            chances[cell] = if all > 0.0 { reaching / all } else { 0.0 };
        }
        chances
    }
}

impl State {
    /// The one-way flux along a `normal` over the density, roughly. It is exact for a gas at rest and for a fast stream.
    #[doc(hidden)]
    pub fn one_way_speed(&self, normal: &rarefy_mesh::Vector) -> f64 {
        let half_drift = 0.5 * self.velocity.dot(normal);
        half_drift + (half_drift * half_drift + self.t_tra / std::f64::consts::TAU).sqrt()
    }
}
