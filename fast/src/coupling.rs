//! The DIG cycle: from the particles' averages through the synthetic equations back to the particles.

use crate::{
    average::Average,
    closure,
    feedback::correct_records,
    sample::Sums,
    stability::{Reconstruction, is_coarse, reconstruct},
    store::Store,
    synthetic::{Equations, Solved},
};
use rarefy_problem::{
    Cycle, CycleOutcome, Dig, Flux, Moments, Problem, State,
    random::{Purpose, Streams},
};

/// An accepted synthetic solution.
pub struct Correction {
    solved: Solved,
    corrected: Vec<bool>,
}

pub struct Coupling<'a> {
    problem: &'a Problem,
    dig: &'a Dig,
    equations: Equations<'a>,
    moving: Average,
    moving_fluxes: Vec<Flux>,
    /// The cells that failed the Knudsen test in the last cycle.
    resolved: Vec<bool>,
    /// The last accepted solution, from which the next solve starts.
    guess: Option<Vec<State>>,
    pub cycles: Vec<Cycle>,
}

impl<'a> Coupling<'a> {
    pub fn new(problem: &'a Problem, dig: &'a Dig) -> Self {
        Self {
            problem,
            dig,
            equations: Equations::new(problem),
            moving: Average::new(problem),
            moving_fluxes: vec![Flux::default(); problem.mesh.boundary_face_count()],
            resolved: vec![false; problem.mesh.cells.len()],
            guess: None,
            cycles: Vec::new(),
        }
    }

    pub fn is_due(&self, step: u64) -> bool {
        step.is_multiple_of(self.dig.interval) || step == self.problem.time.total_steps()
    }

    /// The Navier–Stokes–Fourier solution, if it can be had.
    pub fn start(&mut self) -> Option<Correction> {
        let initial = Moments { state: self.problem.initial, samples: f64::INFINITY, ..Moments::default() };
        let input = reconstruct(self.problem, self.dig, &vec![initial; self.problem.mesh.cells.len()]);
        self.solve(0, input)
    }

    /// Takes a cell's window, which ended at `step`, into the moving average.
    pub fn add_window(&mut self, cell: usize, window: &Sums, steps: f64, step: u64) {
        let memory = if self.resolved[cell] && step > self.problem.time.transient_steps {
            f64::INFINITY
        } else {
            (2.0 * self.dig.min_samples / self.moving.mean_count(cell)).max(self.dig.average_steps as f64)
        };
        self.moving.add_window(cell, window, steps, memory);
    }

    /// Takes in the window's boundary fluxes, each with the weight of its cell.
    pub fn add_boundary_fluxes(&mut self, fluxes: &[Flux]) {
        for ((mean, &flux), face) in self.moving_fluxes.iter_mut().zip(fluxes).zip(&self.problem.mesh.faces) {
            *mean += (flux - *mean) * self.moving.newest_weight(face.owner as usize);
        }
    }

    pub fn cycle(&mut self, step: u64) -> Option<Correction> {
        let input = reconstruct(self.problem, self.dig, &self.moving.moments(self.problem));
        for (cell, resolved) in self.resolved.iter_mut().enumerate() {
            *resolved = !is_coarse(self.problem, self.dig, cell, &input.moments[cell].state);
        }
        self.solve(step, input)
    }

    fn solve(&mut self, step: u64, input: Reconstruction) -> Option<Correction> {
        let rejected_share = input.rejected_share();
        let idle = Cycle { step, outcome: CycleOutcome::Idle, iterations: 0, residual: 0.0, rejected_share };
        if !input.reliable.contains(&true) {
            self.cycles.push(idle);
            return None;
        }
        let ramp = (step as f64 / self.dig.average_steps as f64).min(1.0);
        let closure = closure::extract(&self.equations, &input, &self.moving_fluxes, ramp);
        let guess = self.guess.take().unwrap_or_else(|| input.moments.iter().map(|moments| moments.state).collect());
        let solved = self.equations.solve(self.dig, &input, &closure, &guess);
        let accepted = if step == 0 { solved.residual <= self.dig.tolerance } else { solved.accepted };
        let outcome = if accepted { CycleOutcome::Applied } else { CycleOutcome::Failed };
        self.cycles.push(Cycle { outcome, iterations: solved.iterations, residual: solved.residual, ..idle });
        self.guess = accepted.then(|| solved.states.clone());
        accepted.then_some(Correction { solved, corrected: input.corrected })
    }
}

impl Correction {
    /// The synthetic state of a cell that is corrected.
    pub fn state(&self, cell: usize) -> Option<&State> {
        self.corrected[cell].then(|| &self.solved.states[cell])
    }

    /// The synthetic flux through a boundary face whose cell is corrected.
    pub fn boundary_flux(&self, problem: &Problem, face: usize) -> Option<Flux> {
        self.corrected[problem.mesh.faces[face].owner as usize].then(|| self.solved.boundary_fluxes[face])
    }

    /// In a closed domain, scales the corrected densities so that the domain has its initial mass.
    pub fn keep_mass(&mut self, problem: &Problem, mass_in_cell: impl Fn(usize) -> f64) {
        let (mut available, mut wanted) = (problem.initial.density * problem.mesh.volume(), 0.0);
        for (number, cell) in problem.mesh.cells.iter().enumerate() {
            match self.state(number) {
                Some(state) => wanted += state.density * cell.volume,
                None => available -= mass_in_cell(number),
            }
        }
        if problem.is_closed() && available > 0.0 {
            self.solved.states.iter_mut().for_each(|state| state.density *= available / wanted);
        }
    }

    pub fn feed_back(mut self, problem: &Problem, store: &mut Store, step: u64) {
        let counts = store.counts();
        self.keep_mass(problem, |cell| f64::from(counts[cell]) * problem.particle_mass);
        let streams = Streams::new(problem.seed, Purpose::Feedback, step);
        store.edit(|cell, records| {
            if let Some(target) = self.state(cell) {
                correct_records(problem, cell, records, target, &mut streams.of_cell(cell));
            }
        });
    }
}
