//! A cycle on the synthetic solver's own partition: reconstruction, closure and solve.

use super::species::{self, CellSpecies, Sampled};
use crate::dig::{
    averages::{CompactState, MovingAverage},
    closure::Closure,
    stability::{Reconstruction, passes_knudsen_test, reconstruct},
    synthetic::{Convergence, GasEquations, Residual, SEGMENT, System, converge},
};
use crate::particles::sampling::Average;
use rarefy_model::{
    Amplification, Cycle, CycleOutcome, Dig, FlowScales, Flux, Goal, Moments, State, above_noise, is_given_up,
    mixture::MixtureAverages,
};
use rarefy_species::{CellInput, with_one_temperature};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The averages that one rank sends to the solver, by global cell and face number. Each cell comes with its time step.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub cells: Vec<(u32, MovingAverage, f64)>,
    /// The second ensemble's average in each of the cells, if there is one.
    pub twin: Vec<Average>,
    pub faces: Vec<(u32, Flux)>,
}

/// The solver's results, in the order of the [`Request`].
#[derive(Serialize, Deserialize)]
pub struct Reply {
    pub cells: Vec<CellUpdate>,
    /// F + D where the face's cell is corrected.
    pub faces: Vec<Option<Flux>>,
}

/// The update of a cell's [`MovingAverage`], and whether its particles are corrected to the new guess.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CellUpdate {
    pub guess: Option<CompactState>,
    pub resolved: bool,
    pub corrected: bool,
}

pub struct Solver {
    pub equations: GasEquations,
    /// Those of a real gas, on rank 0.
    pub species: Option<rarefy_species::Equations>,
    pub dig: Dig,
    pub scales: FlowScales,
    pub amplification: Amplification,
}

/// The particles' true averages in the owned cells and at the boundary faces.
struct Samples {
    averages: Vec<Moments>,
    time_steps: Vec<f64>,
    fluxes: Vec<Flux>,
    guesses: Vec<Option<CompactState>>,
    significance: Vec<f32>,
    /// Whether the equations alone decided each cell in the last cycle.
    is_continuum: Vec<bool>,
}

impl Solver {
    /// Solves one cycle and replies to each request. The requests of all ranks together name every cell once. In a
    /// real gas rank 0 passes the `contents` of the whole mesh, and gets what the solution adds to its cells.
    pub fn answer(
        &mut self,
        (step, earlier): (u64, &[Cycle]),
        requests: Vec<Request>,
        contents: &MixtureAverages,
    ) -> (Cycle, Vec<Reply>, Vec<CellSpecies>) {
        let local_mesh = &self.equations.local_mesh;
        let mut samples = Samples {
            averages: vec![Moments::default(); local_mesh.owned],
            time_steps: vec![0.0; local_mesh.owned],
            fluxes: vec![Flux::default(); local_mesh.face_numbers.len()],
            guesses: vec![None; local_mesh.owned],
            significance: vec![1.0; local_mesh.owned],
            is_continuum: vec![false; local_mesh.owned],
        };
        let take = |request: Request| {
            let cell = |(place, (number, moving, time_step)): (usize, &(u32, MovingAverage, f64))| {
                let cell = local_mesh.own_cell(*number);
                // At the start there are no averages of a second ensemble.
                let of_ensemble =
                    |ensemble| request.twin.get(place).filter(|_| ensemble > 0).unwrap_or(&moving.average);
                samples.averages[cell] =
                    self.amplification.true_moments(|ensemble| of_ensemble(ensemble).moments(&local_mesh.model.gas));
                (samples.time_steps[cell], samples.guesses[cell]) = (*time_step, moving.guess);
                samples.significance[cell] =
                    above_noise(moving.significance.into(), samples.averages[cell].samples) as f32;
                samples.is_continuum[cell] = moving.share == 0.0;
                cell as u32
            };
            let face = |&(number, flux): &(u32, Flux)| {
                let face = local_mesh.face(number);
                samples.fluxes[face] = flux;
                face
            };
            (request.cells.iter().enumerate().map(cell).collect(), request.faces.iter().map(face).collect())
        };
        let places: Vec<(Vec<u32>, Vec<usize>)> = requests.into_iter().map(take).collect();
        let (cycle, Reply { cells: updates, faces: fluxes }, species) = self.solve((step, earlier), samples, contents);
        let reply = |(cells, faces): &(Vec<u32>, Vec<usize>)| Reply {
            cells: cells.iter().map(|&cell| updates[cell as usize]).collect(),
            faces: faces.iter().map(|&face| fluxes.get(face).copied().flatten()).collect(),
        };
        (cycle, places.iter().map(reply).collect(), species)
    }

