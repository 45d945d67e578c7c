//! The keys of a run in time.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_model::{Method, Model, Weighting};

const IN_TIME: &str = "time={mode='unsteady', end=2}";

/// The times of the first frame after the start, and of the last.
fn frame_and_end(model: &Model) -> [f64; 2] {
    [model.unsteady.unwrap().frame_steps, model.time.total_steps()].map(|step| model.time_after(step))
}

#[test]
fn a_run_in_time_is_plain_dsmc_with_twenty_frames_and_eight_replicas() {
    let model = case(CAVITY, &[IN_TIME]).model;
    assert_eq!((model.method, model.weighting), (Method::Dsmc, Weighting::Uniform));
    assert_eq!((model.replicas(), model.speedup(), model.time.transient_steps), (8, 1.0, 0));
    assert_relative_eq!(frame_and_end(&model).as_slice(), [0.1, 2.0].as_slice(), max_relative = 1e-12);
}

#[test]
fn the_step_is_shortened_to_divide_the_output_interval() {
    let model = case(CAVITY, &[IN_TIME, "time.output_interval=0.25", "time.step=0.03", "time.replicas=3"]).model;
    assert_eq!((model.unsteady.unwrap().frame_steps, model.time.total_steps(), model.replicas()), (9, 72, 3));
    assert_relative_eq!(model.time.step, 0.25 / 9.0, max_relative = 1e-12);
}

#[test]
fn the_last_frame_may_come_early() {
    let model = case(CAVITY, &[IN_TIME, "time.output_interval=0.3", "time.step=0.01"]).model;
    assert_relative_eq!(frame_and_end(&model).as_slice(), [0.3, 2.0].as_slice(), max_relative = 1e-12);
}

#[test]
fn the_default_step_resolves_the_collisions_of_the_densest_gas() {
    let model = case(CAVITY, &[IN_TIME, "initial.density='if(x < 0, 50, 1)'"]).model;
    let quarter = 0.25 * model.gas.relaxation_time(&model.initial.with_density(50.0));
    assert!((0.9 * quarter..=quarter).contains(&model.time.step), "{} for {quarter}", model.time.step);
}

#[test]
fn a_given_number_of_particles_holds_for_each_replica() {
    assert_relative_eq!(case(CAVITY, &[IN_TIME, "particles.per_cell=7"]).model.initial_particles(), 7.0 * 64.0);
}

#[test]
fn methods_for_steady_flow_are_left_out_with_a_warning() {
    let text =
        format!("method.name = 'dig'\nparticles.weighting = 'cell'\ntime = {{ mode = 'unsteady', end = 2 }}\n{CAVITY}");
    let case = case(&text, &[]);
    assert_eq!((case.model.method, case.model.weighting), (Method::Dsmc, Weighting::Uniform));
    assert_eq!(case.warnings.iter().filter(|warning| warning.contains("is for steady flow")).count(), 2);
}

#[test]
fn an_override_of_the_mode_drops_the_other_modes_keys() {
    let steady = case(&format!("time.sampling_steps = 5\n{CAVITY}"), &["time.mode=unsteady", "time.end=2"]);
    assert_relative_eq!(frame_and_end(&steady.model)[1], 2.0, max_relative = 1e-12);
    assert_eq!(case(CAVITY, &[IN_TIME, "time.mode=steady"]).model.unsteady, None);
}

/// The time constant V/S is 10 s, or 30,000 crossings.
#[test]
fn a_slow_pump_down_is_sped_up_and_keeps_its_times() {
    let slow = [
        "boundary.xmin={type='wall', pumping_speed=1e-4}",
        "method.collisions=false",
        "time={mode='unsteady', end=30}",
    ];
    let case = case(VESSEL, &slow);
    assert!(case.model.speedup() > 10.0, "{}", case.model.speedup());
    let seconds = frame_and_end(&case.model).map(|time| time * case.units.time());
    assert_relative_eq!(seconds.as_slice(), [1.5, 30.0].as_slice(), max_relative = 1e-9);
    let with = |speedup: &str| crate::support::case(VESSEL, &[&slow[..], &[speedup]].concat());
    assert_eq!(with("time.speedup=1").model.speedup(), 1.0);
    assert!(with("time.speedup=1e6").warnings.iter().any(|warning| warning.contains("no time to follow")));
}

#[test]
fn a_closed_vessel_may_fill_in_time() {
    let filling = ["boundary.*.outgassing=1", "time={mode='unsteady', end=1e-3}"];
    assert!(try_case(VESSEL, &filling).is_ok() && try_case(VESSEL, &filling[..1]).is_err());
}

#[test]
fn a_bad_course_is_refused() {
    let faults = [
        ("time.mode = 'transient'", "time.mode", "`steady`, `unsteady`"),
        ("time.end = 2", "time.end", "set `time.mode = \"unsteady\"`"),
        ("time.replicas = 4", "time.replicas", "belongs to a run in time"),
        ("time.mode = 'unsteady'", "time.end", "missing"),
        ("time = { mode = 'unsteady', end = 0 }", "time.end", "positive"),
        ("time = { mode = 'unsteady', end = 1e12 }", "time.end", "shorten it"),
        ("time = { mode = 'unsteady', end = 1, sampling_steps = 9 }", "time.sampling_steps", "ends at `time.end`"),
        ("time = { mode = 'unsteady', end = 1, target_error = 0.1 }", "time.target_error", "does not apply"),
        ("time = { mode = 'unsteady', end = 1, output_interval = 1e-6 }", "time.output_interval", "raise it"),
        ("time = { mode = 'unsteady', end = 1, replicas = 0 }", "time.replicas", "from 1 to 1024"),
        ("time = { mode = 'unsteady', end = 1, speedup = 0.5 }", "time.speedup", "\"auto\" or a number from 1"),
        ("time = { mode = 'unsteady', end = 1, speedup = 10 }", "time.speedup", "needs a chamber"),
    ];
    assert_refused(VESSEL, &faults);
}
