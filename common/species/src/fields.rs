//! The stress and heat fluxes of a real gas's fields by the continuum laws, where no particles give them.

use crate::{
    equations::Equations,
    point::{PRESSURE, Point},
    transport::Transport,
};
use rarefy_model::{
    Model, Solution,
    mixture::{FIRST_FRACTION, NUMBER_DENSITY, T_ROT, T_TRA, T_VIB},
};

/// Adds the equations' share of the stress and heat fluxes to a solution that holds only the particles' share.
pub fn add_continuum_fluxes(model: &Model, solution: &mut Solution) {
    let cells = 0..solution.mixture.cells.len();
    let shared: Vec<usize> = cells.clone().filter(|&cell| solution.particle_share(cell) < 1.0).collect();
    let Some(equations) = shared.first().and_then(|_| Equations::new(model)) else { return };
    let mixture = &*equations.mixture;
    // An empty cell counts as one that has gas, so that the slopes stay finite.
    let point = |cell: usize| {
        let is_filled = solution.mixture.cells[cell].properties[NUMBER_DENSITY] > 0.0;
        let filled = model.mesh.neighbours(cell).find(|&other| !is_filled && solution.particle_share(other) < 1.0);
        let mut values =
            solution.mixture.cells[filled.unwrap_or(if is_filled { cell } else { shared[0] })].properties.clone();
        values[PRESSURE] *= values[T_TRA];
        Point::new(mixture, &values)
    };
    let points: Vec<Point> = cells.map(point).collect();
    for &cell in shared.iter().filter(|&&cell| points[cell].values[PRESSURE] > 0.0) {
        let (gas, share, gradient) =
            (&points[cell], 1.0 - solution.particle_share(cell), equations.gradient(&points, cell));
        let (transport, variance) = (Transport::new(mixture, gas), solution.cells[cell].state.t_tra);
        let stress = model.navier_stokes_moments(cell, |cell| solution.cells[cell].state, [0.0; 2]).stress;
        let (moments, own) = (&mut solution.cells[cell], &mut solution.mixture.cells[cell]);
        moments.stress += stress * (share * transport.viscosity / model.gas.viscosity(variance));
        for axis in 0..3 {
            let slopes: Vec<f64> = gradient.iter().map(|of_value| of_value[axis]).collect();
            let mut flux = transport.diffusion(mixture, gas, &slopes, |_| 0.0);
            (0..gas.species()).for_each(|k| gas.carry(mixture, k, flux[FIRST_FRACTION + k], &mut flux));
            moments.heat_flux_tra[axis] += share * flux[T_TRA];
            moments.heat_flux_rot[axis] += share * flux[T_ROT];
            own.heat_flux_vib[axis] += share * flux[T_VIB];
        }
    }
}
