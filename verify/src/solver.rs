//! The two solvers behind one face. No other file names them.

use rarefy_model::{Dig, Flux, Model, Moments, Particle, Solution, State, random::Stream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    Fast,
    Reference,
}

/// Evaluates `$body` with `$api` standing for the solver's `internals`.
macro_rules! in_crate {
    ($solver:expr, $api:ident => $body:expr) => {
        match $solver {
            Solver::Fast => {
                use rarefy::internals as $api;
                $body
            }
            Solver::Reference => {
                use rarefy_reference::internals as $api;
                $body
            }
        }
    };
}

/// What the reliability test and the reconstruction make of each cell.
pub struct Reconstructed {
    pub moments: Vec<Moments>,
    pub trust: Vec<f64>,
    /// Reliable, solved and corrected.
    pub classes: [Vec<bool>; 3],
}

/// The end of a synthetic solve.
pub struct Synthetic {
    pub states: Vec<State>,
    pub boundary_fluxes: Vec<Flux>,
    pub residual: f64,
}

impl Solver {
    pub const BOTH: [Self; 2] = [Self::Fast, Self::Reference];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Reference => "reference",
        }
    }

    pub fn solve(self, model: &Model) -> Solution {
        in_crate!(self, api => api::solve(model, |_| ()))
    }

    /// Runs all the model's steps from the given particles, and returns those at the end too.
    pub fn advance(self, model: &Model, particles: &[Particle]) -> (Vec<Particle>, Solution) {
        self.step_through(model, Some(particles))
    }

    /// The same, from the model's own start if there are no particles.
    pub fn step_through(self, model: &Model, particles: Option<&[Particle]>) -> (Vec<Particle>, Solution) {
        in_crate!(self, api => {
            let mut simulation =
                particles.map_or_else(|| api::Simulation::new(model), |given| api::Simulation::with_particles(model, given));
            let mut step = 0;
            while !simulation.plan().is_finished(step) {
                simulation.step();
                step += 1;
            }
            (simulation.particles(), simulation.finish())
        })
    }

    pub fn reconstruct(self, model: &Model, dig: &Dig, averages: &[Moments]) -> Reconstructed {
        in_crate!(self, api => {
            let cells = api::reconstruct(model, dig, averages);
            let classes = [cells.reliable, cells.solved, cells.corrected];
            Reconstructed { moments: cells.moments, trust: cells.trust, classes }
        })
    }

    /// The higher-order terms of each face, from the averages of the cells and the boundary faces.
    pub fn closure(self, model: &Model, dig: &Dig, averages: &[Moments], fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
        in_crate!(self, api => {
            let cells = api::reconstruct(model, dig, averages);
            api::extract(&api::Equations::new(model), &cells, fluxes, ramp)
        })
    }

    /// Solves the synthetic equations, starting from the reconstructed averages.
    pub fn synthetic(self, model: &Model, dig: &Dig, averages: &[Moments], closure: &[Flux]) -> Synthetic {
        in_crate!(self, api => {
            let cells = api::reconstruct(model, dig, averages);
            let guess: Vec<State> = cells.moments.iter().map(|moments| moments.state).collect();
            let solved = api::Equations::new(model).solve(dig, &cells, closure, &guess);
            Synthetic { states: solved.states, boundary_fluxes: solved.boundary_fluxes, residual: solved.residual }
        })
    }

    /// The feedback in cell 0.
    pub fn correct(self, model: &Model, particles: &mut Vec<Particle>, target: &State, stream: &mut Stream) {
        in_crate!(self, api => api::correct(&model.mesh, &model.gas, 0, model.particle_mass, particles, target, stream))
    }
}
