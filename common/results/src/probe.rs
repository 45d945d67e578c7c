//! `probe-NAME.csv`: the state at points, to second order.

use crate::{finite::finite, series::time_of};
use rarefy_case::{Case, Probe};
use rarefy_mesh::Vector;
use rarefy_model::{Solution, State, Values};
use rarefy_statistics::{FieldNoise, Stencil, Stencils};
use serde::Serialize;
use std::sync::OnceLock;

pub(crate) const COLUMNS: [&str; 15] = [
    "x",
    "y",
    "z",
    "density",
    "ux",
    "uy",
    "uz",
    "t_tra",
    "t_rot",
    "density_err",
    "ux_err",
    "uy_err",
    "uz_err",
    "t_tra_err",
    "t_rot_err",
];

/// Extrapolation keeps at least this fraction of the cell's density and temperatures.
const FLOOR: f64 = 0.1;

/// The state at a point, both in the case's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeRow {
    pub position: Vector,
    pub state: State,
    /// The standard error of each part of `state`.
    pub error: State,
}

impl ProbeRow {
    pub(crate) fn record(&self) -> impl Serialize + use<> {
        let numbers = |state: State| <[f64; 6]>::from(state.values().map(finite));
        (<[f64; 3]>::from(self.position.map(finite)), numbers(self.state), numbers(self.error))
    }
}

/// Gives a solution's state at any point: the cell's value plus its least-squares gradient.
pub struct Interpolator<'a> {
    case: &'a Case,
    solution: &'a Solution,
    stencils: Stencils<'a>,
    noise: OnceLock<FieldNoise<'a>>,
}

impl<'a> Interpolator<'a> {
    pub fn new(case: &'a Case, solution: &'a Solution) -> Self {
        Self { case, solution, stencils: Stencils::new(&case.model), noise: OnceLock::new() }
    }

    /// The state at a point, both in the case's units. `None` outside the mesh, and zero where no particle ever was.
    pub fn at(&self, position: &Vector) -> Option<State> {
        Some(self.state(&self.stencil(position)?, position, |cell| self.values(cell)))
    }

    /// The points of a probe that are in the mesh.
    pub fn along(&self, probe: &Probe) -> Vec<ProbeRow> {
        let row = |position: Vector| {
            let stencil = self.stencil(&position)?;
            let state = self.state(&stencil, &position, |cell| self.values(cell));
            Some(ProbeRow { position, state, error: self.error(&stencil, &position) })
        };
        probe.positions().filter_map(row).collect()
    }

    /// The time and the row of each of a probe's points, frame by frame. A point has its cell's error.
    pub(crate) fn in_time(&self, probe: &Probe) -> impl Iterator<Item = (f64, ProbeRow)> {
        let points: Vec<_> =
            probe.positions().filter_map(|position| Some((position, self.stencil(&position)?))).collect();
        self.solution.frames.iter().flat_map(move |frame| {
            let row = |(position, stencil): &(Vector, Stencil)| {
                let state = self.state(stencil, position, |cell| occupied(frame.state(cell)));
                let error = stencil.cells().next().map(|cell| frame.error(cell).values()).unwrap_or_default();
                (
                    time_of(self.case, frame),
                    ProbeRow { position: *position, state, error: self.case.units.state(&error) },
                )
            };
            points.iter().map(row).collect::<Vec<_>>()
        })
    }

    fn stencil(&self, position: &Vector) -> Option<Stencil<'_>> {
        self.stencils.at(&(position / self.case.units.length))
    }

    fn state(&self, stencil: &Stencil, position: &Vector, values: impl Fn(usize) -> Option<Values>) -> State {
        let keep_positive = |own: &Values, mut values: Values| {
            for positive in [0, 4, 5] {
                values[positive] = values[positive].max(FLOOR * own[positive]).max(0.0);
            }
            values
        };
        self.case.units.state(&self.unfolded(stencil.evaluate(values, keep_positive), position))
    }

    /// The error from the point's own time series, which holds the correlation between its cells. A point without one
    /// gets its cell's error.
    fn error(&self, stencil: &Stencil, position: &Vector) -> State {
        let noise = self.noise.get_or_init(|| FieldNoise::new(&self.case.model, self.solution));
        let departure = |batch: usize| {
            let of_cell = |cell: usize| self.values(cell).and(Some(noise.series(cell)?[batch]));
            self.unfolded(stencil.evaluate(of_cell, |_, values| values), position)
        };
        let is_watched = stencil.cells().all(|cell| self.values(cell).is_none() || noise.series(cell).is_some());
        let series = is_watched.then(|| (0..noise.batch_count()).map(departure).collect::<Vec<_>>());
        let of_cell = || stencil.cells().next().map(|cell| noise.of_cell(cell));
        self.case.units.state(&series.and_then(|series| noise.of_series(&series)).or_else(of_cell).unwrap_or_default())
    }

    /// `None` for an empty cell.
    fn values(&self, cell: usize) -> Option<Values> {
        occupied(self.solution.cells.get(cell)?.state)
    }

    fn unfolded(&self, mut values: Values, position: &Vector) -> Values {
        let velocity = self.case.model.mesh.unfolded(&values.fixed_rows::<3>(1).into(), position);
        values.fixed_rows_mut::<3>(1).copy_from(&velocity);
        values
    }
}

fn occupied(state: State) -> Option<Values> {
    Some(state.values()).filter(|values| values[0] > 0.0 && values.iter().all(|value| value.is_finite()))
}
