//! `[particles]`: how many there are, and whether they fit in memory.

use crate::{
    input::{Result, Table},
    memory::{MemoryLimit, gigabytes},
    tables::{choice::PER_CELL_IN_A_STREAM, initial::filling_state},
};
use rarefy_model::{Amplification, Model, Weighting};

const BYTES_PER_PARTICLE: f64 = 40.0;
const BYTES_PER_CELL: f64 = 2500.0;
/// What a cell takes in each further replica, and in each frame, of which a checkpoint makes copies.
const BYTES_PER_REPLICA: f64 = 1000.0;
const BYTES_PER_FRAME: f64 = 150.0;
/// What a real gas adds to a particle, and to a cell for each of its properties.
const BYTES_PER_TAG: f64 = 8.0;
const BYTES_PER_PROPERTY: f64 = 80.0;
/// What rank 0 needs for each cell of the whole mesh, however many ranks share the work.
const MESH_BYTES_PER_CELL: f64 = 800.0;

/// The default mean number of particles in a cell around a surface.
const PER_CUT_CELL: f64 = 15.0;

/// The number of machines of a case that is only checked: as many as it needs.
pub const ANY_MACHINES: usize = usize::MAX;

pub(crate) struct Population<'a> {
    table: Table<'a>,
    per_cell: f64,
    /// Each cell has its own weight and time step.
    pub weighted: bool,
    /// The solver may choose the weighting, and with it what else the case does not give.
    pub is_open: bool,
    /// The tightest limit on one machine, and the bytes that it leaves before the mesh is made.
    limit: Option<(MemoryLimit, f64)>,
    machines: usize,
}

pub(crate) fn read<'a>(root: &Table<'a>, machines: usize) -> Result<Population<'a>> {
    let table = root.table("particles", &["per_cell", "weighting"])?;
    let has_surface =
        root.open_table("mesh")?.one_of(&["generator", "file", "surface"])?.is_some_and(|(key, _)| key == "surface");
    let time = root.open_table("time")?;
    let is_steady = time.get("mode").is_none_or(|mode| mode.is("steady"));
    let kinds = [("auto", None), ("uniform", Some(false)), ("cell", Some(true))];
    let given = table.optional("weighting", |entry| entry.choice(&kinds))?;
    let has_settings = table.get("per_cell").or(time.get("cfl")).or(time.get("step")).is_some();
    let is_open = is_steady && !has_surface && given.map_or(!has_settings, |kind| kind.is_none());
    let weighted = given.flatten().unwrap_or(has_surface && is_steady);
    let per_cell =
        table.or("per_cell", if has_surface { PER_CUT_CELL } else { 100.0 }, |entry| entry.multiple_of(1.0, 1e12))?;
    let limit = MemoryLimit::tightest().map(|limit| (limit.clone(), limit.capacity()));
    Ok(Population { table, per_cell, weighted, is_open, limit, machines })
}

