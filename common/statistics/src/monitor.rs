//! Follows a run window by window, and decides when it is steady and when it is done.

use crate::{
    accuracy::Accuracy,
    balance::imbalance,
    drift::{Phase, drift, wanders},
    fields::densities,
    sample_cells::sample_cells,
    slow_modes::{CellGas, ChamberState, are_settled, jump_factors, mark_contents},
    stencil::Stencils,
    timescales::{earliest_steady_step, estimate, for_chambers, least_sampling, lumped_mode, with_dig},
};
use rarefy_mesh::Vector;
use rarefy_model::{
    ADAPTED_SHARE, Batch, CellVariance, Filing, Flux, Model, Plan, RunRecord, Sampling, State, Transfer,
};
use serde::{Deserialize, Serialize};

/// Each review waits for the run to grow by this fraction.
const REVIEW_SPACING: u64 = 20;
// The limits on the drift of a steady flow: about 1.6 standard errors on average, and 4.5 in any one series.
const STEADY_TYPICAL: f64 = 2.5;
const STEADY_LARGEST: f64 = 20.0;
/// The squared slopes of a steady flow that [`wanders`] are about this many times as large.
const WANDERING: f64 = 2.0;
const BATCHES_TO_JUDGE: usize = 5;
/// A steady flow has had this many DIG cycles since the last that failed.
const CLEAN_CYCLES: u64 = 5;
/// With DIG an imbalance may be the mesh's, so it prolongs the transient only to this many times its least length.
const WAIT_FOR_DIG: u64 = 3;

/// At the end of each window a solver calls [`add_window`](Self::add_window) and [`add_pressure`](Self::add_pressure),
/// then [`end_cycle`](Self::end_cycle) if a DIG cycle ends there too, then [`review`](Self::review). The monitor holds
/// nothing that depends on `sampling_steps`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Monitor {
    pub record: RunRecord,
    /// The particles' flux through each boundary face, summed over the steps since `cycle_start`.
    pub cycle_sums: Vec<Flux>,
    pub cycle_start: u64,
    pub last_review: u64,
    /// The last review of the sampling: its step and its relative error.
    pub accuracy: Option<(u64, f64)>,
    /// The end of the last DIG cycle that failed.
    pub last_failure: Option<u64>,
    /// In a run that jumps, the chambers of each ensemble.
    pub chambers: [Vec<ChamberState>; 2],
}

impl Monitor {
    /// The `model` must have the whole mesh, here and in all other methods.
    pub fn new(model: &Model) -> Self {
        let mut watched = sample_cells(model);
        if !model.probe_points.is_empty() {
            let stencils = Stencils::new(model);
            model
                .probe_points
                .iter()
                .filter_map(|point| stencils.at(point))
                .for_each(|stencil| watched.extend(stencil.cells()));
        }
        watched.sort_unstable();
        watched.dedup();
        let jumps = model.jumping_chambers().is_some();
        Self {
            record: RunRecord { timescales: estimate(model), watched, jumps, ..RunRecord::default() },
            ..Self::default()
        }
    }

    /// Makes a stored monitor fit the model that resumes it. A run jumps only if it has done so from its start.
    pub fn adopt(&mut self, model: &Model) {
        let count = model.jumping_chambers().map(|chambers| chambers.list.len());
        self.record.jumps &= count.is_some() && self.chambers.iter().all(|of| of.is_empty() || Some(of.len()) == count);
        self.record.timescales.chambers = lumped_mode(model, self.record.jumps);
    }

    /// The cells whose states [`add_window`](Self::add_window) takes, in ascending order.
    pub fn watched_cells(&self) -> &[usize] {
        &self.record.watched
    }

    /// Adds the window that ends with `step`, in the transient too. It takes the state of each monitored cell, all zero
    /// if the cell was empty, and the particles' flux through each boundary face.
    pub fn add_window(&mut self, model: &Model, step: u64, states: &[State], fluxes: &[Flux]) {
        assert_eq!(states.len(), self.record.watched.len(), "one state for each watched cell");
        let (start, filing) = (std::mem::replace(&mut self.record.step, step), self.filing(model, step));
        self.record.cells.push(Batch { start, end: step, means: states.iter().map(densities).collect() }, filing);
        self.record.tallies.push(Batch { start, end: step, means: model.totals(|face| fluxes[face]) }, filing);
        if model.dig().is_some() {
            self.cycle_sums.resize(fluxes.len(), Flux::default());
            self.cycle_sums.iter_mut().zip(fluxes).for_each(|(sum, &flux)| *sum += flux * (step - start) as f64);
        } else {
            self.add_reported(model, [start, step], |face| fluxes[face]);
        }
    }

