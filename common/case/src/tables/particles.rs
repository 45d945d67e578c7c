//! `[particles]`: how many there are, and whether they fit in memory.

use crate::input::{Result, Table};
use rarefy_mesh::Mesh;
use rarefy_model::{Amplification, Model, State};
use sysinfo::System;

const BYTES_PER_PARTICLE: f64 = 40.0;
const BYTES_PER_CELL: f64 = 2500.0;

pub(crate) struct Population<'a> {
    table: Table<'a>,
    per_cell: f64,
    /// Each cell has its own weight and time step.
    pub weighted: bool,
    /// The machines' memory in bytes.
    memory: f64,
}

pub(crate) fn read<'a>(root: &Table<'a>, machines: usize) -> Result<Population<'a>> {
    let table = root.table("particles", &["per_cell", "weighting"])?;
    let weighted = table.or("weighting", false, |entry| entry.choice(&[("uniform", false), ("cell", true)]))?;
    let per_cell = table.or("per_cell", 100.0, |entry| entry.multiple_of(1.0, 1e12))?;
    Ok(Population { table, per_cell, weighted, memory: machine_memory() * machines as f64 })
}

impl Population<'_> {
    pub fn particle_mass(&self, mesh: &Mesh, initial: &State) -> f64 {
        initial.density * mesh.volume() / (self.per_cell * mesh.cells.len() as f64)
    }

    /// Refuses a start that does not fit in memory. `mesh_key` of `mesh_table` is what sets the number of cells.
    pub fn check_start(&self, cells: f64, mesh_table: &Table, mesh_key: &str) -> Result<()> {
        let Some(shortage) = self.shortage(cells, cells * self.per_cell) else { return Ok(()) };
        Err(match self.shortage(cells, 0.0) {
            Some(_) => mesh_table.error_at(mesh_key, format!("{shortage}; use fewer cells")),
            None => self.table.error_at("per_cell", format!("{shortage}; lower it or use fewer cells")),
        })
    }

    /// Refuses a case that outgrows memory as a denser free stream fills the domain.
    pub fn check_filled(&self, model: &Model) -> Result<()> {
        self.shortage(model.mesh.cells.len() as f64, filled_particles(model)).map_or(Ok(()), |shortage| {
            let remedy = "lower it, or raise `initial.density`, which sets the particles' weight";
            Err(self.table.error_at("per_cell", format!("once the free stream fills the domain, {shortage}; {remedy}")))
        })
    }

    fn shortage(&self, cells: f64, particles: f64) -> Option<String> {
        let bytes = bytes(cells, particles);
        let gigabytes =
            |bytes: f64| if bytes < 1e15 { format!("{:.1}", bytes / 1e9) } else { format!("{:.1e}", bytes / 1e9) };
        (bytes > self.memory).then(|| {
            let (needed, present) = (gigabytes(bytes), gigabytes(self.memory));
            format!("{cells:.2e} cells and {particles:.2e} particles need {needed} GB of memory; there is {present} GB")
        })
    }
}

fn bytes(cells: f64, particles: f64) -> f64 {
    cells * BYTES_PER_CELL + particles * BYTES_PER_PARTICLE
}

/// The particles of all ensembles once the densest source has filled the domain.
fn filled_particles(model: &Model) -> f64 {
    Amplification::of(model).ensembles() as f64 * model.initial_particles() * model.densest_source().density
        / model.initial.density
}

/// The memory that a run needs, in bytes.
pub(crate) fn memory_needed(model: &Model) -> f64 {
    bytes(model.mesh.cells.len() as f64, filled_particles(model))
}

/// The physical memory, or a container's limit if that is lower. Infinite on a system that does not tell.
fn machine_memory() -> f64 {
    let mut system = System::new();
    system.refresh_memory();
    match system.total_memory() {
        0 => f64::INFINITY,
        total => system.cgroup_limits().map_or(total, |limits| limits.total_memory.min(total)) as f64,
    }
}
