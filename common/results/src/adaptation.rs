//! The sequence of an adaptation: the loads on each mesh, and how much they changed.

use crate::summary::Summary;
use rarefy_mesh::Vector;
use serde::Serialize;

/// A change counts as far as it exceeds this many standard errors.
const STANDARD_ERRORS: f64 = 2.0;

/// One mesh of an adaptation.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    pub cells: usize,
    pub seconds: f64,
    /// The force and the heat on all walls, and the largest peak heat flux of any.
    pub force: [f64; 3],
    pub heat: f64,
    pub peak_heat_flux: f64,
    /// The largest change in a wall's load since the mesh before, beyond its noise, over the largest load of that kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<f64>,
    /// For each wall: its force (3), its heat and its peak heat flux, and then their errors.
    #[doc(hidden)]
    #[serde(skip)]
    pub walls: Vec<[[f64; 5]; 2]>,
}

#[doc(hidden)]
impl Level {
    /// The loads of each wall. A peak that grows with each refinement is left out.
    pub fn loads_of(summary: &Summary) -> Vec<[[f64; 5]; 2]> {
        let walls = summary.boundaries.values().filter(|totals| totals.kind == "wall");
        let loads = walls.map(|totals| {
            let is_regular = totals.mesh_error.is_none_or(|error| !error.peak_is_singular);
            let with = |[x, y, z]: [f64; 3], heat: f64, peak: Option<f64>| {
                [x, y, z, heat, peak.filter(|_| is_regular).unwrap_or(0.0)]
            };
            [
                with(totals.force, totals.heat, totals.peak_heat_flux),
                with(totals.force_err, totals.heat_err, totals.peak_heat_flux_err),
            ]
        });
        loads.collect()
    }

    pub fn new(cells: usize, seconds: f64, walls: Vec<[[f64; 5]; 2]>, before: Option<&Self>) -> Self {
        let sum = |place: usize| walls.iter().map(|[values, _]| values[place]).sum();
        let peak_heat_flux =
            walls.iter().map(|[values, _]| values[4]).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let kinds = |all: &[f64; 5]| [Vector::from_column_slice(&all[..3]), Vector::x() * all[3], Vector::x() * all[4]];
        let change_since = |before: &Self, kind: usize| {
            let scale = walls.iter().map(|[values, _]| kinds(values)[kind].norm()).fold(0.0, f64::max);
            let change = |(new, old): (&[[f64; 5]; 2], &[[f64; 5]; 2])| {
                let ([new, new_error], [old, old_error]) =
                    (new.map(|all| kinds(&all)[kind]), old.map(|all| kinds(&all)[kind]));
                ((new - old).norm() - STANDARD_ERRORS * new_error.norm().hypot(old_error.norm())) / scale
            };
            walls.iter().zip(&before.walls).map(change).fold(0.0, f64::max).min(1e3)
        };
        let change = before.map(|before| (0..3).map(|kind| change_since(before, kind)).fold(0.0, f64::max));
        Self { cells, seconds, force: [0, 1, 2].map(sum), heat: sum(3), peak_heat_flux, change, walls }
    }
}