    /// The same for test particles, which also give the `moments` on each boundary. A triangle may be lit only in part, so
    /// its force need not act at its centroid.
    pub(crate) fn add_traced(&mut self, model: &Model, step: u64, fluxes: &[Flux], moments: &[Vector]) {
        let (start, filing) = (std::mem::replace(&mut self.record.step, step), self.filing(model, step));
        self.record.tallies.push(Batch { start, end: step, means: model.totals(|face| fluxes[face]) }, filing);
        let transfers = model.transfers(|face| fluxes[face]).into_iter().zip(moments);
        let means = transfers.map(|(transfer, &moment)| Transfer { moment, ..transfer }).collect();
        self.record.transfers.push(Batch { start, end: step, means }, filing);
        self.record.walls.push(model, [start, step], filing, |face| fluxes[face]);
    }

    /// Adds ∫ρT_t dV over the whole domain, in the last window, which had this many `steps`.
    pub fn add_pressure(&mut self, model: &Model, steps: u64, integral: f64) {
        let (end, means) = (self.record.step, vec![integral / model.mesh.volume()]);
        let filing = self.filing(model, end);
        self.record.pressure.push(Batch { start: end - steps, end, means }, filing);
    }

    /// That of a batch which ends with this `step`.
    fn filing(&self, model: &Model, step: u64) -> Filing {
        Filing { is_sampled: self.plan(model).samples(step), window: model.window_steps() }
    }

    /// Adds the fluxes that count towards the results.
    fn add_reported(&mut self, model: &Model, [start, end]: [u64; 2], flux: impl Fn(usize) -> Flux) {
        let filing = self.filing(model, end);
        self.record.transfers.push(Batch { start, end, means: model.transfers(&flux) }, filing);
        self.record.walls.push(model, [start, end], filing, flux);
    }

    /// Adds the DIG cycle that ends with the last window, with the synthetic flux of each face that has one.
    pub fn end_cycle(&mut self, model: &Model, synthetic: impl Fn(usize) -> Option<Flux>) {
        let (start, end) = (std::mem::replace(&mut self.cycle_start, self.record.step), self.record.step);
        let sums = std::mem::take(&mut self.cycle_sums);
        let flux = |face: usize| synthetic(face).unwrap_or_else(|| sums[face] * ((end - start) as f64).recip());
        let filing = self.filing(model, end);
        self.record.cycles.push(Batch { start, end, means: model.totals(flux) }, filing);
        self.add_reported(model, [start, end], flux);
        if (0..sums.len()).any(|face| synthetic(face).is_some()) {
            self.record.timescales = with_dig(self.record.timescales, model);
        }
    }

    /// Notes that the cycle which has just ended failed. That sends a flow which was found steady back to the test.
    pub fn fail_cycle(&mut self, model: &Model) {
        self.last_failure = Some(self.record.step);
        if self.record.step < self.plan(model).transient_steps {
            self.record.steady_step = None;
        }
    }

    /// In a run that jumps: the factor on the gas of each of an ensemble's `cells` after the last window, which had
    /// this many `steps`.
    pub fn jump(&mut self, model: &Model, ensemble: usize, steps: u64, cells: &[CellGas]) -> Vec<f64> {
        let states = &mut self.chambers[ensemble];
        match model.jumping_chambers().filter(|_| !states.is_empty()) {
            Some(chambers) => jump_factors(model, chambers, states, cells, [steps, self.record.step]),
            None => vec![1.0; cells.len()],
        }
    }

    /// In a run that jumps: notes the gas with which an ensemble begins the next window.
    pub fn begin_window(&mut self, model: &Model, ensemble: usize, cells: &[CellGas]) {
        if let Some(chambers) = model.jumping_chambers() {
            mark_contents(chambers, &mut self.chambers[ensemble], cells);
        }
    }

    /// Ends the run with its first step, since the Navier–Stokes–Fourier start is its result.
    pub fn end_at_start(&mut self) {
        self.record.steady_step = Some(0);
    }

