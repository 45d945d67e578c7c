//! The mesh's error in the loads of a wall face, from the cells in which the shock ahead of it lies.

use super::profile::cells_along;
use rarefy_mesh::Vector;
use rarefy_model::{Model, Solution, State};

/// A smaller ratio of pressures is no shock to speak of.
const WEAK_SHOCK: f64 = 1.5;
/// Gas is undisturbed if its pressure and velocity are this near to the stream's.
const UNDISTURBED: f64 = 0.1;
/// The error over the square of the cell's share of the stand-off distance, as found on cylinders at Mach 10.
const SMEARING: f64 = 1.5;

/// The cell in the middle of the shock, and the relative error that it gives to the shear and the heat flux of the face.
pub(super) fn error(model: &Model, solution: &Solution, face: usize) -> Option<(usize, f64)> {
    let stream = model.freestream.filter(State::is_supersonic)?;
    let (mesh, geometry) = (&model.mesh, &model.mesh.faces[face]);
    let state = |cell: usize| &solution.cells[cell].state;
    let pressure = |cell: usize| state(cell).density * state(cell).t_tra / (stream.density * stream.t_tra);
    let is_disturbed = |&cell: &usize| {
        (pressure(cell) - 1.0).abs() > UNDISTURBED
            || (state(cell).velocity - stream.velocity).norm() > UNDISTURBED * stream.velocity.norm()
    };
    let ray = cells_along(model, geometry.owner as usize, geometry.centre, -geometry.normal);
    let layer: Vec<usize> = ray.map(|(cell, _)| cell).take_while(is_disturbed).collect();
    let highest = layer.iter().map(|&cell| pressure(cell)).reduce(f64::max).filter(|&ratio| ratio > WEAK_SHOCK)?;
    let cell = *layer.iter().rfind(|&&cell| pressure(cell) > 0.5 * (1.0 + highest))?;
    let height = |point: Vector| (geometry.centre - point).dot(&geometry.normal);
    let corners = mesh.cell_faces[cell].iter().flat_map(|&face| &mesh.face_nodes[face as usize]);
    let (low, high) = corners
        .map(|&node| height(mesh.nodes[node as usize]))
        .fold((f64::INFINITY, 0.0_f64), |(low, high), height| (low.min(height), high.max(height)));
    let width = high - low;
    // The particles resolve the shock itself in cells of up to about two mean free paths.
    let half = 0.5 * width / model.gas.mean_free_path(state(cell));
    let error = SMEARING * (width / high).min(1.0).powi(2) * (1.0 - half.tanh() / half);
    error.is_finite().then_some((cell, error))
}
