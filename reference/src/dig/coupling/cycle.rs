//! One cycle: reconstruction, closure and solve, and what is kept for the next.

use super::{
    correction::Correction,
    species::{self, Species},
};
use crate::dig::{
    averages::MovingAverage,
    closure,
    stability::{self, Reconstruction},
    synthetic::{Equations, Solved},
};
use rarefy_model::{
    Amplification, Cycle, CycleOutcome, Dig, Flux, Goal, Model, Moments, Plan, Scale, State, above_noise, is_given_up,
    mixture::MixtureAverages,
};
use rarefy_species::{CellInput, Input, with_one_temperature};

/// What DIG adds to a DSMC run.
pub struct Coupling {
    model: Model,
    dig: Dig,
    amplification: Amplification,
    equations: Equations,
    /// Those of a real gas.
    species: Option<rarefy_species::Equations>,
    /// The last solution, for the next solve to start from.
    solution: Option<Vec<State>>,
    /// The factor on each cell's closure that the Navier–Stokes–Fourier start gave it.
    significance: Vec<f64>,
    /// That factor as far as the closure stands above its noise.
    weights: Vec<f64>,
    /// The particles' share in each cell's result until the next cycle. The rest is the `solution`.
    pub shares: Vec<f64>,
    /// One for each ensemble.
    pub averages: Vec<MovingAverage>,
    pub cycles: Vec<Cycle>,
}

impl Coupling {
    pub fn new(model: &Model, dig: &Dig, amplification: Amplification) -> Self {
        let ones = vec![1.0; model.mesh.cells.len()];
        Self {
            model: model.clone(),
            dig: *dig,
            amplification,
            equations: Equations::new(model),
            species: rarefy_species::Equations::new(model),
            solution: None,
            significance: ones.clone(),
            weights: ones.clone(),
            shares: ones,
            averages: (0..amplification.ensembles()).map(|_| MovingAverage::new(model, dig)).collect(),
            cycles: Vec::new(),
        }
    }

    /// M⁰, the state that each cell is populated from: the whole domain's solution for D = 0. There is one if most
    /// cells are coarse, no stream is supersonic and the solve converges.
    pub fn start(&mut self, contents: &mut MixtureAverages) -> Option<Correction> {
        let (model, count) = (&self.model.clone(), self.model.mesh.cells.len());
        let passes = |cell| stability::passes_knudsen_test(model, &self.dig, cell, &model.initial);
        let reliable: Vec<bool> = (0..count).map(passes).collect();
        let worthwhile = 2 * reliable.iter().filter(|&&coarse| coarse).count() >= count && !model.is_supersonic();
        let uniform =
            Reconstruction { reliable, ..Reconstruction::without_closure(&vec![model.initial; count], worthwhile) };
        let solved = self.solve_without_closure(&self.equations.scales.start_goal(&self.dig), &uniform, contents);
        if let Some((Solved { states, accepted: true, .. }, _)) = &solved {
            self.significance = model.significance(states);
            self.weights.clone_from(&self.significance);
            self.equations.time_steps = (0..count).map(|cell| model.step_in(cell, &states[cell])).collect();
        }
        self.conclude(0, uniform, solved, contents)
    }

    /// Whether the start is already the result: the particles count nowhere, and its solve has converged.
    pub fn is_final(&self) -> bool {
        let accepted = self.equations.scales.accepted_residual(&self.dig);
        !self.has_particles() && self.cycles.iter().all(|start| start.residual <= accepted)
    }

    fn has_particles(&self) -> bool {
        self.shares.iter().any(|&share| share > 0.0)
    }

    /// The state that an ensemble follows in a cell where the particles do not have the whole share.
    pub fn state(&self, ensemble: usize, cell: usize) -> Option<State> {
        let solution = self.solution.as_ref().filter(|_| self.shares[cell] < 1.0)?;
        Some(self.amplification.state(ensemble, &solution[cell]))
    }

    /// Gives the solution that the results take the mass of the first ensemble's `targets`.
    pub fn keep_mass(&mut self, targets: &[(usize, State)]) {
        if let Some(solution) = &mut self.solution {
            targets.iter().for_each(|(cell, target)| solution[*cell] = self.amplification.true_state(target));
        }
    }

    /// M^(k+1), from M^(k+½) and HoT^(k+½). There is none if the cycle is idle or fails.
    pub fn solve(
        &mut self,
        step: u64,
        plan: &Plan,
        scales: &[Scale],
        contents: &mut MixtureAverages,
    ) -> Option<Correction> {
        self.equations.time_steps = scales.iter().map(|scale| scale.step).collect();
        if let Some(solution) = self.solution.as_ref().filter(|_| !self.has_particles()) {
            let mut input = Reconstruction::without_closure(solution, true);
            input.moments = self.for_the_flow(input.moments);
            let solved = self.solve_without_closure(&self.equations.scales.final_goal(&self.dig), &input, contents);
            return self.conclude(step, input, solved, contents);
        }
        let averages = self.for_the_flow(self.true_averages());
        let mut input = stability::reconstruct(&self.model, &self.dig, &averages);
        for (cell, average) in averages.iter().enumerate() {
            self.weights[cell] = above_noise(self.significance[cell], average.samples);
            input.trust[cell] *= self.weights[cell];
        }
        for average in self.averages.iter_mut().filter(|_| step >= plan.transient_steps) {
            for (cell, Moments { state, .. }) in input.moments.iter().enumerate() {
                average.accumulating[cell] = !stability::passes_knudsen_test(&self.model, &self.dig, cell, state);
            }
        }
        let goal = self.equations.scales.cycle_goal(&self.dig);
        let solved = self.solve_with(&goal, &input, Some(self.dig.ramp(step)), contents);
        self.conclude(step, input, solved, contents)
    }

