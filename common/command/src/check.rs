//! `check`: what a case will run, here or on a larger machine.

use crate::console::warn;
use rarefy_case::{
    ANY_MACHINES, Case, InputError, MemoryLimit, aligned, generator_cells, gigabytes, memory_for, memory_needed, number,
};
use std::path::Path;

/// The most cells along each axis of a stand-in for a generated mesh.
const STAND_IN_CELLS: f64 = 16.0;

pub(super) fn check(path: &Path, overrides: &[String]) -> Result<String, InputError> {
    let limit = MemoryLimit::tightest().map(|limit| (limit.capacity(), limit));
    let (text, bytes) = match Case::load_for(path, overrides, ANY_MACHINES) {
        Ok(case) => {
            warn(&case.warnings);
            (describe(&case), memory_needed(&case.model))
        }
        Err(error) => describe_without_mesh(path, overrides, error)?,
    };
    let note = limit.filter(|(capacity, _)| bytes > *capacity).map_or_else(String::new, |(_, limit)| {
        let remedy = "Run it with more memory, or on several machines with MPI";
        format!("\nNote: it needs {} of memory, and there is {limit}. {remedy}.", gigabytes(bytes))
    });
    Ok(text + &note)
}

fn describe(case: &Case) -> String {
    let warnings = match case.warnings.len() {
        0 => String::new(),
        1 => ", with a warning".to_owned(),
        count => format!(", with {count} warnings"),
    };
    format!("{}\n{} is valid{warnings}.", aligned(&case.settings()), case.name)
}

/// The figures and the bytes of a case whose mesh is too large to make. Any other `error` is returned.
fn describe_without_mesh(path: &Path, overrides: &[String], error: InputError) -> Result<(String, f64), InputError> {
    let Some([counted, particles]) = error.size() else { return Err(error) };
    let stand_in = stand_in(path, overrides, error)?;
    // The stand-in knows of a splitting that was still to come, of a denser inflow, and of a slow flow's two ensembles.
    let cells_of = |case: &Case| case.model.mesh.cells.len() as f64;
    let cells = stand_in.as_ref().map_or(counted, |(case, coarsening)| counted.max(cells_of(case) * coarsening));
    let particles = particles * cells / counted;
    let scaled = |(case, _): &(Case, f64)| memory_needed(&case.model) * cells / cells_of(case);
    let bytes = stand_in.as_ref().map_or(memory_for(cells, particles), scaled);
    let rows = [
        ("Cells", format!("{cells:.0}")),
        ("Particles", format!("{particles:.0} at the start")),
        ("Memory", format!("{} MB", number((bytes / 1e6).ceil()))),
    ];
    let verdict = match stand_in {
        Some(_) => "The case is valid on a coarser one, which leaves the time step and the resolution unchecked",
        None => "The boundaries, the probes and the time step are unchecked",
    };
    let table = aligned(&rows.map(|(label, value)| (label.to_owned(), value)));
    Ok((format!("{table}\nThe mesh is too large to make here. {verdict}."), bytes))
}

/// The case on a coarser mesh, if it has one that fits, and the factor by which `mesh.cells` was cut for it.
fn stand_in(path: &Path, overrides: &[String], mut error: InputError) -> Result<Option<(Case, f64)>, InputError> {
    let (mut overrides, mut coarsening) = (overrides.to_vec(), 1.0);
    for _ in 0..2 {
        match error.key.as_str() {
            "mesh.refine" if error.size().is_some() => overrides.push("mesh.refine=0".to_owned()),
            "mesh.cells" if error.size().is_some() => {
                let cells = generator_cells(path, &overrides)?;
                coarsening = cells.iter().map(|count| (count / STAND_IN_CELLS).max(1.0)).product();
                overrides.push(format!("mesh.cells={:?}", cells.map(|count| count.min(STAND_IN_CELLS))));
            }
            _ => break,
        }
        match Case::load_for(path, &overrides, ANY_MACHINES) {
            Ok(case) => return Ok(Some((case, coarsening))),
            Err(next) => error = next,
        }
    }
    // Coarse cells have a longer step and fewer layers, which are no faults of the case.
    let is_of_stand_in = ["time.cfl", "mesh.cells", "mesh.wall_spacing"].contains(&error.key.as_str());
    if error.size().is_some() || is_of_stand_in { Ok(None) } else { Err(error) }
}
