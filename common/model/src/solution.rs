//! What a solver returns. All values are dimensionless.

use crate::{
    method::Dig,
    mixture::MixtureResults,
    model::Model,
    parallel::Parallel,
    plan::ADAPTED_SHARE,
    sampling::Sampling,
    state::{Flux, Moments},
    unsteady::Frame,
    warning::{Warning, WarningCode},
};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

/// The result of a run. That of an unsteady run has the states of its last frame, and the mean fluxes since the one before.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The average over the sampling steps, for each cell.
    pub cells: Vec<Moments>,
    /// The average over the sampling steps, for each boundary face.
    pub boundary_fluxes: Vec<Flux>,
    /// With DIG, the [`particle_share`](Self::particle_share) of each cell.
    #[doc(hidden)]
    pub particle_shares: Vec<f64>,
    /// In a slow flow, the factor by which the particles saw the drive amplified.
    pub amplification: Option<f64>,
    /// If any wall radiates, the [`wall_temperature`](Self::wall_temperature) of each boundary face that does, or zero.
    #[doc(hidden)]
    pub radiative_temperatures: Vec<f64>,
    #[doc(hidden)]
    pub mixture: MixtureResults,
    /// In an unsteady run, the flow at the start and after each output interval.
    pub frames: Vec<Frame>,
    pub sampling: Sampling,
    pub history: Vec<HistoryRow>,
    /// Every DIG cycle. The one at step 0 is the Navier–Stokes–Fourier start.
    pub cycles: Vec<Cycle>,
    /// The number of particles at the end.
    pub particles: u64,
    pub particle_steps: u64,
    pub collisions: u64,
    pub lost_particles: u64,
    /// The test particles that were left in a cavity.
    #[doc(hidden)]
    pub caught_particles: u64,
    pub seconds: Seconds,
    /// `None` on one rank.
    pub parallel: Option<Parallel>,
}

impl Solution {
    #[doc(hidden)]
    pub const REMEDY_FOR_FAILURES: &str = "use more particles or raise `method.max_iterations`, unless the Reynolds \
        number is too high for a steady flow on this mesh";

    /// How far the particles decided a cell's result: 1 if they alone did, and 0 if the Navier–Stokes–Fourier equations
    /// did.
    pub fn particle_share(&self, cell: usize) -> f64 {
        self.particle_shares.get(cell).copied().unwrap_or(1.0)
    }

    /// The temperature of a face of a wall: the given one, or that of radiative equilibrium.
    pub fn wall_temperature(&self, model: &Model, face: usize) -> f64 {
        let given = || model.boundary_of(face).map_or(0.0, |wall| model.condition_at(wall, face).temperature);
        self.radiative_temperatures.get(face).copied().filter(|&found| found > 0.0).unwrap_or_else(given)
    }

    /// The DIG cycles with this outcome, not counting the Navier–Stokes–Fourier start.
    pub fn count_cycles(&self, outcome: CycleOutcome) -> usize {
        self.cycles.iter().filter(|cycle| cycle.step > 0 && cycle.outcome == outcome).count()
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> Vec<Warning> {
        let advise = |finding| WarningCode::FailedCycles.with(format!("{finding}; {}", Self::REMEDY_FOR_FAILURES));
        self.late_failures().map(advise).into_iter().chain(self.bugs()).collect()
    }

    /// What fails before the flow settles leaves no trace in the result.
    #[doc(hidden)]
    pub fn late_failures(&self) -> Option<String> {
        let settling = ADAPTED_SHARE * self.sampling.transient_steps as f64;
        let has_failed = |cycle: &&Cycle| cycle.outcome == CycleOutcome::Failed && cycle.step as f64 > settling;
        let failed = self.cycles.iter().filter(has_failed).count();
        (failed > 0).then(|| format!("{failed} DIG cycles failed and left the particles uncorrected"))
    }

    #[doc(hidden)]
    pub fn bugs(&self) -> Vec<Warning> {
        let lost = self.lost_particles;
        let broken = self.cells.iter().filter(|moments| !moments.is_finite()).count()
            + self.boundary_fluxes.iter().filter(|flux| !flux.is_finite()).count();
        let bug = |finding: String| WarningCode::Bug.with(finding + ", which is a bug; please report the case");
        let mut warnings = Vec::new();
        if lost > 0 {
            warnings.push(bug(format!("{lost} particles were lost in tracking")));
        }
        if broken > 0 {
            warnings.push(bug(format!("{broken} cells or faces are not finite")));
        }
        warnings
    }
}

/// Domain means just after the collisions of a step. Step 0 is the start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HistoryRow {
    pub step: u64,
    pub particles: u64,
    /// Σm|v − u_cell|² / (3 Σ(N_cell − 1)) over the occupied cells, which has no bias at small N. Zero if undefined.
    pub t_tra: f64,
    /// 2ΣmI_r/Σd_r over all particles; `t_tra` for a gas without rotation.
    pub t_rot: f64,
    /// The particles' force on all walls, as a mean over the steps since the row before.
    pub wall_force: Vector,
}

impl HistoryRow {
    #[doc(hidden)]
    pub fn new(step: u64, particles: u64, t_tra: f64, t_rot: f64, wall_force: Vector) -> Self {
        Self { step, particles, t_tra, t_rot, wall_force }
    }
}

/// Whether a run solves no more after these `cycles`. A solve that fails can cost as much as fifty that converge, and
/// holds up the transient. Failures count only once the average is past its youth, and must outlast two of its memories.
/// Idle cycles change nothing, so the answer stays once it is yes.
#[doc(hidden)]
pub fn is_given_up(dig: &Dig, cycles: &[Cycle]) -> bool {
    const LEAST_FAILURES: u64 = 20;
    let grown = &cycles[cycles.partition_point(|cycle| cycle.step <= dig.average_steps)..];
    let count = |outcome| grown.iter().filter(|cycle| cycle.outcome == outcome).count() as u64;
    let failed = count(CycleOutcome::Failed);
    failed >= LEAST_FAILURES.max(dig.average_steps.saturating_mul(2) / dig.interval)
        && failed > count(CycleOutcome::Applied)
}

/// One synthetic solve and its outcome.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cycle {
    pub step: u64,
    pub outcome: CycleOutcome,
    pub iterations: u64,
    /// The scaled residual at the end of the solve.
    pub residual: f64,
    /// The fraction of the cells that failed the reliability test.
    pub rejected_share: f64,
}

impl Cycle {
    #[doc(hidden)]
    pub fn new(step: u64, outcome: CycleOutcome, iterations: u64, residual: f64, rejected_share: f64) -> Self {
        Self { step, outcome, iterations, residual, rejected_share }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CycleOutcome {
    /// The particles were corrected.
    Applied,
    /// Nothing was solved: no cell was reliable, or DIG was given up after too many failures.
    Idle,
    /// The solve failed, and the particles were left alone.
    Failed,
}

/// Wall times in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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
