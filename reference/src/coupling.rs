//! The macroscopic half of a DIG cycle: from the particles' averages to the states that they are corrected to.

use crate::sample::MovingAverage;
use crate::stability::{self, Reconstruction};
use crate::synthetic::{Equations, Solved};
use crate::{closure, feedback};
use rarefy_problem::random::{Purpose, Streams};
use rarefy_problem::{Cycle, CycleOutcome, Dig, Flux, Moments, Particle, Plan, Problem, Scale, State};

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

    /// M⁰, the state that each cell is populated from: the whole domain's solution for D = 0, if most cells are coarse,
    /// no stream is supersonic and that converges.
    pub fn start(&mut self) -> Vec<State> {
        let (problem, dig, count) = (self.problem, self.dig.for_start(), self.problem.mesh.cells.len());
        let passes = |cell| stability::passes_knudsen_test(problem, &dig, cell, &problem.initial);
        let reliable: Vec<bool> = (0..count).map(passes).collect();
        let worthwhile = 2 * reliable.iter().filter(|&&coarse| coarse).count() >= count && !problem.is_supersonic();
        let uniform = Reconstruction {
            moments: vec![Moments { state: problem.initial, ..Moments::default() }; count],
            trust: vec![0.0; count],
            reliable,
            solved: vec![worthwhile; count],
            corrected: vec![worthwhile; count],
        };
        let solved = self.solve_with(&dig, &uniform, |_| vec![Flux::default(); problem.mesh.faces.len()]);
        let solved = solved.map(|solved| Solved { accepted: solved.residual <= dig.tolerance, ..solved });
        self.conclude(0, uniform, solved).map_or(vec![problem.initial; count], |correction| correction.solved.states)
    }

    /// M^(k+1), from M^(k+½) and HoT^(k+½). There is none if the cycle is idle or fails.
    pub fn solve(&mut self, step: u64, plan: &Plan, scales: &[Scale]) -> Option<Correction<'a>> {
        self.equations.time_steps = scales.iter().map(|scale| scale.step).collect();
        let reconstruction = stability::reconstruct(self.problem, self.dig, &self.average.moments());
        if step >= plan.transient_steps {
            for (cell, Moments { state, .. }) in reconstruction.moments.iter().enumerate() {
                self.average.accumulating[cell] = !stability::passes_knudsen_test(self.problem, self.dig, cell, state);
            }
        }
        let solved = self.solve_with(self.dig, &reconstruction, |equations| {
            closure::extract(equations, &reconstruction, &self.average.boundary_fluxes, self.dig.ramp(step))
        });
        self.conclude(step, reconstruction, solved)
    }

    /// Solves the synthetic equations, unless no cell is to be solved.
    fn solve_with(
        &self,
        dig: &Dig,
        averages: &Reconstruction,
        closure: impl FnOnce(&Equations) -> Vec<Flux>,
    ) -> Option<Solved> {
        averages.solved.contains(&true).then(|| {
            let sampled: Vec<State> = averages.moments.iter().map(|moments| moments.state).collect();
            let guess = self.warm_start.as_ref().unwrap_or(&sampled);
            self.equations.solve(dig, averages, &closure(&self.equations), guess)
        })
    }

    /// Reports the cycle, and passes on an accepted solution.
    fn conclude(&mut self, step: u64, mut averages: Reconstruction, solved: Option<Solved>) -> Option<Correction<'a>> {
        let rejected = averages.reliable.iter().filter(|&&reliable| !reliable).count();
        let rejected_share = rejected as f64 / averages.reliable.len() as f64;
        let (outcome, iterations, residual) = match &solved {
            None => (CycleOutcome::Idle, 0, 0.0),
            Some(solved) if solved.accepted => (CycleOutcome::Applied, solved.iterations, solved.residual),
            Some(solved) => (CycleOutcome::Failed, solved.iterations, solved.residual),
        };
        self.cycles.push(Cycle { step, outcome, iterations, residual, rejected_share });
        let mut accepted = solved.filter(|solved| solved.accepted);
        if let Some(Solved { states, stuck, .. }) = &mut accepted {
            for &cell in &*stuck {
                (states[cell], averages.corrected[cell]) = (averages.moments[cell].state, false);
            }
        }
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
    /// Corrects the particles. A closed domain returns to its initial mass, on average.
    pub fn apply(&self, step: u64, scales: &[Scale], cells: &mut [Vec<Particle>]) {
        let uncorrected = (0..cells.len()).filter(|&cell| !self.corrected[cell]);
        let left_alone: f64 = uncorrected.map(|cell| cells[cell].len() as f64 * scales[cell].mass).sum();
        let mass = self.problem.initial.density * self.problem.mesh.volume() - left_alone;
        let streams = Streams::new(self.problem.seed, Purpose::Feedback, step);
        for (cell, target) in self.targets(mass) {
            feedback::correct_weighted(
                self.problem,
                cell,
                scales[cell].mass,
                &mut cells[cell],
                &target,
                &mut streams.of_cell(cell),
            );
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
        let scale = if self.problem.is_closed() && closed_mass > 0.0 { closed_mass / mass } else { 1.0 };
        self.cells().map(move |cell| (cell, State { density: scale * states[cell].density, ..states[cell] }))
    }
}