impl Population<'_> {
    pub fn is_given(&self) -> bool {
        self.table.get("per_cell").is_some()
    }

    /// The cells that one process can make.
    pub fn most_cells(&self) -> usize {
        self.limit.as_ref().map_or(f64::INFINITY, |(_, capacity)| capacity / BYTES_PER_CELL).min(1e9) as usize
    }

    pub fn particle_mass(&self, model: &Model) -> f64 {
        model.initial.density * model.mesh.volume()
            / (self.per_cell * model.mesh.cells.len() as f64 * model.initial_mass())
    }

    /// Cloning keeps each species only on average, and nothing would restore them in a closed region.
    pub fn check_weighting(&self, model: &Model) -> Result<()> {
        if model.weighting == Weighting::Uniform || model.mixture().is_none() || !model.regions().has_closed() {
            return Ok(());
        }
        Err(self.table.error_at(
            "weighting",
            "would let the species and the energy of a real gas drift in a closed domain; use \"uniform\"",
        ))
    }

    /// Refuses a start that does not fit in memory. `mesh_key` of `mesh_table` is what sets the number of cells.
    pub fn check_start(&self, cells: f64, mesh_table: &Table, mesh_key: &str) -> Result<()> {
        let particles = cells * if self.is_open && !self.is_given() { PER_CELL_IN_A_STREAM[0] } else { self.per_cell };
        let error = match (self.shortage(cells, particles), self.shortage(cells, 0.0)) {
            (Some(shortage), Some(_)) => mesh_table.error_at(mesh_key, format!("{shortage}; use fewer cells")),
            (Some(shortage), None) => {
                self.table.error_at("per_cell", format!("{shortage}; lower it or use fewer cells"))
            }
            // A mesh from a file is in memory already.
            (None, _) => match self.mesh_shortage(cells).filter(|_| !["file", "surface"].contains(&mesh_key)) {
                Some(shortage) => mesh_table.error_at(mesh_key, format!("{shortage}; use fewer cells")),
                None => return Ok(()),
            },
        };
        Err(error.with_size(cells, particles))
    }

    /// Refuses a case that outgrows memory as a denser free stream fills the domain.
    pub fn check_filled(&self, model: &Model) -> Result<()> {
        let size = [model.mesh.cells.len() as f64, filled_particles(model)];
        self.shortage_of(size, memory_needed(model)).map_or(Ok(()), |shortage| {
            if model.unsteady.is_some() {
                let remedy = "lower it or `time.replicas`, or raise `time.output_interval`";
                return Err(self
                    .table
                    .error_at("per_cell", format!("with all replicas and frames, {shortage}; {remedy}")));
            }
            if self.is_open && !self.is_given() && size[1] <= model.initial_particles() {
                let remedy = "use fewer cells, or lower it with `particles.weighting = \"auto\"`";
                return Err(self.table.error_at("per_cell", format!("{shortage}; {remedy}")));
            }
            let remedy = "lower it, or raise `initial.density`, which sets the particles' weight";
            Err(self.table.error_at("per_cell", format!("once the free stream fills the domain, {shortage}; {remedy}")))
        })
    }

    fn shortage(&self, cells: f64, particles: f64) -> Option<String> {
        self.shortage_of([cells, particles], memory_for(cells, particles))
    }

    fn shortage_of(&self, [cells, particles]: [f64; 2], bytes: f64) -> Option<String> {
        let (limit, capacity) = self.limit.as_ref()?;
        (self.machines != ANY_MACHINES && bytes > capacity * self.machines as f64).then(|| {
            let (needed, mut present) = (gigabytes(bytes), limit.to_string());
            if self.machines > 1 {
                present += &format!(", and {} for all ranks", gigabytes(capacity * self.machines as f64));
            } else if *capacity < limit.bytes {
                present += &format!(", of which {} is free", gigabytes(*capacity));
            }
            format!("{cells:.2e} cells and {particles:.2e} particles need {needed} of memory; there is {present}")
        })
    }

    /// One process makes the whole mesh. A mere check must not take most of the memory for it.
    fn mesh_shortage(&self, cells: f64) -> Option<String> {
        let (limit, capacity) = self.limit.as_ref()?;
        let bytes = cells * if self.machines == ANY_MACHINES { BYTES_PER_CELL } else { MESH_BYTES_PER_CELL };
        (bytes > *capacity)
            .then(|| format!("{cells:.2e} cells need {} of memory in one process; there is {limit}", gigabytes(bytes)))
    }
}

/// The bytes that a run needs for so many cells and particles.
pub fn memory_for(cells: f64, particles: f64) -> f64 {
    cells * BYTES_PER_CELL + particles * BYTES_PER_PARTICLE
}

/// The particles of all ensembles once the domain has filled. An unsteady run keeps their number within a factor 2.
fn filled_particles(model: &Model) -> f64 {
    let growth = filling_state(model).density / model.initial.density;
    Amplification::of(model).ensembles() as f64
        * model.initial_particles()
        * model.unsteady.map_or(growth, |_| growth.min(2.0))
}

/// The memory that a run needs, in bytes.
pub fn memory_needed(model: &Model) -> f64 {
    let of_course = model.unsteady.map_or(0.0, |unsteady| {
        let frames = 1 + model.time.sampling_steps.div_ceil(unsteady.frame_steps);
        BYTES_PER_REPLICA * (unsteady.replicas - 1) as f64 + BYTES_PER_FRAME * frames as f64
    });
    let cells = model.mesh.cells.len() as f64;
    let of_mixture = model.mixture().map_or(0.0, |mixture| {
        let copies = model.unsteady.map_or(1.0, |_| 1.0 + of_course / BYTES_PER_REPLICA);
        BYTES_PER_TAG * filled_particles(model) + cells * copies * BYTES_PER_PROPERTY * mixture.property_count() as f64
    });
    memory_for(cells, filled_particles(model)) + cells * of_course + of_mixture
}
