//! The mass of a particle, which follows the mass in the domain so that their number stays about the same.

use crate::inflow::gross_inflow;
use rand::RngExt;
use rarefy_model::{
    Model, Scale, UNSTEADY_WINDOW_STEPS,
    random::{Purpose, Streams},
};

/// The number of particles may differ by this factor from the case's.
const LEEWAY: f64 = 2.0;
/// A particle keeps at least this fraction of the case's mass, within the range of single precision.
const LIGHTEST: f64 = 1e-20;

/// A new particle mass, and the number of particles that each cell then has.
pub struct Resampling {
    pub scale: Scale,
    pub counts: Vec<u32>,
}

/// The time step and the particle mass with which a run with uniform weights begins.
pub fn first_scale(model: &Model) -> Scale {
    if model.unsteady.is_none() {
        return model.uniform_scale();
    }
    let mass = |cell: usize| model.initial_state(cell).density * model.mesh.cells[cell].volume / model.initial_mass();
    next_scale(model, 0, model.uniform_scale(), (0..model.mesh.cells.len()).map(mass).sum())
}

/// The scale for the window after `step`, which begins with this `mass` of gas.
pub(super) fn next_scale(model: &Model, step: u64, scale: Scale, mass: f64) -> Scale {
    let wanted = mass.max(coming_inflow(model, step)) / model.initial_particles();
    let least = if is_frame_near(model, step) { LEEWAY.powi(-2) } else { LEEWAY.recip() };
    let is_kept = wanted == 0.0 || (least..=LEEWAY).contains(&(wanted / scale.mass));
    if is_kept { scale } else { Scale { mass: wanted.max(LIGHTEST * model.particle_mass), ..scale } }
}

/// Clones that still share a cell would make a frame too cold, so they wait until it has passed, if frames leave room.
fn is_frame_near(model: &Model, step: u64) -> bool {
    let frame_steps = model.unsteady.map_or(0, |unsteady| unsteady.frame_steps);
    step > 0
        && frame_steps >= 2 * UNSTEADY_WINDOW_STEPS
        && step.next_multiple_of(frame_steps) - step < UNSTEADY_WINDOW_STEPS
}

/// The mass that enters in the window after `step`, but no more than its reservoirs would fill the domain with.
fn coming_inflow(model: &Model, step: u64) -> f64 {
    let (mut of_reservoirs, mut of_sources, mut densest) = (0.0, 0.0, 0.0f64);
    for (boundary, condition) in model.conditions.iter().enumerate().filter(|(_, each)| each.exchanges_mass()) {
        let times = if condition.varies_in_time() { UNSTEADY_WINDOW_STEPS } else { 1 };
        let duration = model.time.step * (UNSTEADY_WINDOW_STEPS / times) as f64;
        for (face, later) in model.faces_of(boundary).iter().flat_map(|face| (1..=times).map(move |k| (face, k))) {
            let parts = condition.at(&face.centre, model.time_in(step + later));
            of_sources += parts.source_flux().max(0.0) * face.area * duration;
            if let Some(gas) = parts.reservoir() {
                of_reservoirs += gross_inflow(&gas, &face.normal) * face.area * duration;
                densest = densest.max(gas.density);
            }
        }
    }
    of_sources + of_reservoirs.min(densest * model.mesh.volume())
}

/// Rounds each cell's `expected` count up or down, and carries the remainder on, so that the total is kept.
pub(super) fn round_together(seed: u64, [replica, step]: [u64; 2], expected: impl Iterator<Item = f64>) -> Vec<u32> {
    let mut remainder: f64 = Streams::new(seed, Purpose::Rounding, step).of_cell(replica as usize).random();
    let round = |expected: f64| {
        let count = (remainder + expected).floor();
        remainder += expected - count;
        count as u32
    };
    expected.map(round).collect()
}
