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
    Cycle, CycleOutcome, Dig, Flux, Moments, Problem, Scale, State,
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

    /// The Navier–Stokes–Fourier solution of the whole domain, if most cells are coarse and no stream is supersonic.
    pub fn start(&mut self) -> Option<Correction> {
        let (problem, cells) = (self.problem, self.problem.mesh.cells.len());
        let reliable: Vec<bool> = (0..cells).map(|cell| is_coarse(problem, self.dig, cell, &problem.initial)).collect();
        let worthwhile = 2 * reliable.iter().filter(|&&coarse| coarse).count() >= cells && !problem.is_supersonic();
        let input = Reconstruction {
            moments: vec![Moments { state: problem.initial, ..Moments::default() }; cells],
            trust: vec![0.0; cells],
            reliable,
            solved: vec![worthwhile; cells],
            corrected: vec![worthwhile; cells],
        };
        self.solve(0, &self.dig.for_start(), input)
    }

    /// Takes a cell's window, which ended at `step`, into the moving average.
    pub fn add_window(&mut self, cell: usize, window: &Sums, steps: f64, step: u64, sampling: bool) {
        let memory = if self.resolved[cell] && sampling {
            f64::INFINITY
        } else {
            (2.0 * self.dig.min_samples / self.moving.mean_count(cell)).max(self.dig.memory(step))
        };
        self.moving.add_window(cell, window, steps, memory);
    }

    /// Takes in the window's boundary fluxes, each with the weight of its cell.
    pub fn add_boundary_fluxes(&mut self, fluxes: &[Flux]) {
        for ((mean, &flux), face) in self.moving_fluxes.iter_mut().zip(fluxes).zip(&self.problem.mesh.faces) {
            *mean += (flux - *mean) * self.moving.newest_weight(face.owner as usize);
        }
    }

    pub fn cycle(&mut self, step: u64, scales: &[Scale]) -> Option<Correction> {
        self.equations.time_steps = scales.iter().map(|scale| scale.step).collect();
        let input = reconstruct(self.problem, self.dig, &self.moving.moments(self.problem));
        for (cell, resolved) in self.resolved.iter_mut().enumerate() {
            *resolved = !is_coarse(self.problem, self.dig, cell, &input.moments[cell].state);
        }
        self.solve(step, self.dig, input)
    }

    fn solve(&mut self, step: u64, dig: &Dig, mut input: Reconstruction) -> Option<Correction> {
        let rejected_share = input.rejected_share();
        let idle = Cycle { step, outcome: CycleOutcome::Idle, iterations: 0, residual: 0.0, rejected_share };
        if !input.solved.contains(&true) {
            self.cycles.push(idle);
            return None;
        }
        let closure = closure::extract(&self.equations, &input, &self.moving_fluxes, dig.ramp(step));
        let guess = self.guess.take().unwrap_or_else(|| input.moments.iter().map(|moments| moments.state).collect());
        let solved = self.equations.solve(dig, &input, &closure, &guess);
        let accepted = if step == 0 { solved.residual <= dig.tolerance } else { solved.accepted };
        let outcome = if accepted { CycleOutcome::Applied } else { CycleOutcome::Failed };
        self.cycles.push(Cycle { outcome, iterations: solved.iterations, residual: solved.residual, ..idle });
        let mut guess = solved.states.clone();
        for &cell in &solved.stuck {
            (guess[cell], input.corrected[cell]) = (input.moments[cell].state, false);
        }
        self.guess = accepted.then_some(guess);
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

    pub fn feed_back(mut self, problem: &Problem, scales: &[Scale], store: &mut Store, step: u64) {
        let counts = store.counts();
        self.keep_mass(problem, |cell| f64::from(counts[cell]) * scales[cell].mass);
        let streams = Streams::new(problem.seed, Purpose::Feedback, step);
        store.edit(|cell, records| {
            if let Some(target) = self.state(cell) {
                correct_records(problem, cell, scales[cell].mass, records, target, &mut streams.of_cell(cell));
            }
        });
    }
}
