//! [`Solution`] → result files, in the case's units. docs/results.md describes them.

mod fields;
mod file;
mod history;
mod probe;
mod summary;
mod surface;
mod vtu;

pub(crate) use file::prepare_folder;
pub use file::{OutputError, write_atomically};
pub use probe::{Interpolator, ProbeRow};
pub use summary::{BoundaryTotals, DigSummary, Summary};
pub use surface::SurfaceRow;

use crate::{Case, Solution};
use file::write_csv;
use std::path::Path;

/// What stands for infinity in a result. It fits single precision.
const LARGE: f64 = 1e30;

impl Case {
    /// Writes every result file into `folder`, creating it if need be. `summary.json` comes last.
    pub fn write(&self, solution: &Solution, folder: impl AsRef<Path>) -> Result<(), OutputError> {
        let (folder, mesh) = (folder.as_ref(), &self.problem.mesh);
        if solution.cells.len() != mesh.cells.len() || solution.boundary_fluxes.len() != mesh.boundary_face_count() {
            return Err(OutputError::WrongMesh);
        }
        prepare_folder(folder)?;
        write_atomically(folder, "fields.vtu", |out| fields::write(self, solution, out))?;
        let surface = self.surface(solution);
        write_atomically(folder, "surface.vtu", |out| surface::write_vtu(self, &surface, out))?;
        write_csv(folder, "surface.csv", &surface::COLUMNS, surface.iter().map(SurfaceRow::record))?;
        self.write_probes(solution, folder)?;
        let history = history::records(self, solution);
        write_csv(folder, "history.csv", &history::COLUMNS, history)?;
        write_atomically(folder, "summary.json", |out| {
            serde_json::to_writer_pretty(&mut *out, &self.summary(solution))?;
            writeln!(out)
        })
    }

    fn write_probes(&self, solution: &Solution, folder: &Path) -> Result<(), OutputError> {
        if self.probes.is_empty() {
            return Ok(());
        }
        let interpolator = self.interpolator(solution);
        self.probes.iter().try_for_each(|probe| {
            let records = interpolator.along(probe).into_iter().map(|row| row.record());
            write_csv(folder, &format!("probe-{}.csv", probe.name), &probe::COLUMNS, records)
        })
    }
}

/// Results hold no NaN or infinity, which readers choke on. [`Solution::warnings`] reports a solution that has any.
fn finite(value: f64) -> f64 {
    match value {
        _ if value.is_nan() || value == 0.0 => 0.0,
        _ if value.is_infinite() => LARGE.copysign(value),
        _ => value,
    }
}

/// For a measure that is large when it is undefined, such as a residual or a mean free path.
fn capped(value: f64) -> f64 {
    value.min(LARGE)
}
