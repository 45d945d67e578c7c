//! The particles and the length of a run around a surface, where the case leaves them open.

use crate::{
    input::{Result, Table},
    tables::choice::fill_sparse_cells,
};
use rarefy_model::{Method, Model, Weighting};
use rarefy_statistics::gross_inflow;

/// A step sends in this many test particles, or one for this many faces. A window then outweighs its bookkeeping.
const TEST_PARTICLES: f64 = 1000.0;
const FACES_PER_PARTICLE: f64 = 20.0;
/// The steps in which radiating walls find their temperatures.
const WARMING_STEPS: u64 = 1000;
/// The default relative error of the drag and the most sampling steps for it: with test particles, and with cells.
const OF_TEST_PARTICLES: (f64, u64) = (0.001, 200_000);
const OF_CUT_CELLS: (f64, u64) = (0.003, 20_000);

/// The sparse cells around a surface may raise the number of particles so many times.
const LARGEST_RISE: f64 = 10.0;

/// Sets the weight of the test particles. The step is the time in which the stream passes the body, and changes nothing.
pub(crate) fn fit_open_space(root: &Table, model: &mut Model) -> Result<()> {
    let (mesh, stream) = (&model.mesh, model.freestream.unwrap_or(model.initial));
    let outer = model.conditions.iter().zip(&mesh.boundaries).filter(|(condition, _)| condition.inflow().is_some());
    let inflow: f64 = outer
        .flat_map(|(_, boundary)| &mesh.faces[boundary.faces.clone()])
        .map(|face| face.area * gross_inflow(&stream, &face.normal))
        .sum();
    (model.initial, model.method, model.weighting) = (stream, Method::Dsmc, Weighting::Uniform);
    model.time.step = mesh.volume() * stream.density / inflow;
    model.particle_mass = inflow * model.time.step / TEST_PARTICLES.max(mesh.faces.len() as f64 / FACES_PER_PARTICLE);
    let radiates = model.conditions.iter().any(|condition| condition.follows_the_flow());
    (model.time.automatic_transient, model.time.may_end_at_start) = (false, false);
    model.time.transient_steps = if radiates { WARMING_STEPS } else { 0 };
    add_target(root, model, OF_TEST_PARTICLES)
}

pub(crate) fn fill_cut_cells(model: &mut Model) {
    fill_sparse_cells(model, LARGEST_RISE);
}

pub(crate) fn fit_cut_cells(root: &Table, model: &mut Model) -> Result<()> {
    // A slow flow has its own target by now.
    if model.time.target_error.is_none() && model.is_supersonic() {
        add_target(root, model, OF_CUT_CELLS)
    } else {
        Ok(())
    }
}

fn add_target(root: &Table, model: &mut Model, (error, steps): (f64, u64)) -> Result<()> {
    let has_drag = model.drag_direction().is_some() && model.walls().next().is_some();
    if has_drag && model.time.target_error.is_none() && root.open_table("time")?.get("sampling_steps").is_none() {
        (model.time.target_error, model.time.sampling_steps) = (Some(error), steps);
    }
    Ok(())
}