    /// The reply covers all owned cells, and all boundary faces unless the cycle is idle.
    fn solve(
        &mut self,
        (step, earlier): (u64, &[Cycle]),
        mut samples: Samples,
        contents: &MixtureAverages,
    ) -> (Cycle, Reply, Vec<CellSpecies>) {
        let (equations, local_mesh, ranks) =
            (&self.equations, &self.equations.local_mesh, self.equations.local_mesh.ranks());
        let own_averages = local_mesh.model.mixture().map(|_| samples.averages.clone());
        let (input, goal, has_particles) = self.input(step, &mut samples);
        let count = |flags: &[bool]| ranks.count(flags[..local_mesh.owned].iter().filter(|&&flag| flag).count());
        let rejected_share = (local_mesh.whole.cells - count(&input.reliable)) as f64 / local_mesh.whole.cells as f64;
        let idle = Cycle::new(step, CycleOutcome::Idle, 0, 0.0, rejected_share);
        if count(&input.solved) == 0 || is_given_up(&self.dig, earlier) {
            let update = |(guess, coarse): (_, bool)| CellUpdate { guess, resolved: !coarse, corrected: false };
            let cells = samples.guesses.into_iter().zip(input.coarse).map(update).collect();
            return (idle, Reply { cells, faces: Vec::new() }, Vec::new());
        }
        let cycle = |(outcome, end): (CycleOutcome, &Convergence)| {
            Cycle::new(step, outcome, end.iterations, end.residual, rejected_share)
        };
        if let Some(averages) = own_averages {
            let ramp = has_particles.then(|| self.dig.ramp(step));
            let of_cell = |(cell, own): (usize, Moments)| CellInput {
                state: input.moments[cell].state,
                sampled: ramp.and(Some(own)).filter(|own| own.samples >= self.dig.min_samples),
                guess: samples.guesses[cell].map(|guess| guess.state()),
                trust: input.trust[cell] * ramp.unwrap_or(0.0),
                time_step: samples.time_steps[cell],
                is_solved: input.solved[cell],
            };
            let cells = averages.into_iter().enumerate().map(of_cell).collect();
            let sampled = Sampled { input: &input, cells, fluxes: &samples.fluxes, contents, ramp };
            let solved = species::solve(&mut self.equations, self.species.as_ref(), &goal, sampled);
            let accepted = solved.end.accepted && (has_particles || solved.end.residual <= goal.good_enough(0.0));
            let (end, classes) = (Convergence { accepted, ..solved.end }, [&input.coarse[..], &input.corrected]);
            let solution = (|cell: usize| solved.states[cell], |face: usize| solved.fluxes[face]);
            let (outcome, reply) = self.reply((&end, has_particles), classes, &samples.guesses, solution);
            return (cycle((outcome, &end)), reply, solved.species);
        }
        let closure = Closure::new(
            equations,
            &input,
            &samples.fluxes,
            &local_mesh.with_ghosts(samples.time_steps, 0.0),
            self.dig.ramp(step),
        );
        let mut residual =
            Residual::new(equations, &input, &|face, kind, left, right| closure.at(face, kind, left, right));
        // Free the closure and the averages, since the solve needs the memory.
        drop(closure);
        let Reconstruction { coarse, corrected, moments, trust, .. } = input;
        drop((moments, trust, samples.fluxes));

        let guesses = samples.guesses;
        let guess = |cell: usize| Some(equations.system.unknowns(&self.true_state(guesses[cell]?)));
        let end = converge(&goal, &mut residual, guess);
        let accepted = if has_particles { end.accepted } else { end.residual <= goal.good_enough(0.0) };
        let end = Convergence { accepted, ..end };
        let solution =
            (|cell: usize| equations.system.state(&residual.states[cell]), |face| residual.boundary_flux(face));
        let (outcome, reply) = self.reply((&end, has_particles), [&coarse, &corrected], &guesses, solution);
        (cycle((outcome, &end)), reply, Vec::new())
    }

