//! Where DIG corrected the particles, as the solution shows it.

use rarefy_model::{Model, Solution};

/// The share of the cycles that corrected a cell, if any did. At the edge of a shock only some do, and in the others the particles have
/// the whole share.
pub(crate) fn corrected_share(model: &Model, solution: &Solution, cell: usize) -> Option<f64> {
    let (state, found) = (&solution.cells[cell].state, solution.particle_share(cell));
    // The particles have the whole share of a corrected cell only if it is thinner than the mean free path.
    let is_thin = || model.thickness(cell) <= model.gas.mean_free_path(state);
    let is_coarse = || model.dig().is_some_and(|dig| model.cell_knudsen(cell, state) <= dig.max_cell_knudsen);
    (found < 1.0 || is_coarse() && is_thin()).then(|| {
        let when_corrected = model.particle_share(cell, state, 0.0, 1.0);
        if found > when_corrected { (1.0 - found) / (1.0 - when_corrected) } else { 1.0 }
    })
}
