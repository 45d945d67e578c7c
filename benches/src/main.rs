//! `rarefy-bench`: times whole runs of Rarefy and of its peers on the same flows.

#![forbid(unsafe_code)]

mod air;
mod bodies;
mod cavity;
mod codes;
mod measurement;
mod meshes;
mod nitrogen;
mod process;
mod report;
mod sections;

use anyhow::{Context, Result, bail};
use cavity::Cavity;
use clap::{Parser, ValueEnum, value_parser};
use codes::{DsmcFoam, Rarefy, Sparta};
use process::Scratch;
use sections::{Bench, Section};
use std::{path::PathBuf, process::ExitCode};

/// Runs Rarefy's speed benchmark beside the peers that it is given, and prints rates, ratios and peak memory.
#[derive(Parser)]
#[command(name = "rarefy-bench", version)]
struct Arguments {
    /// The rarefy executable [default: the one beside this program]
    #[arg(long, value_name = "PATH")]
    rarefy: Option<PathBuf>,
    /// A SPARTA executable, such as spa_serial
    #[arg(long, value_name = "PATH")]
    sparta: Option<PathBuf>,
    /// OpenFOAM's dsmcFoam, with dsmcInitialise beside it
    #[arg(long, value_name = "PATH")]
    dsmcfoam: Option<PathBuf>,
    /// The MPI launcher, for a rarefy that is built with MPI
    #[arg(long, value_name = "PATH")]
    mpirun: Option<PathBuf>,
    /// A steady case whose particle step is held against the benchmark's; may be repeated
    #[arg(long, value_name = "CASE")]
    flow: Vec<PathBuf>,
    /// The sections to run, separated by commas [default: all; ranks only with --mpirun, flows only with --flow]
    #[arg(long, value_name = "SECTIONS", value_delimiter = ',')]
    only: Vec<Section>,
    /// Times each run this often, taking turns with its rivals, and reports the median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    repeats: u32,
    /// Cells along a side; the time step and Kn follow the cell size [default: as in cavity.toml]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(2..=200))]
    cells: Option<u16>,
    /// Steps of a run [default: as in cavity.toml]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(4..))]
    steps: Option<u32>,
    /// The size of the array that measures the bandwidth
    #[arg(long, value_name = "MB", default_value_t = 1000, value_parser = value_parser!(u16).range(1..))]
    array: u16,
    /// Keeps every run's inputs and log in this folder [default: a temporary one, removed at the end]
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let sections = arguments.sections()?;
    let bench = arguments.bench()?;
    sections.into_iter().try_for_each(|section| section.run(&bench))
}

impl Arguments {
    /// In the order of [`Section`], whatever the order on the command line.
    fn sections(&self) -> Result<Vec<Section>> {
        let lack = |section: &Section| match section {
            Section::Ranks if self.mpirun.is_none() => Some("the section `ranks` needs --mpirun PATH"),
            Section::Flows if self.flow.is_empty() => Some("the section `flows` needs --flow CASE"),
            _ => None,
        };
        if let Some(message) = self.only.iter().find_map(lack) {
            bail!(message);
        }
        let possible = |section: &Section| lack(section).is_none();
        let wanted = |section: &Section| self.only.is_empty() || self.only.contains(section);
        Ok(Section::value_variants().iter().copied().filter(possible).filter(wanted).collect())
    }

    /// Finds every program first, so that a wrong path does not end the benchmark halfway.
    fn bench(&self) -> Result<Bench> {
        let find_mpirun = |path| process::find(path).context("give --mpirun the path of an MPI launcher");
        let find_case = |case: &PathBuf| {
            case.canonicalize().with_context(|| format!("give --flow a case file: cannot open {}", case.display()))
        };
        Ok(Bench {
            flows: self.flow.iter().map(find_case).collect::<Result<_>>()?,
            sparta: self.sparta.as_deref().map(Sparta::find).transpose()?,
            dsmcfoam: self.dsmcfoam.as_deref().map(DsmcFoam::find).transpose()?,
            mpirun: self.mpirun.as_deref().map(find_mpirun).transpose()?,
            rarefy: Rarefy::find(self.rarefy.as_deref())?,
            cavity: self.cavity()?,
            repeats: self.repeats,
            array_bytes: usize::from(self.array) * 1_000_000,
            scratch: Scratch::new(self.keep.as_deref())?,
        })
    }

    fn cavity(&self) -> Result<Cavity> {
        let standard = Cavity::standard()?;
        let resized = self.cells.map_or(standard, |side| standard.resized(side.into()));
        Ok(Cavity { steps: self.steps.unwrap_or(standard.steps), ..resized })
    }
}
