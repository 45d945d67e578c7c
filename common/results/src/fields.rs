//! `fields.vtu`: the averaged moments of every cell.

use crate::{
    finite::capped,
    properties::{self, Properties, with_temperatures},
    vtu::{Volumes, Vtu},
};
use rarefy_case::Case;
use rarefy_model::{
    Gas, Moments, Solution, State,
    mixture::{FIRST_FRACTION, T_ROT, T_TRA},
};
use rarefy_statistics::FieldNoise;
use std::io::{self, Write};

pub use crate::vtu::write_mesh;

/// A cell's dimensionless results.
pub(crate) struct Cell {
    pub state: State,
    pub error: State,
    pub properties: Properties,
}

impl Cell {
    fn of(solution: &Solution, noise: &FieldNoise, cell: usize) -> Self {
        let (state, error) = (solution.cells[cell].state, State::of_values(&noise.of_cell(cell)));
        Self { state, error, properties: Properties::of_cell(solution, noise, cell) }
    }

    /// In the case's units.
    fn error(&self, case: &Case) -> State {
        with_temperatures(case.units.state(&self.error.values()), &self.properties.errors, case.units.temperature)
    }
}

/// T_t, T_r, their mean by the degrees of freedom, and the Mach number with vibration and composition frozen.
pub(crate) fn temperatures_and_mach(gas: &Gas, state: &State, properties: &[f64]) -> [f64; 4] {
    let (t_tra, t_rot, dof, mass) = match gas.mixture.as_ref().filter(|_| !properties.is_empty()) {
        Some(mixture) => {
            let fractions = &properties[FIRST_FRACTION..];
            (properties[T_TRA], properties[T_ROT], mixture.rotational_dof(fractions), mixture.mass_of(fractions))
        }
        None => (state.t_tra, state.t_rot, gas.rotational_dof, 1.0),
    };
    let temperature = (3.0 * t_tra + dof * t_rot) / (3.0 + dof);
    let sound_speed = ((5.0 + dof) / (3.0 + dof) * temperature / mass).sqrt();
    [t_tra, t_rot, temperature, if temperature > 0.0 { state.velocity.norm() / sound_speed } else { 0.0 }]
}

/// The standard errors of each cell's state, in the case's units.
pub fn cell_errors(case: &Case, solution: &Solution) -> Vec<State> {
    let noise = FieldNoise::new(&case.model, solution);
    (0..solution.cells.len()).map(|cell| Cell::of(solution, &noise, cell).error(case)).collect()
}

pub(crate) fn write(case: &Case, solution: &Solution, mesh_errors: &[f64], out: &mut dyn Write) -> io::Result<()> {
    let (mesh, units) = (&case.model.mesh, &case.units);
    let volumes = Volumes::of(mesh);
    let order = &volumes.order;
    let moments = || order.iter().map(|&cell| &solution.cells[cell]);
    let stress =
        |moments: &Moments| std::array::from_fn::<_, 9, _>(|k| moments.stress[(k / 3, k % 3)] * units.pressure());
    let as_one = properties::as_one_species(case, solution);
    let cell_knudsen =
        |&cell: &usize| capped(case.model.cell_knudsen(cell, &as_one.as_ref().unwrap_or(solution).cells[cell].state));
    let noise = FieldNoise::new(&case.model, solution);
    let cells: Vec<Cell> = order.iter().map(|&cell| Cell::of(solution, &noise, cell)).collect();

    let mut vtu = volumes.begin(out, units.length)?;
    write_states(case, &cells, &mut vtu)?;
    vtu.tuples("stress", moments().map(stress))?;
    vtu.vectors("heat_flux_tra", moments().map(|moments| moments.heat_flux_tra * units.heat_flux()))?;
    vtu.vectors("heat_flux_rot", moments().map(|moments| moments.heat_flux_rot * units.heat_flux()))?;
    if !solution.mixture.cells.is_empty() {
        vtu.vectors(
            "heat_flux_vib",
            order.iter().map(|&cell| solution.mixture.cells[cell].heat_flux_vib * units.heat_flux()),
        )?;
    }
    vtu.scalars("cell_knudsen", order.iter().map(cell_knudsen))?;
    vtu.scalars("particles", moments().map(|moments| moments.particles))?;
    if !solution.particle_shares.is_empty() {
        vtu.scalars("particle_share", order.iter().map(|&cell| solution.particle_share(cell)))?;
    }
    if !mesh_errors.is_empty() {
        vtu.scalars("mesh_error", order.iter().map(|&cell| mesh_errors[cell]))?;
    }
    write_errors(case, &cells, &mut vtu)?;
    vtu.end()
}

pub(crate) fn write_states(case: &Case, cells: &[Cell], vtu: &mut Vtu) -> io::Result<()> {
    let (units, states) = (&case.units, || cells.iter().map(|cell| cell.state));
    let derived = |place: usize, unit: f64| {
        cells
            .iter()
            .map(move |cell| temperatures_and_mach(&case.model.gas, &cell.state, &cell.properties.values)[place] * unit)
    };
    vtu.scalars("density", states().map(|state| state.density * units.density))?;
    vtu.vectors("velocity", states().map(|state| state.velocity * units.speed))?;
    vtu.scalars("t_tra", derived(0, units.temperature))?;
    vtu.scalars("t_rot", derived(1, units.temperature))?;
    vtu.scalars("temperature", derived(2, units.temperature))?;
    vtu.scalars("pressure", states().map(|state| state.density * state.t_tra * units.pressure()))?;
    vtu.scalars("mach", derived(3, 1.0))?;
    write_properties(case, "", cells.iter().map(|cell| &cell.properties.values), vtu)
}

pub(crate) fn write_errors(case: &Case, cells: &[Cell], vtu: &mut Vtu) -> io::Result<()> {
    let errors = || cells.iter().map(|cell| cell.error(case));
    vtu.scalars("density_err", errors().map(|error| error.density))?;
    vtu.vectors("velocity_err", errors().map(|error| error.velocity))?;
    vtu.scalars("t_tra_err", errors().map(|error| error.t_tra))?;
    vtu.scalars("t_rot_err", errors().map(|error| error.t_rot))?;
    write_properties(case, "_err", cells.iter().map(|cell| &cell.properties.errors), vtu)
}

fn write_properties<'a>(
    case: &Case,
    suffix: &str,
    cells: impl ExactSizeIterator<Item = &'a Vec<f64>> + Clone,
    vtu: &mut Vtu,
) -> io::Result<()> {
    properties::columns(case).into_iter().try_for_each(|properties::Column { place, name, unit }| {
        vtu.scalars(&(name + suffix), cells.clone().map(|values| values.get(place).map_or(0.0, |value| value * unit)))
    })
}
