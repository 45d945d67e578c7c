//! The macroscopic half of a DIG cycle: from the particles' averages to the states that they are corrected to.

use crate::sample::MovingAverage;
use crate::stability::{self, Reconstruction};
use crate::synthetic::{Equations, Solved};
use crate::{closure, feedback};
use rarefy_problem::random::{Purpose, Streams};
use rarefy_problem::{Cycle, CycleOutcome, Dig, Flux, Moments, Particle, Problem, State};

/// What DIG adds to a DSMC run.
pub struct Coupling<'a> {
    problem: &'a Problem,
    dig: &'a Dig,
    equations: Equations<'a>,
    /// The solution of the last cycle, if that was applied, for the next one to start from.
    warm_start: Option<Vec<State>>,
    pub average: MovingAverage<'a>,
    pub cycles: Vec<Cycle>,
}

impl<'a> Coupling<'a> {
    pub fn new(problem: &'a Problem, dig: &'a Dig) -> Self {
        let (equations, average) = (Equations::new(problem), MovingAverage::new(problem, dig));
        Self { problem, dig, equations, warm_start: None, average, cycles: Vec::new() }
    }

    /// A cycle ends every N_s steps, and at the last step.
    pub fn is_due(&self, step: u64) -> bool {
        step.is_multiple_of(self.dig.interval) || step == self.problem.time.total_steps()
    }

    /// M⁰, the state that each cell is populated from: the solution for D = 0 if that converges, in corrected cells.
    pub fn start(&mut self) -> Vec<State> {
        let Problem { mesh, initial, .. } = self.problem;
        let uniform = Moments { state: *initial, samples: f64::INFINITY, ..Moments::default() };
        let reconstruction = stability::reconstruct(self.problem, self.dig, &vec![uniform; mesh.cells.len()]);
        let tolerance = self.dig.tolerance;
        let solved = self.solve_with(&reconstruction, |_| vec![Flux::default(); mesh.faces.len()]);
        let solved = solved.map(|solved| Solved { accepted: solved.residual <= tolerance, ..solved });
        let mut states = vec![*initial; mesh.cells.len()];
        if let Some(correction) = self.conclude(0, reconstruction, solved) {
            let mass = correction.cells().map(|cell| initial.density * mesh.cells[cell].volume).sum();
            correction.targets(mass).for_each(|(cell, target)| states[cell] = target);
        }
        states
    }

    /// M^(k+1), from M^(k+½) and HoT^(k+½). There is none if the cycle is idle or fails.
    pub fn solve(&mut self, step: u64) -> Option<Correction<'a>> {
        let reconstruction = stability::reconstruct(self.problem, self.dig, &self.average.moments());
        if step >= self.problem.time.transient_steps {
            for (cell, Moments { state, .. }) in reconstruction.moments.iter().enumerate() {
                self.average.accumulating[cell] = !stability::passes_knudsen_test(self.problem, self.dig, cell, state);
            }
        }
        let ramp = (step as f64 / self.dig.average_steps as f64).min(1.0);
        let solved = self.solve_with(&reconstruction, |equations| {
            closure::extract(equations, &reconstruction, &self.average.boundary_fluxes, ramp)
        });
        self.conclude(step, reconstruction, solved)
    }

    /// Solves the synthetic equations, unless no cell is reliable.
    fn solve_with(&self, averages: &Reconstruction, closure: impl FnOnce(&Equations) -> Vec<Flux>) -> Option<Solved> {
        averages.reliable.contains(&true).then(|| {
            let sampled: Vec<State> = averages.moments.iter().map(|moments| moments.state).collect();
            let guess = self.warm_start.as_ref().unwrap_or(&sampled);
            self.equations.solve(self.dig, averages, &closure(&self.equations), guess)
        })
    }

    /// Reports the cycle, and passes on an accepted solution.
    fn conclude(&mut self, step: u64, averages: Reconstruction, solved: Option<Solved>) -> Option<Correction<'a>> {
        let rejected = averages.reliable.iter().filter(|&&reliable| !reliable).count();
        let rejected_share = rejected as f64 / averages.reliable.len() as f64;
        let (outcome, iterations, residual) = match &solved {
            None => (CycleOutcome::Idle, 0, 0.0),
            Some(solved) if solved.accepted => (CycleOutcome::Applied, solved.iterations, solved.residual),
            Some(solved) => (CycleOutcome::Failed, solved.iterations, solved.residual),
        };
        self.cycles.push(Cycle { step, outcome, iterations, residual, rejected_share });
        let accepted = solved.filter(|solved| solved.accepted);
        self.warm_start = accepted.as_ref().map(|solved| solved.states.clone());
        accepted.map(|solved| Correction { problem: self.problem, solved, corrected: averages.corrected })
    }
}

/// An accepted solution, and the cells whose particles follow it.
pub struct Correction<'a> {
    problem: &'a Problem,
    solved: Solved,
    corrected: Vec<bool>,
}

impl Correction<'_> {
    /// Corrects the particles. A closed domain returns to its initial number of them, on average.
    pub fn apply(&self, step: u64, initial_count: u64, cells: &mut [Vec<Particle>]) {
        let uncorrected = cells.iter().zip(&self.corrected).filter(|(_, corrected)| !**corrected);
        let left_alone: u64 = uncorrected.map(|(particles, _)| particles.len() as u64).sum();
        let mass = initial_count.saturating_sub(left_alone) as f64 * self.problem.particle_mass;
        let streams = Streams::new(self.problem.seed, Purpose::Feedback, step);
        for (cell, target) in self.targets(mass) {
            feedback::correct(self.problem, cell, &mut cells[cell], &target, &mut streams.of_cell(cell));
        }
    }

    /// F + D at a boundary face whose cell is corrected.
    pub fn boundary_flux(&self, face: usize) -> Option<Flux> {
        self.corrected[self.problem.mesh.faces[face].owner as usize].then(|| self.solved.boundary_fluxes[face])
    }

    /// The corrected cells.
    fn cells(&self) -> impl Iterator<Item = usize> {
        (0..self.corrected.len()).filter(|&cell| self.corrected[cell])
    }

    /// The corrected cells and their new states, which in a closed domain are scaled to hold `closed_mass` together.
    fn targets(&self, closed_mass: f64) -> impl Iterator<Item = (usize, State)> {
        let states = &self.solved.states;
        let mass: f64 = self.cells().map(|cell| states[cell].density * self.problem.mesh.cells[cell].volume).sum();
        let scale = if self.problem.is_closed() { closed_mass / mass } else { 1.0 };
        self.cells().map(move |cell| (cell, State { density: scale * states[cell].density, ..states[cell] }))
    }
}
