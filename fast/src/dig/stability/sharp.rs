//! Shocks and other changes that are too sharp for finite volumes, and are left to the particles.

use super::layers::{UNREACHED, depths};
use crate::parallel::LocalMesh;
use rarefy_mesh::{Beyond, Side};
use rarefy_model::{Dig, Model, Moments};

/// The ratios of pressure from one cell to the next that begin a shock, and that continue it.
const SHOCK_RISE: f64 = 1.15;
const TAIL_RISE: f64 = 1.03;
/// The largest ratios between neighbours that a linear reconstruction can follow. That of the temperature lets the layer
/// on a cold wall be solved.
const PRESSURE_JUMP: f64 = 2.0;
const TEMPERATURE_JUMP: f64 = 4.0;
/// The layers of cells around a shock or a jump that are sharp too.
const MARGIN: u32 = 1;

/// Whether each cell is sharp.
pub fn cells(local_mesh: &LocalMesh, moments: &[Moments]) -> Vec<bool> {
    let (mesh, mut seeds) = (local_mesh.mesh(), shocks(local_mesh, moments));
    let differ = |a: f64, b: f64, ratio: f64| a > ratio * b || b > ratio * a;
    for (cell, Moments { state, .. }) in moments[..local_mesh.owned].iter().enumerate() {
        let mut others = mesh.neighbours(cell).map(|other| &moments[other].state);
        seeds[cell] |= others.any(|other| {
            differ(state.density * state.t_tra, other.density * other.t_tra, PRESSURE_JUMP)
                || differ(state.t_tra, other.t_tra, TEMPERATURE_JUMP)
        });
    }
    for (_, cell) in local_mesh.own_faces() {
        seeds[cell] |= is_kinetic_wall_cell(&local_mesh.model, cell, &moments[cell]);
    }
    local_mesh.halo.update(&mut seeds);
    // One layer too many is added and then taken back, which closes the gaps that are too narrow to solve in.
    let depths = depths(local_mesh, &seeds, MARGIN + 1);
    let is_near = |cell: usize| depths[cell] != UNREACHED;
    local_mesh.with_ghosts(
        (0..local_mesh.owned).map(|cell| is_near(cell) && mesh.neighbours(cell).all(is_near)).collect(),
        false,
    )
}

/// Grad's distribution gives no wall flux of a gas that is far from equilibrium, and a cell that resolves the mean free
/// path needs none. That path is longer for the few fast molecules that make a large departure.
fn is_kinetic_wall_cell(model: &Model, cell: usize, moments: &Moments) -> bool {
    let is_wall = |side: Side| matches!(side.beyond, Beyond::Boundary(index) if model.conditions[index].is_wall());
    let departure = moments.departure();
    departure > 1.0
        && model.mesh.sides(cell).any(is_wall)
        && model.cell_knudsen(cell, &moments.state) * departure.sqrt() > Dig::default().max_cell_knudsen
}

/// A shock begins where supersonic gas is far from equilibrium or meets a sharp rise in pressure. It goes on along the
/// flow while the pressure rises.
fn shocks(local_mesh: &LocalMesh, moments: &[Moments]) -> Vec<bool> {
    let mesh = local_mesh.mesh();
    let pressure = |cell: usize| moments[cell].state.density * moments[cell].state.t_tra;
    let compressed_next = |cell: usize, rise: f64| {
        let downstream = mesh.sides(cell).filter(move |side| side.normal.dot(&moments[cell].state.velocity) > 0.0);
        downstream.filter_map(move |side| match side.beyond {
            Beyond::Cell { cell: next, .. } if pressure(next) > rise * pressure(cell) => Some(next),
            _ => None,
        })
    };
    let is_front = |cell: usize| {
        let here = &moments[cell];
        here.state.is_supersonic() && (here.departure() > 1.0 || compressed_next(cell, SHOCK_RISE).next().is_some())
    };
    let mut shocked: Vec<bool> = (0..moments.len()).map(|cell| cell < local_mesh.owned && is_front(cell)).collect();
    let mut open: Vec<usize> = (0..local_mesh.owned).filter(|&cell| shocked[cell]).collect();
    while local_mesh.ranks().any(!open.is_empty()) {
        while let Some(cell) = open.pop() {
            let own = compressed_next(cell, TAIL_RISE).filter(|&next| next < local_mesh.owned);
            open.extend(own.filter(|&next| !std::mem::replace(&mut shocked[next], true)));
        }
        open.extend(local_mesh.near_halo.copies().filter(|&cell| !shocked[cell]));
        local_mesh.near_halo.update(&mut shocked);
        open.retain(|&cell| shocked[cell]);
    }
    shocked
}
