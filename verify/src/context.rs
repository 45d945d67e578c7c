//! What a group of checks works with: a solver, independent seeds and a share of the effort.

use crate::{Check, Claim, Estimate, Solver, Suite};
use rand::{Rng, SeedableRng};
use rarefy_model::{Model, Particle, Solution, random::Stream};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The share of each check's particles that the reference solver gets in the quick suite.
const QUICK_REFERENCE_EFFORT: f64 = 0.25;

/// The checkout that this crate was built from.
pub fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("")
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub suite: Suite,
    pub seed: u64,
    /// The folder that holds `cases` and `goldens`.
    pub root: PathBuf,
    /// `KEY=VALUE` for the cases that are held against independent data.
    pub overrides: Vec<String>,
}

pub struct Context<'a> {
    pub settings: &'a Settings,
    pub solver: Solver,
    key: u64,
    seeds_drawn: AtomicU64,
    runs: AtomicU64,
    lost_particles: AtomicU64,
}

impl<'a> Context<'a> {
    /// The seeds depend on the job's name, so a job gives the same numbers whichever others run.
    pub fn new(settings: &'a Settings, solver: Solver, job: &str) -> Self {
        let key = job.bytes().fold(settings.seed, |key, byte| mix(key, byte.into()));
        let [seeds_drawn, runs, lost_particles] = Default::default();
        Self { settings, solver, key, seeds_drawn, runs, lost_particles }
    }

    fn effort(&self) -> f64 {
        if (self.settings.suite, self.solver) == (Suite::Quick, Solver::Reference) {
            QUICK_REFERENCE_EFFORT
        } else {
            1.0
        }
    }

    /// A number of particles or steps, cut to this solver's effort.
    pub fn scaled(&self, count: f64) -> f64 {
        (count * self.effort()).ceil()
    }

    /// A resolution, widened as the noise of a [`scaled`](Self::scaled) run is.
    pub fn widened(&self, resolution: f64) -> f64 {
        resolution / self.effort().sqrt()
    }

    /// The claim of a [`scaled`](Self::scaled) run.
    pub fn claim(&self, allowance: f64, resolution: f64) -> Claim {
        Claim::Resolves { allowance, resolution: self.widened(resolution) }
    }

    /// A fresh stream. Call it from one thread only, or the order of the streams is not repeatable.
    pub fn stream(&self) -> Stream {
        Stream::seed_from_u64(mix(self.key, self.seeds_drawn.fetch_add(1, Relaxed)))
    }

    /// The results of independent replicas, each with its own stream.
    pub fn replicas<T: Send>(&self, count: usize, run: impl Fn(&mut Stream) -> T + Sync) -> Vec<T> {
        let mut streams: Vec<Stream> = (0..count).map(|_| self.stream()).collect();
        streams.par_iter_mut().map(&run).collect()
    }

    /// The means of what independent replicas measure.
    pub fn measure<const N: usize>(&self, count: usize, run: impl Fn(&mut Stream) -> [f64; N] + Sync) -> [Estimate; N] {
        let means = Estimate::of_columns(&self.replicas(count, run));
        std::array::from_fn(|column| means[column])
    }

    /// Solves the model with a seed from the stream.
    pub fn solve(&self, model: &Model, stream: &mut Stream) -> Solution {
        let solution = self.solver.solve(&reseeded(model, stream));
        self.record(&solution);
        solution
    }

    /// The same from given particles. Returns those at the end too.
    pub fn advance(&self, model: &Model, start: &[Particle], stream: &mut Stream) -> (Vec<Particle>, Solution) {
        let (end, solution) = self.solver.advance(&reseeded(model, stream), start);
        self.record(&solution);
        (end, solution)
    }

    /// The particles at the end of a run from the model's own start.
    pub fn particles_at_end(&self, model: &Model, stream: &mut Stream) -> Vec<Particle> {
        let (end, solution) = self.solver.step_through(&reseeded(model, stream), None);
        self.record(&solution);
        end
    }

    fn record(&self, solution: &Solution) {
        self.runs.fetch_add(1, Relaxed);
        self.lost_particles.fetch_add(solution.lost_particles, Relaxed);
    }

    /// That no run lost a particle, if there was a run.
    pub fn losses(&self) -> Option<Check> {
        (self.runs.load(Relaxed) > 0).then(|| Check::none("lost particles", self.lost_particles.load(Relaxed) as usize))
    }
}

fn reseeded(model: &Model, stream: &mut Stream) -> Model {
    let mut model = model.clone();
    model.seed = stream.next_u64();
    model
}

fn mix(key: u64, word: u64) -> u64 {
    Stream::seed_from_u64(Stream::seed_from_u64(key).next_u64() ^ word).next_u64()
}
