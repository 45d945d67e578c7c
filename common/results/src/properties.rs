//! What a real gas adds to the fields and the probes: the number density, T_v and the mole fractions.
//!
//! Its states hold temperatures over the molecular mass, so the results take theirs from the properties too.

use rarefy_case::{Case, UnitSystem};
use rarefy_model::{
    Frame, Solution, State,
    mixture::{BOLTZMANN, FIRST_FRACTION, NUMBER_DENSITY, T_ROT, T_TRA, T_VIB},
};
use rarefy_statistics::FieldNoise;

/// The dimensionless properties of a cell or a point, and their standard errors. Both are empty in a simple gas.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Properties {
    pub values: Vec<f64>,
    pub errors: Vec<f64>,
}

/// A property that only a real gas has: its place, its name and its unit.
pub(crate) struct Column {
    pub place: usize,
    pub name: String,
    pub unit: f64,
}

pub(crate) fn columns(case: &Case) -> Vec<Column> {
    let (names, units) = (case.model.mixture().into_iter().flat_map(|mixture| mixture.property_names()), &case.units);
    let unit = |place: usize| match place {
        NUMBER_DENSITY if units.system == UnitSystem::Si => units.pressure() / (BOLTZMANN * units.temperature),
        NUMBER_DENSITY | FIRST_FRACTION.. => 1.0,
        _ => units.temperature,
    };
    let all = names.enumerate().map(|(place, name)| Column { place, name, unit: unit(place) });
    all.filter(|column| ![T_TRA, T_ROT].contains(&column.place)).collect()
}

/// Those that the report shows: T_v if the gas vibrates, and the mole fractions if it is a mixture.
pub(crate) fn charted(case: &Case) -> impl Iterator<Item = Column> {
    let (vibrates, is_mixed) =
        (case.model.mixture().is_some_and(|mixture| mixture.substance.vibrates), case.model.is_mixed());
    columns(case)
        .into_iter()
        .filter(move |column| if column.place == T_VIB { vibrates } else { is_mixed && column.place >= FIRST_FRACTION })
}

impl Properties {
    pub fn of_cell(solution: &Solution, noise: &FieldNoise, cell: usize) -> Self {
        let of_mixture = solution.mixture.cells.get(cell);
        of_mixture.map_or_else(Self::default, |own| Self {
            values: own.properties.clone(),
            errors: noise.of_properties(cell),
        })
    }

    pub fn in_frame(frame: &Frame, cell: usize) -> Self {
        let pairs = frame.properties.get(cell).into_iter().flatten();
        let (values, errors) = pairs.map(|&[value, error]| (f64::from(value), f64::from(error))).unzip();
        Self { values, errors }
    }
}

/// The `state`, or its error, with the temperatures of these `properties`, if there are any, in this `unit`.
pub(crate) fn with_temperatures(mut state: State, properties: &[f64], unit: f64) -> State {
    if !properties.is_empty() {
        (state.t_tra, state.t_rot) = (properties[T_TRA] * unit, properties[T_ROT] * unit);
    }
    state
}

/// A solution as the rules for one species should see it: with its true temperatures, and with the density at which the
/// reference gas has each cell's mean free path. `None` if there is only one species.
pub(crate) fn as_one_species(case: &Case, solution: &Solution) -> Option<Solution> {
    let (gas, mixture) = (&case.model.gas, case.model.mixture().filter(|_| case.model.is_mixed())?);
    let mut seen = solution.clone();
    for (moments, own) in
        seen.cells.iter_mut().zip(&solution.mixture.cells).filter(|(moments, _)| moments.state.is_physical())
    {
        let state = with_temperatures(moments.state, &own.properties, 1.0).with_density(own.properties[NUMBER_DENSITY]);
        let ratio = Some(gas.mean_free_path(&state) / mixture.mean_free_path(&own.properties))
            .filter(|ratio| ratio.is_normal());
        moments.state = state.with_density(state.density * ratio.unwrap_or(1.0));
    }
    Some(seen)
}