    /// In a real gas the equations of the flow have one temperature.
    fn for_the_flow(&self, moments: Vec<Moments>) -> Vec<Moments> {
        if self.species.is_some() { moments.into_iter().map(with_one_temperature).collect() } else { moments }
    }

    /// Where the particles do not count, the last solution stands in for an average that has too few of them.
    fn true_averages(&self) -> Vec<Moments> {
        let ensembles: Vec<Vec<Moments>> = self.averages.iter().map(MovingAverage::moments).collect();
        let of_cell = |cell: usize| {
            let mut average = self.amplification.true_moments(|ensemble| ensembles[ensemble][cell]);
            let needs_stand_in = self.shares[cell] == 0.0 && average.samples < self.dig.min_samples;
            if let Some(solution) = self.solution.as_ref().filter(|_| needs_stand_in) {
                average = Moments::at_equilibrium(solution[cell]);
                average.samples = self.dig.min_samples;
            }
            average
        };
        (0..self.shares.len()).map(of_cell).collect()
    }

    fn true_fluxes(&self) -> Vec<Flux> {
        let of_face = |face: usize| {
            let normal = &self.model.mesh.faces[face].normal;
            self.amplification.true_flux(normal, |ensemble| self.averages[ensemble].boundary_fluxes[face])
        };
        (0..self.model.mesh.boundary_face_count()).map(of_face).collect()
    }

    /// Such a solve is accepted whole or not at all.
    fn solve_without_closure(
        &mut self,
        goal: &Goal,
        input: &Reconstruction,
        contents: &MixtureAverages,
    ) -> Option<(Solved, Species)> {
        let (solved, species) = self.solve_with(goal, input, None, contents)?;
        let accepted = solved.residual <= goal.good_enough(0.0) && (self.species.is_none() || solved.accepted);
        Some((Solved { accepted, ..solved }, species))
    }

    /// Solves the synthetic equations, unless no cell is to be solved or DIG is given up. There is a closure if it has a
    /// `ramp`.
    fn solve_with(
        &mut self,
        goal: &Goal,
        input: &Reconstruction,
        ramp: Option<f64>,
        contents: &MixtureAverages,
    ) -> Option<(Solved, Species)> {
        if !input.solved.contains(&true) || is_given_up(&self.dig, &self.cycles) {
            return None;
        }
        let fluxes = self.true_fluxes();
        let closure = |equations: &Equations| match ramp {
            Some(ramp) => closure::extract(equations, input, &fluxes, ramp),
            None => vec![Flux::default(); equations.links.len()],
        };
        let Some(of_species) = &self.species else {
            let sampled: Vec<State> = input.moments.iter().map(|moments| moments.state).collect();
            let guess = self.solution.as_ref().unwrap_or(&sampled);
            return Some((self.equations.solve_to(goal, input, &closure(&self.equations), guess), Species::default()));
        };
        let of_cell = |(cell, own): (usize, Moments)| CellInput {
            state: input.moments[cell].state,
            sampled: ramp.and(Some(own)).filter(|own| own.samples >= self.dig.min_samples),
            guess: self.solution.as_ref().map(|solution| solution[cell]),
            trust: input.trust[cell] * ramp.unwrap_or(0.0),
            time_step: self.equations.time_steps[cell],
            is_solved: input.solved[cell],
        };
        let cells = self.averages[0].moments().into_iter().enumerate().map(of_cell).collect();
        let samples = Input::new(cells, fluxes.clone(), contents, ramp.is_some());
        Some(species::solve((&mut self.equations, of_species), goal, (input, &samples), closure))
    }

    /// Reports the cycle, and passes on an accepted solution.
    fn conclude(
        &mut self,
        step: u64,
        mut input: Reconstruction,
        solved: Option<(Solved, Species)>,
        contents: &mut MixtureAverages,
    ) -> Option<Correction> {
        let (solved, species) = solved.unzip();
        let rejected = input.reliable.iter().filter(|&&reliable| !reliable).count();
        let rejected_share = rejected as f64 / input.reliable.len() as f64;
        let (outcome, iterations, residual) = match &solved {
            None => (CycleOutcome::Idle, 0, 0.0),
            Some(solved) if solved.accepted => (CycleOutcome::Applied, solved.iterations, solved.residual),
            Some(solved) => (CycleOutcome::Failed, solved.iterations, solved.residual),
        };
        self.cycles.push(Cycle::new(step, outcome, iterations, residual, rejected_share));
        self.shares.fill(1.0);
        // A slow flow's pressure varies far less than the averages' noise, so they are no place to start from.
        if outcome == CycleOutcome::Failed && self.equations.scales.signal_share == 1.0 {
            self.solution = None;
        }
        let mut solved = solved.filter(|solved| solved.accepted)?;
        let mut species: Species = species?;
        for &cell in &solved.stuck {
            species.cells.get_mut(cell).into_iter().for_each(Vec::clear);
            (solved.states[cell], input.corrected[cell]) = (input.moments[cell].state, false);
        }
        for (cell, state) in solved.states.iter().enumerate().filter(|&(cell, _)| input.corrected[cell]) {
            self.shares[cell] =
                self.model.particle_share(cell, state, self.equations.time_steps[cell], self.weights[cell]);
        }
        self.solution = Some(solved.states.clone());
        contents.cells.iter_mut().zip(&species.cells).for_each(|(own, properties)| own.solved.clone_from(properties));
        Some(Correction { solved, species, corrected: input.corrected, amplification: self.amplification })
    }
}
