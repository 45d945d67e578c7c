//! A cycle on the synthetic solver's own partition: reconstruction, closure and solve.

use crate::{
    closure::Closure,
    ledger::Moving,
    stability::{Reconstruction, is_coarse, reconstruct_on},
    synthetic::{self, Equations, Residual},
};
use rarefy_problem::{Cycle, CycleOutcome, Dig, Flux, Moments};
use serde::{Deserialize, Serialize};

/// Averages by the numbers of their cells and boundary faces. A cell's time step comes with it.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub cells: Vec<(u32, Moving, f64)>,
    pub faces: Vec<(u32, Flux)>,
}

/// In the order of the request.
#[derive(Serialize, Deserialize)]
pub struct Reply {
    pub cells: Vec<Verdict>,
    /// F + D where the face's cell is corrected.
    pub faces: Vec<Option<Flux>>,
}

/// What becomes of a cell's [`Moving`], and whether its particles are corrected to the new guess.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Verdict {
    pub guess: Option<[f32; 6]>,
    pub resolved: bool,
    pub corrected: bool,
}

pub struct Solver<'a> {
    pub equations: Equations<'a>,
    pub dig: Dig,
}

/// What the particles give to a cycle, for the own cells and the boundary faces.
struct Samples {
    averages: Vec<Moments>,
    time_steps: Vec<f64>,
    fluxes: Vec<Flux>,
    guesses: Vec<Option<[f32; 6]>>,
}

impl Solver<'_> {
    /// The requests of all ranks together name every cell once.
    pub fn answer(&self, step: u64, requests: Vec<Request>) -> (Cycle, Vec<Reply>) {
        let patch = &self.equations.patch;
        let mut samples = Samples {
            averages: vec![Moments::default(); patch.owned],
            time_steps: vec![0.0; patch.owned],
            fluxes: vec![Flux::default(); patch.face_numbers.len()],
            guesses: vec![None; patch.owned],
        };
        let take = |request: Request| {
            let cell = |(number, moving, time_step): &(u32, Moving, f64)| {
                let cell = patch.own_cell(*number);
                (samples.averages[cell], samples.time_steps[cell]) =
                    (moving.average.moments(&patch.problem.gas), *time_step);
                samples.guesses[cell] = moving.guess;
                cell as u32
            };
            let face = |&(number, flux): &(u32, Flux)| {
                let face = patch.face(number);
                samples.fluxes[face] = flux;
                face
            };
            (request.cells.iter().map(cell).collect(), request.faces.iter().map(face).collect())
        };
        let places: Vec<(Vec<u32>, Vec<usize>)> = requests.into_iter().map(take).collect();
        let (cycle, Reply { cells: verdicts, faces: fluxes }) = self.solve(step, samples);
        let reply = |(cells, faces): &(Vec<u32>, Vec<usize>)| Reply {
            cells: cells.iter().map(|&cell| verdicts[cell as usize]).collect(),
            faces: faces.iter().map(|&face| fluxes.get(face).copied().flatten()).collect(),
        };
        (cycle, places.iter().map(reply).collect())
    }

    /// The reply is for all own cells, and for all boundary faces unless the cycle is idle.
    fn solve(&self, step: u64, samples: Samples) -> (Cycle, Reply) {
        let (equations, patch, ranks) = (&self.equations, &self.equations.patch, self.equations.patch.ranks());
        let dig = &if step == 0 { self.dig.for_start() } else { self.dig };
        let input = if step == 0 { self.at_start() } else { reconstruct_on(patch, dig, samples.averages) };
        let count = |flags: &[bool]| ranks.count(flags[..patch.owned].iter().filter(|&&flag| flag).count());
        let rejected_share = (patch.whole.cells - count(&input.reliable)) as f64 / patch.whole.cells as f64;
        let idle = Cycle { step, outcome: CycleOutcome::Idle, iterations: 0, residual: 0.0, rejected_share };
        if count(&input.solved) == 0 {
            let verdict = |(guess, coarse): (_, bool)| Verdict { guess, resolved: !coarse, corrected: false };
            let cells = samples.guesses.into_iter().zip(input.coarse).map(verdict).collect();
            return (idle, Reply { cells, faces: Vec::new() });
        }
        let closure = Closure::new(
            equations,
            &input,
            &samples.fluxes,
            &patch.with_ghosts(samples.time_steps, 0.0),
            dig.ramp(step),
        );
        let mut residual =
            Residual::new(equations, &input, &|face, kind, left, right| closure.at(face, kind, left, right));
        // The solve needs their memory.
        drop(closure);
        let Reconstruction { coarse, corrected, moments, trust, .. } = input;
        drop((moments, trust, samples.fluxes));

        let guesses = samples.guesses;
        let end =
            synthetic::solve(dig, &mut residual, move |cell| guesses[cell].map(|guess| guess.map(f64::from).into()));
        let accepted = if step == 0 { end.residual <= dig.tolerance } else { end.accepted };
        let verdict = |cell: usize| Verdict {
            guess: accepted.then(|| residual.states[cell].cast().into()),
            resolved: !coarse[cell],
            corrected: accepted && corrected[cell],
        };
        let mut verdicts: Vec<Verdict> = (0..patch.owned).map(verdict).collect();
        for &cell in &end.stuck {
            (verdicts[cell].guess, verdicts[cell].corrected) = (None, false);
        }
        let mut fluxes = vec![None; patch.face_numbers.len()];
        for (face, _) in patch.own_faces().filter(|&(_, cell)| verdicts[cell].corrected) {
            fluxes[face] = residual.boundary_flux(face);
        }
        let outcome = if accepted { CycleOutcome::Applied } else { CycleOutcome::Failed };
        let cycle = Cycle { outcome, iterations: end.iterations, residual: end.residual, ..idle };
        (cycle, Reply { cells: verdicts, faces: fluxes })
    }

    /// The initial state with no closure. All of it is solved if most cells are coarse and no stream is supersonic.
    fn at_start(&self) -> Reconstruction {
        let (patch, problem) = (&self.equations.patch, &*self.equations.patch.problem);
        let cells = patch.numbers.len();
        let reliable: Vec<bool> =
            (0..cells).map(|cell| is_coarse(problem, &self.dig, cell, &problem.initial)).collect();
        let coarse = patch.ranks().count(reliable[..patch.owned].iter().filter(|&&coarse| coarse).count());
        let worthwhile = 2 * coarse >= patch.whole.cells && !problem.is_supersonic();
        Reconstruction {
            moments: vec![Moments { state: problem.initial, ..Moments::default() }; cells],
            trust: vec![0.0; cells],
            reliable,
            solved: vec![worthwhile; cells],
            corrected: vec![worthwhile; cells],
            coarse: vec![true; cells],
        }
    }
}
