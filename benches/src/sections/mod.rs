//! The parts of the benchmark.

mod answers;
mod bandwidth;
mod flows;
mod memory;
mod peers;
mod scaling;

use crate::cavity::Cavity;
use crate::codes::{DsmcFoam, Launch, Rarefy, Sparta};
use crate::measurement::{Series, Trial, interleave};
use crate::process::Scratch;
use anyhow::{Context, Result};
use std::path::PathBuf;

// They run in this order. A child's peak memory is never below this program's peak so far, so `memory`, whose runs are
// the smallest, comes before any mesh is built here, and `bandwidth`, with its large array, comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
    /// Peak bytes a particle and a cell
    Memory,
    /// One thread on hexahedra at two Knudsen numbers, beside SPARTA and dsmcFoam
    Hexes,
    /// One thread on tetrahedra, beside dsmcFoam
    Tets,
    /// One thread on hexahedra in reacting air, beside SPARTA
    Air,
    /// The particle step on the cases of --flow, against the benchmark
    Flows,
    /// The time to an answer on a cylinder and two spheres, beside SPARTA
    Answers,
    /// Two threads against one
    Threads,
    /// Two MPI ranks against one
    Ranks,
    /// Ten times the particles and cells
    Scale,
    /// The rate that the memory's bandwidth allows, and the share of it that the step reaches
    Bandwidth,
}

/// What every section works with.
pub struct Bench {
    pub rarefy: Rarefy,
    pub sparta: Option<Sparta>,
    pub dsmcfoam: Option<DsmcFoam>,
    pub mpirun: Option<PathBuf>,
    pub cavity: Cavity,
    pub flows: Vec<PathBuf>,
    pub repeats: u32,
    pub array_bytes: usize,
    pub scratch: Scratch,
}

impl Section {
    pub fn run(self, bench: &Bench) -> Result<()> {
        match self {
            Self::Memory => memory::run(bench),
            Self::Hexes => bench.cavity.regimes().iter().try_for_each(|cavity| peers::run(bench, "hexes", cavity)),
            Self::Tets => peers::run(bench, "tets", &bench.cavity.on_tetrahedra()),
            Self::Air => bench
                .cavity
                .regimes()
                .into_iter()
                .try_for_each(|cavity| peers::run(bench, "air", &Cavity { air: true, ..cavity })),
            Self::Flows => flows::run(bench),
            Self::Answers => answers::run(bench),
            Self::Threads => scaling::threads(bench),
            Self::Ranks => scaling::ranks(bench, bench.mpirun.as_deref().context("give --mpirun")?),
            Self::Scale => scaling::size(bench),
            Self::Bandwidth => bandwidth::run(bench),
        }
    }
}

impl Bench {
    /// Times some runs of Rarefy in turns.
    fn time_rarefy(&self, runs: &[(Cavity, Launch)]) -> Result<Vec<Series>> {
        let prepared = runs.iter().map(|(cavity, launch)| self.rarefy.prepare(cavity, *launch, &self.scratch));
        let prepared = prepared.collect::<Result<Vec<_>>>()?;
        interleave(&prepared.iter().map(|run| run as &dyn Trial).collect::<Vec<_>>(), self.repeats)
    }
}
