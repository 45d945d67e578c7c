//! The API of Rarefy 0.1, as wrappers that convert their arguments. No other module uses it.

use crate::internals;
use rarefy_problem::{Particle, Plan, Problem, Solution, convert_all};
use std::marker::PhantomData;

/// Runs a problem on the current rayon pool. `on_step` is told of each finished step.
pub fn solve(problem: &Problem, on_step: impl FnMut(u64)) -> Solution {
    internals::solve(&problem.into(), on_step).into()
}

/// A run in progress. A [`Runner`](crate::Runner) does the same for any model, and more.
pub struct Simulation<'a>(internals::Simulation, PhantomData<&'a Problem>);

impl<'a> Simulation<'a> {
    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(problem: &'a Problem) -> Self {
        Self(internals::Simulation::new(&problem.into()), PhantomData)
    }

    /// Starts from the given particles.
    pub fn with_particles(problem: &'a Problem, particles: &[Particle]) -> Self {
        Self(internals::Simulation::with_particles(&problem.into(), &convert_all(particles)), PhantomData)
    }

    /// One particle step, and the DIG cycle if it is due.
    pub fn step(&mut self) {
        self.0.step();
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.0.plan().into()
    }

    pub fn particles(&self) -> Vec<Particle> {
        convert_all(&self.0.particles())
    }

    /// The averages over the sampling steps so far.
    pub fn finish(self) -> Solution {
        self.0.finish().into()
    }
}

/// Reading checkpoints.
pub mod checkpoint {
    use super::Simulation;
    use crate::run::checkpoint::{CheckpointError, CheckpointReader};
    use crate::{Runner, internals};
    use rarefy_problem::Problem;
    use std::{
        io::{self, Read},
        marker::PhantomData,
    };

    /// Why a checkpoint is refused.
    #[derive(Debug, thiserror::Error)]
    pub enum Fault {
        #[error("cannot be read: {0}")]
        Unreadable(#[from] io::Error),
        #[error("{}", CheckpointError::Foreign)]
        Foreign,
        #[error("{}", CheckpointError::Version(*.0))]
        Version(u32),
        #[error("{}", CheckpointError::Damaged { byte: *byte, reason })]
        Damaged { byte: u64, reason: &'static str },
        #[error("{}", CheckpointError::Differs(.0))]
        Differs(&'static str),
        #[error("{}", CheckpointError::TooFar(*.0))]
        TooFar(u64),
    }

    impl Fault {
        fn of(error: CheckpointError) -> Self {
            match error {
                CheckpointError::Unreadable(cause) => Self::Unreadable(cause),
                CheckpointError::Foreign => Self::Foreign,
                CheckpointError::Version(version) => Self::Version(version),
                CheckpointError::Damaged { byte, reason } => Self::Damaged { byte, reason },
                CheckpointError::Differs(part) => Self::Differs(part),
                CheckpointError::TooFar(step) => Self::TooFar(step),
            }
        }
    }

    /// A checkpoint whose header fits a problem.
    pub struct Reader<'a>(CheckpointReader<'a>);

    impl<'a> Reader<'a> {
        /// `input` has `length` bytes.
        pub fn open(problem: &'a Problem, input: impl Read + 'a, length: u64) -> Result<Self, Fault> {
            CheckpointReader::open(&problem.into(), input, length).map(Self).map_err(Fault::of)
        }

        /// The steps that the run has done.
        pub fn step(&self) -> u64 {
            self.0.step()
        }

        /// The run as it stood, on one rank.
        pub fn resume(self) -> Result<Simulation<'a>, Fault> {
            let runner = Runner::resume_alone(self.0).map_err(Fault::of)?;
            Ok(Simulation(internals::Simulation(runner), PhantomData))
        }
    }
}

/// The higher-order terms: what the particles carry through each face beyond the Navier–Stokes–Fourier flux.
pub mod closure {
    use super::{stability::Reconstruction, synthetic::Equations};
    use rarefy_problem::{Flux, convert_all};

    /// The frozen flux D of each face, along its normal. `ramp` scales it while the averages are young.
    pub fn extract(equations: &Equations, input: &Reconstruction, boundary_fluxes: &[Flux], ramp: f64) -> Vec<Flux> {
        convert_all(&crate::internals::extract(&equations.0, &input.current(), &convert_all(boundary_fluxes), ramp))
    }
}

/// `rarefy run`.
pub mod command {
    use crate::internals::command as current;
    use rarefy_problem::cli::RunArgs;
    use std::process::ExitCode;

