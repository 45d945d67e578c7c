//! `fields.vtu`: the averaged moments of every cell.

use crate::{
    finite::capped,
    vtu::{Volumes, Vtu},
};
use rarefy_case::Case;
use rarefy_model::{Gas, Moments, Solution, State};
use rarefy_statistics::FieldNoise;
use std::io::{self, Write};

pub use crate::vtu::write_mesh;

/// The standard errors of each cell's state, in the case's units.
pub fn cell_errors(case: &Case, solution: &Solution) -> Vec<State> {
    let noise = FieldNoise::new(&case.model, solution);
    (0..solution.cells.len()).map(|cell| case.units.state(&noise.of_cell(cell))).collect()
}

pub(crate) fn write(case: &Case, solution: &Solution, mesh_errors: &[f64], out: &mut dyn Write) -> io::Result<()> {
    let (mesh, units) = (&case.model.mesh, &case.units);
    let volumes = Volumes::of(mesh);
    let order = &volumes.order;
    let moments = || order.iter().map(|&cell| &solution.cells[cell]);
    let stress =
        |moments: &Moments| std::array::from_fn::<_, 9, _>(|k| moments.stress[(k / 3, k % 3)] * units.pressure());
    let cell_knudsen = |&cell: &usize| capped(case.model.cell_knudsen(cell, &solution.cells[cell].state));

    let mut vtu = volumes.begin(out, units.length)?;
    write_states(case, moments().map(|moments| moments.state), &mut vtu)?;
    vtu.tuples("stress", moments().map(stress))?;
    vtu.vectors("heat_flux_tra", moments().map(|moments| moments.heat_flux_tra * units.heat_flux()))?;
    vtu.vectors("heat_flux_rot", moments().map(|moments| moments.heat_flux_rot * units.heat_flux()))?;
    vtu.scalars("cell_knudsen", order.iter().map(cell_knudsen))?;
    vtu.scalars("particles", moments().map(|moments| moments.particles))?;
    if !solution.particle_shares.is_empty() {
        vtu.scalars("particle_share", order.iter().map(|&cell| solution.particle_share(cell)))?;
    }
    if !mesh_errors.is_empty() {
        vtu.scalars("mesh_error", order.iter().map(|&cell| mesh_errors[cell]))?;
    }
    let errors = cell_errors(case, solution);
    write_errors(order.iter().map(|&cell| errors[cell]), &mut vtu)?;
    vtu.end()
}

/// The fields that follow from the cells' dimensionless `states`.
pub(crate) fn write_states(case: &Case, states: impl Iterator<Item = State> + Clone, vtu: &mut Vtu) -> io::Result<()> {
    let (gas, units, states) = (&case.model.gas, &case.units, || states.clone());
    vtu.scalars("density", states().map(|state| state.density * units.density))?;
    vtu.vectors("velocity", states().map(|state| state.velocity * units.speed))?;
    vtu.scalars("t_tra", states().map(|state| state.t_tra * units.temperature))?;
    vtu.scalars("t_rot", states().map(|state| state.t_rot * units.temperature))?;
    vtu.scalars("temperature", states().map(|state| gas.temperature(&state) * units.temperature))?;
    vtu.scalars("pressure", states().map(|state| state.density * state.t_tra * units.pressure()))?;
    vtu.scalars("mach", states().map(|state| mach(gas, &state)))
}

/// The `errors` are in the case's units.
pub(crate) fn write_errors(errors: impl Iterator<Item = State> + Clone, vtu: &mut Vtu) -> io::Result<()> {
    let errors = || errors.clone();
    vtu.scalars("density_err", errors().map(|error| error.density))?;
    vtu.vectors("velocity_err", errors().map(|error| error.velocity))?;
    vtu.scalars("t_tra_err", errors().map(|error| error.t_tra))?;
    vtu.scalars("t_rot_err", errors().map(|error| error.t_rot))
}

fn mach(gas: &Gas, state: &State) -> f64 {
    let temperature = gas.temperature(state);
    if temperature > 0.0 { state.velocity.norm() / gas.sound_speed(temperature) } else { 0.0 }
}
