//! The solver and its stages, for the command, the Python package, `rarefy-verify` and the benchmarks. They may change in any release.
//!
//! The reference solver has a module with the same names.

pub use crate::dig::{stability::Reconstruction, synthetic::Solved};
pub use crate::particles::step::Kernels;

use crate::{
    Canceller, Runner,
    dig::{
        self,
        synthetic::{GasEquations, TwoTemperature},
    },
    parallel::LocalMesh,
    particles::layout::{Record, SimpleGas},
    run::{
        layouts::{AnySimulation, with_layout},
        runner::Engine,
    },
};
use rarefy_mesh::Mesh;
use rarefy_model::{Dig, Flux, Gas, Model, Moments, Particle, Plan, Solution, State, random::Stream};

pub mod command {
    pub use crate::run::command::{Allocator, Arguments, Host, Task, embedded, launched_as, main, refuse, run};
}

/// Runs a model to its end, calling `on_step` with the number of each step done, from 1.
pub fn solve(model: &Model, mut on_step: impl FnMut(u64)) -> Solution {
    let mut runner = Runner::new(model.clone());
    runner.run(|runner| on_step(runner.steps()));
    runner.finish()
}

/// A run whose particles have had the last DIG cycle as soon as the last step is done, as in the reference solver.
/// A [`Runner`] leaves that cycle to its `finish`, so that its last checkpoint can be extended.
pub struct Simulation(pub(crate) Runner);

impl Simulation {
    pub fn new(model: &Model) -> Self {
        Self(Runner::new(model.clone()))
    }

    /// Starts from these particles, each of which lies in its `cell`.
    pub fn with_particles(model: &Model, particles: &[Particle]) -> Self {
        Self(Runner::of(AnySimulation::with_particles(model, particles), Canceller::default()))
    }

    pub fn step(&mut self) {
        let Engine::Cells(any) = &mut self.0.engine else { return self.0.step() };
        with_layout!(&mut **any, simulation => {
            simulation.advance(false);
            if simulation.history().step == simulation.plan().last_step {
                simulation.conclude();
            }
        })
    }

    pub fn plan(&self) -> Plan {
        self.0.plan()
    }

    pub fn particles(&self) -> Vec<Particle> {
        self.0.particles()
    }

    /// The averages over the sampling steps so far.
    pub fn finish(self) -> Solution {
        match self.0.engine {
            Engine::Cells(any) => with_layout!(*any, simulation => simulation.finish()),
            Engine::TestParticles(particles) => particles.run.solution(),
        }
    }
}

/// Tests each cell's average and fills in those that hold too few samples.
pub fn reconstruct(model: &Model, dig: &Dig, averages: &[Moments]) -> Reconstruction {
    dig::stability::reconstruct(&LocalMesh::whole(model), dig, averages.to_vec())
}

/// The synthetic equations on a whole mesh.
pub struct Equations(GasEquations);

impl Equations {
    pub fn new(model: &Model) -> Self {
        Self(GasEquations::new(
            LocalMesh::whole(model),
            TwoTemperature::new(&model.gas, model.acceleration, model.flow_scales()),
        ))
    }

    /// Solves for the cells of `input.solved`, starting from `guess`, with the frozen flux `closure` at each face.
    pub fn solve(&self, dig: &Dig, input: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        self.0.solve(dig, input, closure, guess)
    }
}

/// The closure D of each face, along its normal.
pub fn extract(equations: &Equations, input: &Reconstruction, boundary_fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
    dig::closure::extract(&equations.0, input, boundary_fluxes, ramp)
}

/// Gives a cell's particles the density, velocity and temperatures of `target`.
pub fn correct(
    mesh: &Mesh,
    gas: &Gas,
    cell: usize,
    particle_mass: f64,
    particles: &mut Vec<Particle>,
    target: &State,
    stream: &mut Stream,
) {
    let mut records = particles.iter().map(|particle| Record::<SimpleGas>::of(mesh, particle)).collect();
    dig::feedback::correct(mesh, gas, cell, particle_mass, &mut records, target, stream);
    *particles = records.iter().map(|record| record.particle(mesh)).collect();
}
