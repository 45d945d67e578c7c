//! A sped-up chamber, on made-up flows.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, Model, Moments, State, UNSTEADY_WINDOW_STEPS as WINDOW};
use rarefy_statistics::{Snapshot, Timeline};

const CHAMBER: &str = "
    reference.knudsen = inf
    mesh = { generator = 'box', cells = [1, 1, 1] }
    boundary = { xmin = { type = 'wall', sticking = 1e-5 }, '*'.type = 'wall' }
    particles.per_cell = 1000
    time = { mode = 'unsteady', end = 1000, output_interval = 1000, step = 0.1, speedup = 50, replicas = 1 }
";

fn start(model: &Model) -> Timeline {
    Timeline::new(model, vec![Snapshot { cells: vec![Moments::at_equilibrium(State::AT_REST)], contents: Vec::new() }])
}

fn outflow(model: &Model, mass: f64) -> Vec<Flux> {
    let pump = model.mesh.boundaries[0].faces.start;
    (0..6).map(|face| Flux::new(if face == pump { mass } else { 0.0 }, Vector::zeros(), 0.0, 0.0)).collect()
}

#[test]
fn a_burst_at_the_start_counts_once_and_a_lasting_flow_for_the_whole_time() {
    let model = case(CHAMBER, &[]).model;
    let mut timeline = start(&model);
    for step in (WINDOW..=model.time.total_steps()).step_by(WINDOW as usize) {
        let fluxes = outflow(&model, 1e-4 + if step == WINDOW { 0.005 } else { 0.0 });
        timeline.add_fluxes(&model, 0, [WINDOW, step], &fluxes);
        timeline.end_window(&model, 0, [WINDOW, step], &fluxes, (model.uniform_scale(), &[1000]));
    }
    // 1e-4 for a time of 1000, and 0.005 for one of 2.
    let replica = &timeline.replicas[0];
    assert_relative_eq!(
        [1.0 - replica.chambers[0].mass, 1000.0 * replica.totals[0].mass][..],
        [0.11; 2][..],
        epsilon = 1e-9
    );
}

#[test]
fn particles_are_cloned_after_a_frame_and_not_before_it() {
    let model = case(CHAMBER, &["time.speedup=1"]).model;
    let clones = |step: u64| {
        start(&model)
            .end_window(&model, 0, [WINDOW, step], &outflow(&model, 0.0), (model.uniform_scale(), &[400]))
            .is_some()
    };
    assert_eq!([9980, 10_000, 10_020].map(clones), [true, false, true]);
}
