//! The weights, steps and particle counts that the solver chooses.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_model::{LEAST_PER_CELL, Model, Stage, Weighting};

const DENSE: [&str; 2] =
    ["reference.knudsen=0.01", "mesh={generator='sphere', cells=[50,40,1], axisymmetric=true, outer_radius=1.5}"];

fn dense_sphere(more: &[&str]) -> Model {
    case(SPHERE, &[&DENSE, more].concat()).model
}

/// The particles of each cell of a uniform stream.
fn counts(model: &Model, stage: Stage) -> Vec<f64> {
    let scales = model.levelled_scales(stage, &vec![model.initial; model.mesh.cells.len()]);
    model.mesh.cells.iter().zip(scales).map(|(cell, scale)| cell.volume / scale.mass).collect()
}

#[test]
fn a_stream_and_a_graded_mesh_get_cell_weights_and_an_even_box_does_not() {
    let graded = ["mesh.cells=[30,30,30]", "mesh.wall_spacing=0.001"];
    for (model, is_weighted) in
        [(dense_sphere(&[]), true), (case(CAVITY, &graded).model, true), (case(CAVITY, &[]).model, false)]
    {
        assert_eq!((model.weighting != Weighting::Uniform, model.allocation.is_some()), (is_weighted, is_weighted));
    }
}

#[test]
fn a_case_that_gives_any_of_the_keys_or_may_be_in_time_keeps_its_meaning() {
    let settings = [
        "particles.per_cell=100",
        "particles.weighting=uniform",
        "time.cfl=0.2",
        "time.step=1e-4",
        "time.transient_steps=0",
    ];
    for setting in settings {
        let model = dense_sphere(&[setting]);
        assert_eq!((model.weighting, model.allocation), (Weighting::Uniform, None), "{setting}");
        assert_relative_eq!(model.initial_particles(), 2e5, max_relative = 1e-12);
    }
    assert_eq!(dense_sphere(&["particles.weighting=cell"]).allocation, None);
}

#[test]
fn auto_keeps_what_the_case_gives_and_chooses_the_rest() {
    let model = dense_sphere(&["particles={weighting='auto', per_cell=33}", "time.cfl=0.3"]);
    assert!(matches!(model.weighting, Weighting::Cell { cfl: 0.3, .. }) && model.allocation.is_some());
    assert_relative_eq!(model.initial_particles(), 33.0 * 2000.0, max_relative = 1e-12);
}

#[test]
fn the_fixed_defaults_are_those_of_uniform_weighting() {
    for knudsen in ["reference.knudsen=0.01", "reference.knudsen=1"] {
        let fixed = dense_sphere(&[knudsen]).with_fixed_defaults();
        let uniform = dense_sphere(&[knudsen, "particles.weighting=uniform"]);
        assert_eq!(
            (fixed.weighting, fixed.time, fixed.particle_mass, fixed.method),
            (uniform.weighting, uniform.time, uniform.particle_mass, uniform.method)
        );
    }
}

#[test]
fn dig_is_idle_around_a_small_body_unless_it_is_asked_for() {
    let is_awake = |setting: &str| case(SPHERE, &[setting]).model.dig().unwrap().is_awake();
    assert!(!is_awake("reference.knudsen=0.6"));
    let others =
        ["reference.knudsen=0.3", "method.name=dig", "method.interval=50", "freestream.mach=0.7", "time.cfl=0.2"];
    assert_eq!(others.map(is_awake), [true; 5]);
}

#[test]
fn only_a_stream_that_soon_forgets_has_short_windows() {
    let window = |setting: &str| case(SPHERE, &[setting]).model.window_steps();
    assert_eq!(["seed=1", "method.name=dsmc"].map(window), [20; 2]);
    assert_eq!(
        [
            "method.name=dig",
            "mesh={generator='sphere', cells=[150,150,1], axisymmetric=true}",
            "particles.weighting=cell"
        ]
        .map(window),
        [100; 3]
    );
}

#[test]
fn a_stream_starts_with_few_particles_and_the_rest_go_before_the_body() {
    let model = dense_sphere(&[]);
    let (first, last) = (counts(&model, Stage::Approach), counts(&model, Stage::Final));
    assert_relative_eq!(first.iter().sum::<f64>(), LEAST_PER_CELL * 2000.0, max_relative = 1e-9);
    assert_relative_eq!(last.iter().sum::<f64>(), model.initial_particles(), max_relative = 1e-9);
    let gain = |x: f64, radius: f64| {
        let centre = |cell: usize| model.mesh.cells[cell].centre;
        let distance = |&cell: &usize| (centre(cell).x - x).hypot(centre(cell).yz().norm() - radius);
        let cell = (0..2000).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        last[cell] / first[cell]
    };
    assert!(gain(-0.55, 0.2) > 3.0 * gain(0.5, 1.2), "{} and {}", gain(-0.55, 0.2), gain(0.5, 1.2));
}
