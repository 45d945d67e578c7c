//! The cheap run on a coarser mesh, from whose flow a supersonic stream starts. docs/method.md gives the reasons.

use crate::carried::takes_carried_flow;
use rarefy_case::Case;
use rarefy_model::{LEAST_PER_CELL, Model, Time, WINDOW_STEPS};
use rarefy_statistics::relaxation_steps;
use std::sync::Arc;

/// A flow that relaxes in fewer steps is steady by the end of the shortest transient, whatever its start.
const LEAST_RELAXATION: f64 = 100.0;
/// Rank 0 coarsens the mesh alone, which would hold up the many ranks of a larger run.
const MOST_CELLS: usize = 2_000_000;
/// The coarse run lasts so many of its own relaxation times, and its flow is the mean over so many windows more.
const RELAXATIONS: f64 = 10.0;
const SAMPLED_WINDOWS: u64 = 3;

/// `None` unless the solver chooses the start, and a coarser mesh can be made and is worth its time.
pub(crate) fn coarser_case(case: &Case) -> Option<Case> {
    let model = &case.model;
    let is_worthwhile = model.allocation.is_some_and(|allocation| allocation.starts_cheaply)
        && model.time.automatic_transient
        && model.is_supersonic()
        && model.carried_flow.is_none()
        && model.mesh.cells.len() <= MOST_CELLS
        && relaxation_steps(model) >= LEAST_RELAXATION
        && takes_carried_flow(model);
    let model = is_worthwhile.then(|| on_coarser_mesh(model))??;
    let mut case = case.clone();
    (case.probes, case.sections, case.adaptation) = Default::default();
    case.model = model;
    Some(case)
}

fn on_coarser_mesh(fine: &Model) -> Option<Model> {
    let mut model = fine.clone();
    (model.mesh, model.probe_points) = (Arc::new(fine.mesh.coarsened(&fine.mirrors())?), Vec::new());
    model.particle_mass *= model.initial_particles() / (LEAST_PER_CELL * model.mesh.cells.len() as f64);
    let transient = ((RELAXATIONS * relaxation_steps(&model)) as u64).next_multiple_of(WINDOW_STEPS);
    model.time = Time::new(fine.time.step, transient.min(fine.time.transient_steps), SAMPLED_WINDOWS * WINDOW_STEPS);
    Some(model)
}
