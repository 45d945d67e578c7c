//! The library's way to run a model. The command is one of its callers.

use super::{
    checkpoint::{self, CheckpointError, CheckpointReader},
    layouts::{AnySimulation, with_layout},
    test_particles::TestParticles,
};
use crate::parallel::Ranks;
use rarefy_case::InputError;
use rarefy_model::{Balance, Cycle, HistoryRow, Model, Particle, Plan, Solution, Space};
use rarefy_results::OutputError;
use std::{
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

/// A run that owns its model, and can be stepped, observed, cancelled and checkpointed.
///
/// It works on the rayon pool of the thread that calls it, and leaves the process's signals alone. Pausing, observing
/// and checkpointing a run change no bit of its result.
pub struct Runner {
    pub(crate) engine: Engine,
    canceller: Canceller,
    /// This rank's collisions above (σg)_max, and all ranks' collisions, since the runner was made.
    collisions: [u64; 2],
}

pub(crate) enum Engine {
    Cells(Box<AnySimulation>),
    TestParticles(Box<TestParticles>),
}

/// Evaluates `$cells` with the simulation of an engine, or `$traced` with its test particles.
macro_rules! with_engine {
    (&$engine:expr, $simulation:ident => $cells:expr, $particles:pat => $traced:expr) => {
        match &$engine {
            $crate::run::runner::Engine::Cells(any) => $crate::run::layouts::with_layout!(&**any, $simulation => $cells),
            $crate::run::runner::Engine::TestParticles($particles) => $traced,
        }
    };
}
pub(crate) use with_engine;

/// Asks a [`Runner`] to stop, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(crate) Arc<AtomicBool>);

impl Canceller {
    /// [`Runner::run`] returns before its next step.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether a stop was asked for since the last call.
    fn take_request(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

/// Why [`Runner::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    Finished,
    /// The run is not finished: it can be checkpointed or continued.
    Cancelled,
}

impl Runner {
    /// Starts from the model's initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(model: Model) -> Self {
        if model.space == Space::Open {
            return Self::of_test_particles(model, Canceller::default());
        }
        Self::of(AnySimulation::start(&Ranks::default(), Some(&model), Balance::default()), Canceller::default())
    }

    /// Goes on from a checkpoint of this model, which [`save_checkpoint`](Self::save_checkpoint) or the command wrote.
    /// docs/checkpoints.md lists what may have changed in the model since.
    pub fn resume(model: Model, path: impl AsRef<Path>) -> Result<Self, InputError> {
        let resumed = CheckpointReader::of_file(&model, path.as_ref()).and_then(Self::resume_alone);
        resumed.map_err(|error| error.in_file(path.as_ref()))
    }

    pub(crate) fn resume_alone(reader: CheckpointReader) -> Result<Self, CheckpointError> {
        let resumed = AnySimulation::resume(&Ranks::default(), Some(reader), Balance::default());
        Ok(Self::of(resumed.map_err(|error| error.expect("a rank alone is rank 0"))?, Canceller::default()))
    }

    pub(crate) fn of(simulation: AnySimulation, canceller: Canceller) -> Self {
        Self { engine: Engine::Cells(Box::new(simulation)), canceller, collisions: [0; 2] }
    }

    pub(crate) fn of_test_particles(model: Model, canceller: Canceller) -> Self {
        Self { engine: Engine::TestParticles(Box::new(TestParticles::new(model))), canceller, collisions: [0; 2] }
    }

    /// Steps until the run is finished or cancelled, and calls `observe` after each step.
    pub fn run(&mut self, mut observe: impl FnMut(&Self)) -> Stop {
        while !self.is_finished() {
            if self.canceller.take_request() {
                return Stop::Cancelled;
            }
            self.step();
            observe(self);
        }
        Stop::Finished
    }

    /// One particle step, and the DIG cycle if it is due. It does nothing once the run is finished.
    pub fn step(&mut self) {
        if !self.is_finished() {
            self.advance(false);
        }
    }

    /// A collective step of all ranks. Returns whether any of them had been cancelled before it.
    pub(crate) fn step_together(&mut self) -> bool {
        self.advance(self.canceller.take_request())
    }

    fn advance(&mut self, stop: bool) -> bool {
        let any = match &mut self.engine {
            Engine::Cells(any) => &mut **any,
            Engine::TestParticles(particles) => {
                particles.step();
                return stop;
            }
        };
        with_layout!(any, simulation => {
            let stop = simulation.advance(stop);
            for ensemble in &mut simulation.ensembles {
                self.collisions[0] += ensemble.subdomain.dsmc.take_bound_excesses();
                self.collisions[1] += ensemble.history.tallies.collisions;
            }
            stop
        })
    }

    /// The share of this runner's collisions whose σg was above the no-time-counter scheme's (σg)_max. Pairs that
    /// fast collide too seldom.
    pub fn share_above_bound(&self) -> f64 {
        let [excesses, collisions] = self.collisions;
        with_engine!(&self.engine, simulation => simulation.ranks().count(excesses as usize), _ => 0) as f64
            / collisions.max(1) as f64
    }

    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    pub fn model(&self) -> &Model {
        with_engine!(
            &self.engine,
            simulation => simulation.monitoring.whole().unwrap_or(&simulation.local_mesh().model),
            particles => particles.run.model()
        )
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        with_engine!(&self.engine, simulation => simulation.plan(), particles => particles.run.plan())
    }

    /// The steps done, those before a checkpoint included.
    pub fn steps(&self) -> u64 {
        with_engine!(&self.engine, simulation => simulation.history().step, particles => particles.run.steps())
    }

    pub fn is_finished(&self) -> bool {
        self.plan().is_finished(self.steps())
    }

    /// The means over the domain so far.
    pub fn history(&self) -> &[HistoryRow] {
        with_engine!(&self.engine, simulation => &simulation.history().rows, particles => particles.run.history())
    }

    /// The DIG cycles so far.
    pub fn cycles(&self) -> &[Cycle] {
        with_engine!(&self.engine, simulation => &simulation.history().cycles, _ => &[])
    }

    /// A copy of all particles, cell by cell. In a slow flow they are those that see its drive amplified with the plus sign.
    pub fn particles(&self) -> Vec<Particle> {
        with_engine!(&self.engine, simulation => simulation.particles(), _ => Vec::new())
    }

    /// The averages over the sampling steps up to the end of the last window, which is under 100 steps ago.
    /// In the transient they are all zero.
    pub fn solution_so_far(&self) -> Solution {
        with_engine!(&self.engine, simulation => simulation.solution_so_far(), particles => particles.run.solution())
    }

    /// Writes a checkpoint, which replaces any file at `path` only once it is whole and on the disk.
    pub fn save_checkpoint(&mut self, path: impl AsRef<Path>) -> Result<(), OutputError> {
        self.save_together(Some(path.as_ref()))
    }

    /// Writes a checkpoint with all ranks. Only rank 0 has the `path`, and only it can fail.
    pub(crate) fn save_together(&mut self, path: Option<&Path>) -> Result<(), OutputError> {
        match &mut self.engine {
            Engine::Cells(any) => with_layout!(&mut **any, simulation => checkpoint::save(simulation, path)),
            Engine::TestParticles(_) => Err(OutputError::Io {
                path: path.unwrap_or(Path::new("")).to_owned(),
                source: std::io::Error::other("a run of test particles is short, and has no checkpoint; run it again"),
            }),
        }
    }

    /// Ends the run where it is, and gives the averages over its sampling steps.
    pub fn finish(self) -> Solution {
        match self.engine {
            Engine::Cells(any) => with_layout!(*any, simulation => {
                let mut simulation = simulation;
                simulation.conclude();
                simulation.finish()
            }),
            Engine::TestParticles(particles) => particles.run.solution(),
        }
    }
}
