//! Cell weighting: following the flow with each cell's time step and particle mass.

use crate::feedback::resize;
use crate::populate::round_at_random;
use crate::sample::Sums;
use rarefy_problem::random::{Purpose, Streams};
use rarefy_problem::{ADAPTATION_INTERVAL, Particle, Plan, Problem, Scale, State, Weighting};

/// The recent flow, which the scales follow.
pub struct Reweighting<'a> {
    problem: &'a Problem,
    recent: Vec<Sums>,
}

impl<'a> Reweighting<'a> {
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let recent = vec![Sums::default(); problem.mesh.cells.len()];
        (problem.weighting != Weighting::Uniform).then_some(Self { problem, recent })
    }

    pub fn record(&mut self, step: u64, samples: &[Sums]) {
        let weight = (step.min(ADAPTATION_INTERVAL) as f64).recip();
        self.recent.iter_mut().zip(samples).for_each(|(average, sample)| *average = average.blend(sample, weight));
    }

    /// Takes new scales if they are due, and deletes or copies particles so that each cell keeps its mass. A closed
    /// domain also returns to its initial mass, which cloning and unequal time steps do not keep exactly.
    pub fn resample(&self, step: u64, plan: &Plan, scales: &mut Vec<Scale>, cells: &mut [Vec<Particle>]) {
        let problem = self.problem;
        let masses: Vec<f64> = cells.iter().zip(&*scales).map(|(cell, scale)| cell.len() as f64 * scale.mass).collect();
        if plan.adapts_after(problem, step) {
            *scales = problem.scales(&self.states());
        } else if !problem.is_closed() {
            return;
        }
        let initial_mass = problem.initial.density * problem.mesh.volume();
        let gain = if problem.is_closed() { initial_mass / masses.iter().sum::<f64>() } else { 1.0 };
        let streams = Streams::new(problem.seed, Purpose::Resample, step);
        for (cell, particles) in cells.iter_mut().enumerate().filter(|(_, particles)| !particles.is_empty()) {
            let mut rng = streams.of_cell(cell);
            let count = round_at_random(gain * masses[cell] / scales[cell].mass, &mut rng);
            resize(problem, cell, particles, count, &mut rng);
        }
    }

    fn states(&self) -> Vec<State> {
        self.recent.iter().enumerate().map(|(cell, sums)| sums.moments(self.problem, cell, 1.0).state).collect()
    }
}
