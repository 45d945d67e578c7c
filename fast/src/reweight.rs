//! Cell weighting: following the flow with each cell's time step and particle mass.

use crate::{average::Average, dsmc::Dsmc, feedback::resize, maxwellian::round_at_random, sample::Sums, store::Store};
use rarefy_problem::{
    ADAPTATION_INTERVAL, Plan, Problem, State, Weighting,
    random::{Purpose, Streams},
};

pub struct Reweighting<'a> {
    problem: &'a Problem,
    recent: Average,
}

impl<'a> Reweighting<'a> {
    /// None with uniform weights.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        (problem.weighting != Weighting::Uniform).then(|| Self { problem, recent: Average::new(problem) })
    }

    pub fn add_window(&mut self, cell: usize, window: &Sums, steps: f64) {
        self.recent.add_window(cell, window, steps, ADAPTATION_INTERVAL as f64);
    }

    /// Adapts the scales if that is due, and deletes or copies particles to match. This also restores the mass of a
    /// closed domain, which cloning and unequal time steps keep only on average.
    pub fn resample(&self, step: u64, plan: &Plan, dsmc: &mut Dsmc, store: &mut Store) {
        let problem = self.problem;
        let old = dsmc.scales().to_vec();
        if plan.adapts_after(problem, step) {
            let states: Vec<State> = self.recent.moments(problem).iter().map(|moments| moments.state).collect();
            dsmc.set_scales(problem.scales(&states));
        } else if !problem.is_closed() {
            return;
        }
        let mass: f64 = store.counts().iter().zip(&old).map(|(&count, scale)| f64::from(count) * scale.mass).sum();
        let gain = if problem.is_closed() { problem.initial.density * problem.mesh.volume() / mass } else { 1.0 };
        let (new, streams) = (dsmc.scales(), Streams::new(problem.seed, Purpose::Resample, step));
        store.edit(|cell, records| {
            if !records.is_empty() {
                let stream = &mut streams.of_cell(cell);
                let count = round_at_random(records.len() as f64 * gain * old[cell].mass / new[cell].mass, stream);
                resize(problem, cell, records, count, stream);
            }
        });
    }
}
