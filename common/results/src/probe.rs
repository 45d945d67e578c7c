//! `probe-NAME.csv`: the state at points, to second order.

use crate::{
    finite::finite,
    properties::{self, Properties, with_temperatures},
    series::time_of,
};
use rarefy_case::{Case, Probe};
use rarefy_mesh::Vector;
use rarefy_model::{Solution, State, Values, mixture::FIRST_FRACTION};
use rarefy_statistics::{FieldNoise, Stencil, Stencils};
use serde::Serialize;
use std::sync::OnceLock;

const COLUMNS: [&str; 15] = [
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

/// A real gas adds its properties, and then their errors.
pub(crate) fn columns(case: &Case) -> Vec<String> {
    let added = ["", "_err"]
        .into_iter()
        .flat_map(|suffix| properties::columns(case).into_iter().map(move |column| column.name + suffix));
    COLUMNS.map(String::from).into_iter().chain(added).collect()
}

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

/// A row, with the values and then the errors of a real gas's further columns.
pub(crate) struct Reading {
    pub row: ProbeRow,
    pub added: [Vec<f64>; 2],
}

impl Reading {
    /// From a point's state and its error, in the case's units.
    fn new(
        case: &Case,
        position: Vector,
        [state, error]: [State; 2],
        Properties { values, errors }: Properties,
    ) -> Self {
        let [state, error] = [(state, &values), (error, &errors)]
            .map(|(state, of)| with_temperatures(state, of, case.units.temperature));
        let columns = properties::columns(case);
        let added = |of: Vec<f64>| {
            columns.iter().map(|column| of.get(column.place).map_or(0.0, |value| finite(value * column.unit))).collect()
        };
        Self { row: ProbeRow { position, state, error }, added: [values, errors].map(added) }
    }

    pub fn record(&self) -> impl Serialize + use<> {
        let (numbers, row) = (|state: State| <[f64; 6]>::from(state.values().map(finite)), &self.row);
        (<[f64; 3]>::from(row.position.map(finite)), numbers(row.state), numbers(row.error), self.added.concat())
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
        let stencil = self.stencil(position)?;
        let values =
            self.properties(&stencil, |cell| self.solution.mixture.cells.get(cell).map(|own| own.properties.clone()));
        Some(with_temperatures(
            self.state(&stencil, position, |cell| self.values(cell)),
            &values,
            self.case.units.temperature,
        ))
    }

    /// The points of a probe that are in the mesh.
    pub fn along(&self, probe: &Probe) -> Vec<ProbeRow> {
        self.readings(probe).into_iter().map(|reading| reading.row).collect()
    }

    /// A point has its cell's errors of a real gas's properties.
    pub(crate) fn readings(&self, probe: &Probe) -> Vec<Reading> {
        let reading = |position: Vector| {
            let stencil = self.stencil(&position)?;
            let states = [self.state(&stencil, &position, |cell| self.values(cell)), self.error(&stencil, &position)];
            let values = self
                .properties(&stencil, |cell| self.solution.mixture.cells.get(cell).map(|own| own.properties.clone()));
            let errors = Properties::of_cell(self.solution, self.noise(), stencil.cells().next()?).errors;
            Some(Reading::new(self.case, position, states, Properties { values, errors }))
        };
        probe.positions().filter_map(reading).collect()
    }

    /// The time and the reading of each of a probe's points, frame by frame. A point has its cell's error.
    pub(crate) fn in_time(&self, probe: &Probe) -> impl Iterator<Item = (f64, Reading)> {
        let points: Vec<_> =
            probe.positions().filter_map(|position| Some((position, self.stencil(&position)?))).collect();
        self.solution.frames.iter().flat_map(move |frame| {
            let reading = |(position, stencil): &(Vector, Stencil)| {
                let (cell, state) =
                    (stencil.cells().next()?, self.state(stencil, position, |cell| occupied(frame.state(cell))));
                let values = self.properties(stencil, |cell| Some(Properties::in_frame(frame, cell).values));
                let (error, errors) =
                    (self.case.units.state(&frame.error(cell).values()), Properties::in_frame(frame, cell).errors);
                Some((
                    time_of(self.case, frame),
                    Reading::new(self.case, *position, [state, error], Properties { values, errors }),
                ))
            };
            points.iter().filter_map(reading).collect::<Vec<_>>()
        })
    }

    /// The properties of a real gas at a point, from those of each cell. None is negative, and the fractions add up to 1.
    fn properties(&self, stencil: &Stencil, of_cell: impl Fn(usize) -> Option<Vec<f64>>) -> Vec<f64> {
        let Some(mixture) = self.case.model.mixture() else { return Vec::new() };
        let value = |place: usize| {
            let scalar = |cell: usize| {
                of_cell(cell)
                    .filter(|all| all.first().is_some_and(|&number| number > 0.0))
                    .map(|all| Values::x() * all[place])
            };
            stencil.evaluate(scalar, |own, values| values.sup(&(own * FLOOR)))[0]
        };
        let mut values: Vec<f64> = (0..mixture.property_count()).map(value).collect();
        let sum: f64 = values[FIRST_FRACTION..].iter().sum();
        values[FIRST_FRACTION..].iter_mut().filter(|_| sum > 0.0).for_each(|fraction| *fraction /= sum);
        values
    }

    fn noise(&self) -> &FieldNoise<'a> {
        self.noise.get_or_init(|| FieldNoise::new(&self.case.model, self.solution))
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
        let noise = self.noise();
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
