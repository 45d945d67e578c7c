//! `history.csv`: domain means as the run goes.

use super::{capped, finite};
use crate::{Solution, Units};
use serde::Serialize;

pub(super) const COLUMNS: [&str; 7] = ["step", "time", "particles", "t_tra", "t_rot", "residual", "rejected_share"];

pub(super) fn records(solution: &Solution, time_step: f64, units: &Units) -> impl Iterator<Item = impl Serialize> {
    solution.history.iter().map(move |row| {
        let finished = &solution.cycles[..solution.cycles.partition_point(|cycle| cycle.step <= row.step)];
        let cycle = finished.last().map_or([0.0; 2], |cycle| [capped(cycle.residual), finite(cycle.rejected_share)]);
        let temperatures = [row.t_tra, row.t_rot].map(|temperature| finite(temperature * units.temperature));
        (row.step, row.step as f64 * time_step * units.time(), row.particles, temperatures, cycle)
    })
}
