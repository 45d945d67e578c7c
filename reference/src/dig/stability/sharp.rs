//! Shocks and other changes that are too sharp for finite volumes, and are left to the particles.

use super::layers::layers_around;
use rarefy_mesh::{Beyond, Mesh, Side};
use rarefy_model::{Dig, Model, Moments, State};

/// The ratios of pressure from one cell to the next that begin a shock, and that continue it.
const SHOCK_RISE: f64 = 1.15;
const TAIL_RISE: f64 = 1.03;
/// The largest ratios between neighbours that a linear reconstruction can follow. That of the temperature lets the layer
/// on a cold wall be solved.
const PRESSURE_JUMP: f64 = 2.0;
const TEMPERATURE_JUMP: f64 = 4.0;
/// The layers of cells around a shock or a jump that are sharp too.
const MARGIN: usize = 1;

/// Whether each cell is sharp. The margin around shocks and jumps grows by one layer too many, which is then taken
/// back. That closes the gaps that are too narrow to solve in.
pub fn cells(model: &Model, moments: &[Moments]) -> Vec<bool> {
    let mesh = &model.mesh;
    let states: Vec<State> = moments.iter().map(|moments| moments.state).collect();
    let shocked = shocked(mesh, moments, &states);
    let is_seed = |cell: usize| {
        shocked[cell] || has_jump(mesh, &states, cell) || is_kinetic_wall_cell(model, cell, &moments[cell])
    };
    let mut near: Vec<bool> = (0..states.len()).map(is_seed).collect();
    layers_around(mesh, &near).iter().take(MARGIN + 1).flatten().for_each(|&cell| near[cell] = true);
    let is_smooth = |cell: usize| mesh.neighbours(cell).chain([cell]).any(|other| !near[other]);
    (0..states.len()).map(|cell| !is_smooth(cell)).collect()
}

fn has_jump(mesh: &Mesh, states: &[State], cell: usize) -> bool {
    let ratio = |a: f64, b: f64| a.max(b) / a.min(b);
    let (own, mut others) = (states[cell], mesh.neighbours(cell).map(|other| states[other]));
    others.any(|other| {
        ratio(own.density * own.t_tra, other.density * other.t_tra) > PRESSURE_JUMP
            || ratio(own.t_tra, other.t_tra) > TEMPERATURE_JUMP
    })
}

/// Grad's distribution gives no wall flux of a gas that is far from equilibrium, and a cell that resolves the mean free
/// path needs none. That path is longer for the few fast molecules that make a large departure.
fn is_kinetic_wall_cell(model: &Model, cell: usize, moments: &Moments) -> bool {
    let is_wall = |side: Side| matches!(side.beyond, Beyond::Boundary(index) if model.conditions[index].is_wall());
    let departure = moments.departure();
    let is_resolved = model.cell_knudsen(cell, &moments.state) * departure.sqrt() > Dig::default().max_cell_knudsen;
    model.mesh.sides(cell).any(is_wall) && is_resolved && departure > 1.0
}

/// A shock begins where supersonic gas is far from equilibrium or meets a sharp rise in pressure. It goes on along the
/// flow while the pressure rises.
fn shocked(mesh: &Mesh, moments: &[Moments], states: &[State]) -> Vec<bool> {
    let is_disturbed =
        |cell: usize| moments[cell].departure() > 1.0 || !compressed_from(mesh, states, cell, SHOCK_RISE).is_empty();
    let mut to_visit: Vec<usize> =
        (0..states.len()).filter(|&cell| states[cell].is_supersonic() && is_disturbed(cell)).collect();
    let mut shocked = vec![false; states.len()];
    while let Some(cell) = to_visit.pop() {
        if !std::mem::replace(&mut shocked[cell], true) {
            to_visit.extend(compressed_from(mesh, states, cell, TAIL_RISE));
        }
    }
    shocked
}

/// The neighbours that a cell's gas flows into and whose pressure is more than `rise` times its own.
fn compressed_from(mesh: &Mesh, states: &[State], cell: usize, rise: f64) -> Vec<usize> {
    let pressure = |cell: usize| states[cell].density * states[cell].t_tra;
    let downstream = mesh.sides(cell).filter_map(|side| match side.beyond {
        Beyond::Cell { cell: next, .. } if states[cell].velocity.dot(&side.normal) > 0.0 => Some(next),
        _ => None,
    });
    downstream.filter(|&next| pressure(next) > rise * pressure(cell)).collect()
}