    /// The reply after a solve that has this `end`, with the `state` of each cell and the `flux` at each boundary face.
    fn reply(
        &self,
        (end, has_particles): (&Convergence, bool),
        [coarse, corrected]: [&[bool]; 2],
        guesses: &[Option<CompactState>],
        (state, flux): (impl Fn(usize) -> State, impl Fn(usize) -> Option<Flux> + Sync),
    ) -> (CycleOutcome, Reply) {
        let (local_mesh, accepted) = (&self.equations.local_mesh, end.accepted);
        let next_guess = |cell: usize| {
            let solution = CompactState::new(&self.amplification.state(0, &state(cell)));
            match guesses[cell] {
                // A slow flow's pressure varies far less than the averages' noise, so they are no place to start from.
                last if !accepted => last.filter(|_| self.scales.signal_share < 1.0),
                // Rounding must not pass for noise.
                Some(last) if !has_particles && last.is_near(&solution) => Some(last),
                _ => Some(solution),
            }
        };
        let update = |cell: usize| CellUpdate {
            guess: next_guess(cell),
            resolved: !coarse[cell],
            corrected: accepted && corrected[cell],
        };
        let mut updates: Vec<CellUpdate> = (0..local_mesh.owned).map(update).collect();
        for &cell in end.stuck.iter().filter(|_| accepted) {
            (updates[cell].guess, updates[cell].corrected) = (None, false);
        }
        let is_corrected =
            |face: usize| updates.get(local_mesh.mesh().faces[face].owner as usize).is_some_and(|cell| cell.corrected);
        let faces = (0..local_mesh.face_numbers.len()).into_par_iter().with_min_len(SEGMENT);
        let fluxes = faces.map(|face| is_corrected(face).then(|| flux(face)).flatten()).collect();
        let outcome = if accepted { CycleOutcome::Applied } else { CycleOutcome::Failed };
        (outcome, Reply { cells: updates, faces: fluxes })
    }

    fn true_state(&self, guess: CompactState) -> State {
        self.amplification.true_state(&guess.state())
    }

    /// The input and the goal of a solve, and whether the particles take part in it. It takes the samples' averages.
    fn input(&self, step: u64, samples: &mut Samples) -> (Reconstruction, Goal, bool) {
        let (local_mesh, dig) = (&self.equations.local_mesh, &self.dig);
        if step == 0 {
            return (self.at_start(), self.scales.start_goal(dig), false);
        }
        let has_particles = local_mesh.ranks().any(samples.is_continuum.contains(&false));
        let mut averages = std::mem::take(&mut samples.averages);
        for (cell, average) in averages.iter_mut().enumerate().filter(|&(cell, _)| samples.is_continuum[cell]) {
            if let Some(guess) = samples.guesses[cell].filter(|_| !has_particles || average.samples < dig.min_samples) {
                *average = Moments::at_equilibrium(self.true_state(guess));
                average.samples = dig.min_samples;
            }
        }
        if local_mesh.model.mixture().is_some() {
            averages.iter_mut().for_each(|average| *average = with_one_temperature(*average));
        }
        if !has_particles {
            let input = Reconstruction::without_closure(local_mesh.with_ghosts(averages, Moments::default()), true);
            return (input, self.scales.final_goal(dig), false);
        }
        let mut input = reconstruct(local_mesh, dig, averages);
        let significance = local_mesh.with_ghosts(std::mem::take(&mut samples.significance), 1.0);
        input.trust.iter_mut().zip(significance).for_each(|(trust, significance)| *trust *= f64::from(significance));
        (input, self.scales.cycle_goal(dig), true)
    }

    /// The input of the Navier–Stokes–Fourier start: the initial state with D = 0. All cells are solved if most are
    /// coarse and no stream is supersonic.
    fn at_start(&self) -> Reconstruction {
        let (local_mesh, model) = (&self.equations.local_mesh, &self.equations.local_mesh.model);
        let cells = local_mesh.numbers.len();
        let reliable: Vec<bool> =
            (0..cells).map(|cell| passes_knudsen_test(model, &self.dig, cell, &model.initial)).collect();
        let coarse = local_mesh.ranks().count(reliable[..local_mesh.owned].iter().filter(|&&coarse| coarse).count());
        let worthwhile = 2 * coarse >= local_mesh.whole.cells && !model.is_supersonic();
        let moments = vec![Moments::at_equilibrium(model.initial); cells];
        Reconstruction { reliable, ..Reconstruction::without_closure(moments, worthwhile) }
    }
}
