//! What a solver returns. All is dimensionless.

use crate::frozen::{convert_all, frozen};
use crate::{Flux, Moments, Parallel, Sampling};
use rarefy_mesh::Vector;
use rarefy_model as current;
use serde::{Deserialize, Serialize};

/// The result of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The average over the sampling steps, for each cell.
    pub cells: Vec<Moments>,
    /// The average over the sampling steps, for each boundary face.
    pub boundary_fluxes: Vec<Flux>,
    pub sampling: Sampling,
    pub history: Vec<HistoryRow>,
    /// Every DIG cycle. The one at step 0 is the Navier–Stokes–Fourier start.
    pub cycles: Vec<Cycle>,
    /// The particles at the end.
    pub particles: u64,
    pub particle_steps: u64,
    pub collisions: u64,
    pub lost_particles: u64,
    pub seconds: Seconds,
    /// `None` on one rank.
    pub parallel: Option<Parallel>,
}

impl Solution {
    /// The DIG cycles with this outcome, not counting the Navier–Stokes–Fourier start.
    pub fn count_cycles(&self, outcome: CycleOutcome) -> usize {
        let mut solution = current::Solution::default();
        solution.cycles = convert_all(&self.cycles);
        solution.count_cycles(outcome.into())
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> Vec<String> {
        current::Solution::from(self).warnings().into_iter().map(|warning| warning.text).collect()
    }
}

impl From<current::Solution> for Solution {
    fn from(solution: current::Solution) -> Self {
        Self {
            cells: convert_all(&solution.cells),
            boundary_fluxes: convert_all(&solution.boundary_fluxes),
            history: convert_all(&solution.history),
            cycles: convert_all(&solution.cycles),
            particles: solution.particles,
            particle_steps: solution.particle_steps,
            collisions: solution.collisions,
            lost_particles: solution.lost_particles,
            sampling: solution.sampling.into(),
            seconds: solution.seconds.into(),
            parallel: solution.parallel.map(Into::into),
        }
    }
}

impl From<&Solution> for current::Solution {
    fn from(released: &Solution) -> Self {
        let mut solution = Self::default();
        solution.cells = convert_all(&released.cells);
        solution.boundary_fluxes = convert_all(&released.boundary_fluxes);
        solution.history = convert_all(&released.history);
        solution.cycles = convert_all(&released.cycles);
        solution.particles = released.particles;
        solution.particle_steps = released.particle_steps;
        solution.collisions = released.collisions;
        solution.lost_particles = released.lost_particles;
        solution.sampling = released.sampling.clone().into();
        solution.seconds = released.seconds.into();
        solution.parallel = released.parallel.clone().map(Into::into);
        solution
    }
}

frozen! {
    /// Domain means just after the collisions of a step. Step 0 is the start.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct HistoryRow {
        pub step: u64,
        pub particles: u64,
        /// Σ|v − u_cell|² / (3 Σ(N_cell − 1)) over the occupied cells, which has no bias at small N. Zero if undefined.
        pub t_tra: f64,
        /// 2⟨I_r⟩/d_r over all particles; `t_tra` for a gas without rotation.
        pub t_rot: f64,
        /// The particles' force on all walls, as a mean over the steps since the row before.
        pub wall_force: Vector,
    }
    from current::HistoryRow, back by new
}

frozen! {
    /// One synthetic solve and what came of it.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Cycle {
        pub step: u64,
        pub outcome: CycleOutcome,
        pub iterations: u64,
        /// The scaled residual at the end of the solve.
        pub residual: f64,
        /// The share of the cells that failed the reliability test.
        pub rejected_share: f64,
    }
    from current::Cycle, back by new
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CycleOutcome {
    /// The particles were corrected.
    Applied,
    /// No cell was reliable, so there was nothing to solve.
    Idle,
    /// The solve failed, and the particles were left alone.
    Failed,
}

impl From<CycleOutcome> for current::CycleOutcome {
    fn from(released: CycleOutcome) -> Self {
        match released {
            CycleOutcome::Applied => Self::Applied,
            CycleOutcome::Idle => Self::Idle,
            CycleOutcome::Failed => Self::Failed,
        }
    }
}

impl From<current::CycleOutcome> for CycleOutcome {
    fn from(current: current::CycleOutcome) -> Self {
        match current {
            current::CycleOutcome::Applied => Self::Applied,
            current::CycleOutcome::Idle => Self::Idle,
            _ => Self::Failed,
        }
    }
}

frozen! {
    /// Wall times.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
    pub struct Seconds {
        /// From the solver's set-up to its last step.
        pub total: f64,
        /// Moving, colliding and sampling.
        pub particles: f64,
        /// Reconstruction, closure and the synthetic solve.
        pub synthetic: f64,
        /// Correcting the particles.
        pub feedback: f64,
    }
    from current::Seconds, back by default
}
