//! `history.csv`: domain means as the run goes.

use crate::finite::{capped, finite};
use rarefy_case::Case;
use rarefy_mesh::{Sector, Vector};
use rarefy_model::{CycleOutcome, HistoryRow, Solution};
use serde::Serialize;

pub(crate) const COLUMNS: [&str; 11] = [
    "step",
    "time",
    "particles",
    "t_tra",
    "t_rot",
    "force_x",
    "force_y",
    "force_z",
    "residual",
    "rejected_share",
    "failed_cycles",
];

/// The force on all walls, in the case's units. On a sector it is the force on the whole body.
pub(crate) fn wall_force(case: &Case, row: &HistoryRow) -> Vector {
    let whole = |sector: Sector| Vector::new(row.wall_force.x * sector.copies(), 0.0, 0.0);
    case.model.mesh.sector.map_or(row.wall_force, whole) * case.units.pressure() * case.units.area()
}

pub(crate) fn records(case: &Case, solution: &Solution) -> impl Iterator<Item = impl Serialize> {
    let (model, units) = (&case.model, &case.units);
    let failures = solution.cycles.iter().filter(|cycle| cycle.step > 0 && cycle.outcome == CycleOutcome::Failed);
    let failed_steps: Vec<u64> = failures.map(|cycle| cycle.step).collect();
    solution.history.iter().map(move |row| {
        let finished = &solution.cycles[..solution.cycles.partition_point(|cycle| cycle.step <= row.step)];
        let cycle = finished.last().map_or([0.0; 2], |cycle| [capped(cycle.residual), finite(cycle.rejected_share)]);
        let failed = failed_steps.partition_point(|&step| step <= row.step);
        let temperatures = [row.t_tra, row.t_rot].map(|temperature| finite(temperature * units.temperature));
        let force: [f64; 3] = wall_force(case, row).map(finite).into();
        let time = model.unsteady.map_or(row.step as f64, |unsteady| unsteady.elapsed(row.step))
            * model.time.step
            * units.time();
        (row.step, time, row.particles, temperatures, force, cycle, failed)
    })
}