    #[derive(Clone, Debug, Default, clap::Args)]
    pub struct Arguments {
        #[command(flatten)]
        pub run: RunArgs,
        /// Go on from the newest checkpoint in the result folder
        #[arg(long)]
        pub resume: bool,
        /// Start anew, and replace the newest checkpoint in the result folder instead of keeping it
        #[arg(long, conflicts_with = "resume")]
        pub overwrite: bool,
    }

    /// Runs a case on all ranks of the launch. It sets up rayon's global pool, so a process can call it once.
    pub fn run(&Arguments { ref run, resume, overwrite }: &Arguments) -> ExitCode {
        current::run(&current::Arguments { run: run.clone().into(), resume, overwrite, independent: false })
    }

    /// This process's rank and the number of ranks, as a launcher gave them.
    pub fn launched_as() -> [usize; 2] {
        current::launched_as()
    }
}

/// Correcting a cell's particles to the synthetic solution.
pub mod feedback {
    use rarefy_problem::{Particle, Problem, State, convert_all, random::Stream};

    /// Gives a cell's particles, of the uniform mass, the density, velocity and temperatures of `target`.
    pub fn correct(problem: &Problem, cell: usize, particles: &mut Vec<Particle>, target: &State, stream: &mut Stream) {
        let (gas, target, mut current) = (problem.gas.into(), (*target).into(), convert_all(particles));
        crate::internals::correct(&problem.mesh, &gas, cell, problem.particle_mass, &mut current, &target, stream);
        *particles = convert_all(&current);
    }
}

/// Which cells' averages can be trusted, and what stands in for the others.
pub mod stability {
    use crate::internals as current;
    use rarefy_problem::{Dig, Moments, Problem, convert_all};

    /// The input of a synthetic solve, for each cell. docs/method.md defines the classes.
    #[derive(Clone, Debug)]
    pub struct Reconstruction {
        pub moments: Vec<Moments>,
        /// The weight of the cell's closure.
        pub trust: Vec<f64>,
        pub reliable: Vec<bool>,
        pub solved: Vec<bool>,
        pub corrected: Vec<bool>,
        pub coarse: Vec<bool>,
    }

    impl Reconstruction {
        pub fn rejected_share(&self) -> f64 {
            self.reliable.iter().filter(|&&reliable| !reliable).count() as f64 / self.reliable.len() as f64
        }

        pub(super) fn current(&self) -> current::Reconstruction {
            let Self { moments, trust, reliable, solved, corrected, coarse } = self.clone();
            current::Reconstruction { moments: convert_all(&moments), trust, reliable, solved, corrected, coarse }
        }
    }

    pub fn reconstruct(problem: &Problem, dig: &Dig, averages: &[Moments]) -> Reconstruction {
        let current::Reconstruction { moments, trust, reliable, solved, corrected, coarse } =
            current::reconstruct(&problem.into(), &(*dig).into(), &convert_all(averages));
        Reconstruction { moments: convert_all(&moments), trust, reliable, solved, corrected, coarse }
    }
}

/// The synthetic equations.
pub mod synthetic {
    use super::stability::Reconstruction;
    use crate::internals as current;
    use rarefy_problem::{Dig, Flux, Problem, State, convert_all};
    use std::marker::PhantomData;

    /// The end of a solve.
    #[derive(Clone, Debug)]
    pub struct Solved {
        pub states: Vec<State>,
        /// F + D of each boundary face.
        pub boundary_fluxes: Vec<Flux>,
        /// Krylov iterations.
        pub iterations: u64,
        pub residual: f64,
        /// The cells in which a solve that fell short is stuck. Their particles are left alone.
        pub stuck: Vec<usize>,
        /// The solution is good enough, everywhere or in all but a hundredth of the cells.
        pub accepted: bool,
    }

    /// The discrete equations of a problem.
    pub struct Equations<'a>(pub(super) current::Equations, PhantomData<&'a Problem>);

    impl<'a> Equations<'a> {
        pub fn new(problem: &'a Problem) -> Self {
            Self(current::Equations::new(&problem.into()), PhantomData)
        }

        /// Solves for the cells of `input.solved`, starting from `guess`, with the frozen flux `closure` at each face.
        pub fn solve(&self, dig: &Dig, input: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
            let current::Solved { states, boundary_fluxes, iterations, residual, stuck, accepted } =
                self.0.solve(&(*dig).into(), &input.current(), &convert_all(closure), &convert_all(guess));
            let (states, boundary_fluxes) = (convert_all(&states), convert_all(&boundary_fluxes));
            Solved { states, boundary_fluxes, iterations, residual, stuck, accepted }
        }
    }
}