    /// Takes any decision that is due, and gives the plan for the next window.
    pub fn review(&mut self, model: &Model) -> Plan {
        let (plan, step) = (self.plan(model), self.record.step);
        if model.final_adaptation(plan.transient_steps) == Some(step) {
            // The noise so far was that of other weights.
            self.record.forget_transient();
        }
        if plan.seeks_steady_state
            && step >= earliest_steady_step(model, self.record.timescales).max(self.earliest_review(0))
        {
            self.last_review = step;
            self.record.steady_step = self.is_steady(model).then_some(step);
        } else if self.possible_end(model, plan.transient_steps, step) == Some(step) {
            self.last_review = step;
            let error = Accuracy::new(model, &self.record).of_target();
            self.accuracy = error.is_finite().then_some((step, error));
        }
        self.plan(model)
    }

    /// Whether cycles succeed, the chambers have settled, nothing drifts, and mass and energy balance.
    fn is_steady(&self, model: &Model) -> bool {
        let record @ RunRecord { step, timescales, .. } = &self.record;
        let is_failing =
            self.last_failure.zip(model.dig()).is_some_and(|(last, dig)| last + CLEAN_CYCLES * dig.interval > *step);
        let jumping = model.jumping_chambers().filter(|_| record.jumps);
        let has_waited =
            timescales.average.is_some() && *step >= WAIT_FOR_DIG * earliest_steady_step(model, *timescales);
        let excess = if wanders(record, model) { WANDERING } else { 1.0 };
        !is_failing
            && jumping.is_none_or(|chambers| self.chambers.iter().all(|states| are_settled(chambers, states)))
            && drift(record, model, Phase::Transient, BATCHES_TO_JUDGE)
                .is_some_and(|drift| drift.typical < excess * STEADY_TYPICAL && drift.largest < excess * STEADY_LARGEST)
            && (has_waited || imbalance(record, model, Phase::Transient).is_none())
    }

    /// The plan from here on: at the start, after a review, or for a run that is resumed with other limits.
    pub fn plan(&self, model: &Model) -> Plan {
        let (time, mut plan) = (&model.time, Plan::default());
        if self.record.ended_at_start() {
            plan.last_step = 1;
            return plan;
        }
        let transient_steps = self
            .record
            .steady_step
            .map_or(time.transient_steps, |step| model.settled_step(step).min(time.transient_steps));
        let reached = self.accuracy.filter(|&(_, error)| time.target_error.is_some_and(|target| error <= target));
        let may_still_settle = self.record.step as f64 <= ADAPTED_SHARE * transient_steps as f64;
        plan.transient_steps = transient_steps;
        plan.last_step = reached.map_or(transient_steps + time.sampling_steps, |(step, _)| step);
        plan.seeks_steady_state = time.automatic_transient && self.record.steady_step.is_none() && may_still_settle;
        plan.possible_end = self.possible_end(model, transient_steps, self.record.step + 1);
        plan
    }

    /// With a target error, the first step from `step` on at which the error is checked. It ends a window and any
    /// cycle.
    fn possible_end(&self, model: &Model, transient_steps: u64, step: u64) -> Option<u64> {
        let period = model.dig().map_or(model.window_steps(), |dig| dig.interval);
        let is_lumped = self.record.jumps || model.settling_of_openings().is_some();
        let of_lumped = if is_lumped { for_chambers(self.record.timescales) } else { 0 };
        let least = least_sampling(model, self.record.timescales).max(of_lumped);
        let earliest = (transient_steps + least).max(self.earliest_review(transient_steps));
        model.time.target_error.map(|_| earliest.max(step).next_multiple_of(period))
    }

    /// The earliest step of the next review, in a phase that began after the step `origin`.
    fn earliest_review(&self, origin: u64) -> u64 {
        self.last_review + self.last_review.saturating_sub(origin) / REVIEW_SPACING
    }

    /// The record of the run so far, with the variance of every cell.
    pub fn sampling(&self, model: &Model, variances: Vec<CellVariance>) -> Sampling {
        let mut sampling = Sampling::default();
        (sampling.steps, sampling.transient_steps) =
            (self.record.step, self.plan(model).transient_steps.min(self.record.step));
        (sampling.variances, sampling.record) = (variances, self.record.clone());
        sampling
    }
}
