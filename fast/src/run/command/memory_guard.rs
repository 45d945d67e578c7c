//! Stopping a run whose particles grow, while there is still memory for a checkpoint and the results.

use crate::run::runner::{Runner, with_engine};
use rarefy_case::{InputError, MemoryLimit, gigabytes, memory_for};
use rarefy_model::Weighting;
use std::path::Path;

/// A particle of the largest chunk is held up to seven times over while the chunk is stepped and packed.
const BYTES_PER_PACKED_PARTICLE: f64 = 200.0;
/// The solution and its files, for each cell that a rank knows.
const RESULT_BYTES_PER_CELL: f64 = 500.0;
/// A synthetic solve, which has freed its memory again between steps.
const SOLVE_BYTES_PER_CELL: f64 = 750.0;
const FIXED_RESERVE: f64 = 16e6;
/// The system is asked again once the demand has grown by this share, and by at least so many bytes. So a steady run
/// never asks, and is never stopped for what other programs take.
const GROWTH_BETWEEN_LOOKS: (f64, f64) = (0.01, 1e6);
/// The reserve covers the next step and one to spare. Several ranks take one more to tell each other.
const STEPS_AHEAD: f64 = 2.0;

pub struct MemoryGuard {
    limits: Vec<MemoryLimit>,
    ranks_on_machine: f64,
    /// The demand after the last step and at the last look, and its largest rise in one step.
    demand: f64,
    demand_at_look: f64,
    largest_rise: f64,
    shortage: Option<String>,
}

/// What one rank holds.
struct Load {
    cells: f64,
    particles: f64,
    largest_chunk: f64,
}

impl Load {
    fn of(runner: &Runner) -> Self {
        with_engine!(&runner.engine, simulation => {
            let sizes = simulation.ensembles.iter().flat_map(|ensemble| ensemble.subdomain.store.chunk_sizes());
            let (particles, largest) = sizes.fold((0, 0), |(sum, largest), size| (sum + size, size.max(largest)));
            Self { cells: simulation.local_mesh().owned as f64, particles: particles as f64, largest_chunk: largest as f64 }
        }, _ => Self { cells: 0.0, particles: 0.0, largest_chunk: 0.0 })
    }

    fn packing(&self) -> f64 {
        self.largest_chunk * BYTES_PER_PACKED_PARTICLE
    }

    /// The bytes that depend on the particles.
    fn demand(&self) -> f64 {
        memory_for(0.0, self.particles) + self.packing()
    }
}

impl MemoryGuard {
    pub fn new(runner: &Runner, ranks_on_machine: usize) -> Self {
        let (limits, demand) = (MemoryLimit::all(), Load::of(runner).demand());
        let ranks_on_machine = ranks_on_machine as f64;
        Self { limits, ranks_on_machine, demand, demand_at_look: demand, largest_rise: 0.0, shortage: None }
    }

    /// Cancels the run if the next steps might leave too little to stop with. Call it after each step.
    pub fn watch(&mut self, runner: &Runner) {
        let load = Load::of(runner);
        let before = std::mem::replace(&mut self.demand, load.demand());
        self.largest_rise = self.largest_rise.max(self.demand - before);
        let slack = (GROWTH_BETWEEN_LOOKS.0 * self.demand).max(GROWTH_BETWEEN_LOOKS.1);
        if self.demand < self.demand_at_look + slack || self.shortage.is_some() {
            return;
        }
        self.demand_at_look = self.demand;
        let solve = runner.model().dig().map_or(0.0, |_| load.cells * SOLVE_BYTES_PER_CELL);
        let is_alone = with_engine!(&runner.engine, simulation => simulation.ranks().is_alone(), _ => true);
        let each_rank =
            load.packing() + solve + (STEPS_AHEAD + f64::from(u8::from(!is_alone))) * (self.largest_rise + slack);
        let once = runner.model().mesh.cells.len() as f64 * RESULT_BYTES_PER_CELL + FIXED_RESERVE;
        // The machine's other ranks are taken to be like this one.
        let peers = (self.ranks_on_machine - 1.0) * memory_for(load.cells, load.particles);
        let is_near = |limit: &&MemoryLimit| {
            limit.room(peers) < once + each_rank * if limit.is_shared() { self.ranks_on_machine } else { 1.0 }
        };
        if let Some(limit) = self.limits.iter().find(is_near) {
            let particles = runner.history().last().map_or(0, |row| row.particles) as f64;
            let weighting = match runner.model() {
                model if model.allocation.is_some() => " and `particles.weighting = \"auto\"`",
                model if model.weighting == Weighting::Uniform => " or with `particles.weighting = \"cell\"`",
                _ => "",
            };
            self.shortage = Some(format!(
                "the particles have grown to {particles:.1e} and would soon not fit in memory: there is {limit}. Start \
                 anew with a lower `particles.per_cell`{weighting}, or give the run more memory"
            ));
            runner.canceller().cancel();
        }
    }

    /// Why this rank has stopped the run, if it has.
    pub fn shortage(&self) -> Option<&str> {
        self.shortage.as_deref()
    }
}

/// Refuses a checkpoint that is larger than `shares` times the memory of this process. It may hold many more particles
/// than the case starts with.
pub fn check_checkpoint(path: &Path, shares: usize) -> Result<(), InputError> {
    let bytes = path.metadata().map_or(0.0, |file| file.len() as f64);
    MemoryLimit::tightest().filter(|limit| bytes > limit.capacity() * shares as f64).map_or(Ok(()), |limit| {
        let fault = format!("it needs over {} of memory, and there is {limit}", gigabytes(bytes));
        Err(InputError::new(
            &path.display().to_string(),
            "",
            format!("{fault}; resume it with more, or on more machines"),
        ))
    })
}
