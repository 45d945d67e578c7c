//! The monitor and the errors, on series whose noise is known.

use crate::{solutions::*, support::*};
use rand::{RngExt, SeedableRng};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{CellVariance, Flux, Method, Solution, State, WarningCode, random::Stream};
use rarefy_results::{Interpolator, summarise};
use rarefy_statistics::Monitor;

const SMALL: [&str; 2] = ["mesh.cells=[1,4,1]", "probe.0={name='up', from=[0, 0, 0], to=[0, 0, 0], points=1}"];

fn small(overrides: &[&str]) -> Case {
    case(CAVITY, &[&SMALL, overrides].concat())
}

/// Runs a made-up flow whose velocity and wall force along x are everywhere `signal(step)`.
fn run_from(case: &Case, mut monitor: Monitor, start: u64, mut signal: impl FnMut(u64) -> f64) -> (Monitor, Solution) {
    let model = &case.model;
    let state = |speed: f64| State::new(1.0, speed * Vector::x(), 1.0, 1.0);
    let flux = |force: f64| Flux::new(0.0, force * Vector::x(), 0.0, 0.0);
    let (mut plan, mut step, mut window) = (monitor.plan(model), start, Vec::new());
    let (mut scatter, mut sum) = (CellVariance::default(), 0.0);
    while !plan.is_finished(step) {
        step += 1;
        window.push(signal(step));
        if !plan.ends_window(model, step) {
            continue;
        }
        let steps = window.len();
        assert!(steps <= 100);
        let mean = window.drain(..).sum::<f64>() / steps as f64;
        if plan.samples(step) {
            scatter.add_window(&state(mean), steps as u64, step - plan.transient_steps);
            sum += mean * steps as f64;
        }
        let states = vec![state(mean); monitor.watched_cells().len()];
        monitor.add_window(model, step, &states, &vec![flux(mean); model.mesh.boundary_face_count()]);
        if matches!(&model.method, Method::Dig(dig) if plan.ends_cycle(dig, step)) {
            monitor.end_cycle(model, |_| Some(flux(mean)));
        }
        plan = monitor.review(model);
    }
    let sampling = monitor.sampling(model, vec![scatter; model.mesh.cells.len()]);
    let mean = sum / sampling.sampling_steps() as f64;
    let mut solution = solution(case, |_| state(mean), |_| flux(mean));
    solution.sampling = sampling;
    (monitor, solution)
}

fn run(case: &Case, signal: impl FnMut(u64) -> f64) -> Solution {
    run_from(case, Monitor::new(&case.model), 0, signal).1
}

/// Noise of unit variance that depends on the seed and the step alone.
fn white(seed: u64, step: u64) -> f64 {
    (Stream::seed_from_u64(seed << 32 | step).random::<f64>() - 0.5) * 12f64.sqrt()
}

/// The root mean square of the stated errors of the lid's force and of a probe, over the true one.
fn stated_over(truth: f64, case: &Case, signal: impl Fn(u64) -> Box<dyn FnMut(u64) -> f64>) -> [f64; 2] {
    const SEEDS: u64 = 40;
    let stated = (0..SEEDS).map(|seed| {
        let solution = run(case, signal(seed));
        let probe = Interpolator::new(case, &solution).along(&case.probes[0])[0].error.velocity.x;
        [summarise(case, &solution).boundaries["ymax"].force_err[0], probe]
    });
    let squares = stated.fold([0.0; 2], |[a, b], [force, probe]| [a + force * force, b + probe * probe]);
    squares.map(|sum| (sum / SEEDS as f64).sqrt() / truth)
}

#[test]
fn white_noise_gets_its_error_at_any_length() {
    for steps in [5, 100, 730, 20_000] {
        let case = small(&["method.name=dsmc", "time.transient_steps=0", &format!("time.sampling_steps={steps}")]);
        let ratios =
            stated_over(f64::from(steps).sqrt().recip(), &case, |seed| Box::new(move |step| white(seed, step)));
        assert!(ratios.iter().all(|ratio| (1.0 / 1.5..1.5).contains(ratio)), "{steps} steps: {ratios:?}");
    }
}

#[test]
fn a_moving_average_gets_its_error_from_less_than_its_memory() {
    for steps in [300.0, 3000.0, 30_000.0] {
        let case = small(&["time.transient_steps=6000", &format!("time.sampling_steps={steps}")]);
        let truth = f64::sqrt(steps + 1000.0 * f64::exp_m1(-steps / 1000.0)) / steps;
        let ratios = stated_over(truth, &case, |seed| {
            let mut average = 0.0;
            Box::new(move |step| {
                average += (white(seed, step) - average) / 1000.0;
                average
            })
        });
        assert!(ratios.iter().all(|ratio| (1.0 / 1.5..1.5).contains(ratio)), "{steps} steps: {ratios:?}");
    }
}

#[test]
fn one_step_has_positive_errors() {
    let case = small(&["time.transient_steps=0", "time.sampling_steps=1"]);
    let mut solution = run(&case, |_| 0.5);
    solution.cells.iter_mut().for_each(|cell| cell.samples = 100.0);
    assert_eq!(Interpolator::new(&case, &solution).along(&case.probes[0])[0].error.velocity.x, 0.1);
    assert_eq!(summarise(&case, &solution).boundaries["ymax"].force_err[0], 0.5);
}

#[test]
fn the_transient_outlasts_a_decay_far_slower_than_the_physics_suggests() {
    let case = small(&["method.name=dsmc", "time.max_transient_steps=200000"]);
    for seed in 0..10 {
        let solution = run(&case, |step| white(seed, step) + 5.0 * (step as f64 / -5000.0).exp());
        // By then the bias of the 10 000 sampling steps is under their error of 0.01.
        assert!(
            (27_000..100_000).contains(&solution.sampling.transient_steps),
            "{}",
            solution.sampling.transient_steps
        );
        // The made-up shear decays to nothing.
        let mut codes = summarise(&case, &solution).warning_codes;
        // Its field is made up too, so the verdict on the mesh means nothing.
        codes.retain(|&code| code != WarningCode::CoarseMesh && case.warnings.iter().all(|known| known.code != code));
        assert_eq!(codes, [WarningCode::Noise]);
    }
}

#[test]
fn a_flow_that_never_settles_is_reported() {
    let warnings = |setting: &str| {
        let case = small(&["method.name=dsmc", setting]);
        let summary = summarise(&case, &run(&case, |step| white(1, step) + step as f64 / 1000.0));
        (summary.transient_steps, summary.warnings.concat())
    };
    let (automatic, fixed) = (warnings("time.max_transient_steps=9000"), warnings("time.transient_steps=500"));
    assert!(automatic.0 == 9000 && automatic.1.contains("never became steady in 9000 steps"), "{automatic:?}");
    assert!(fixed.0 == 500 && fixed.1.contains("drifted while it was sampled"), "{fixed:?}");
}

#[test]
fn sampling_ends_at_the_target_or_says_that_it_could_not() {
    let summary = |limit: &str| {
        let case = small(&["method.name=dsmc", "time.transient_steps=0", "time.target_error=0.005", limit]);
        summarise(&case, &run(&case, |step| 1.0 + white(1, step)))
    };
    let (reached, cut) = (summary("time.sampling_steps=1e6"), summary("time.sampling_steps=5000"));
    let lid = reached.boundaries["ymax"];
    assert!(lid.force_err[0] <= 0.005 * lid.force[0] && (20_000..80_000).contains(&reached.steps), "{}", reached.steps);
    assert!(!reached.warnings.concat().contains("target_error"));
    assert!(cut.steps == 5000 && cut.warnings.concat().contains("above `time.target_error`"));
}

#[test]
fn a_run_that_is_extended_equals_an_unbroken_one() {
    let [short, long] = ["time.sampling_steps=100", "time.sampling_steps=9000"].map(|steps| small(&[steps]));
    let signal = |step| white(1, step);
    let (monitor, first) = run_from(&short, Monitor::new(&short.model), 0, signal);
    let extended = run_from(&long, monitor, first.sampling.steps, signal).0;
    assert!(extended == run_from(&long, Monitor::new(&long.model), 0, signal).0);
}

#[test]
fn the_history_thins_out_as_a_run_grows() {
    let case = small(&["time.transient_steps=0", "time.sampling_steps=100001"]);
    let plan = Monitor::new(&case.model).plan(&case.model);
    let rows: Vec<u64> = (1..=plan.last_step).filter(|&step| plan.records_history(&case.model, step)).collect();
    assert_eq!((rows[1023], rows[1024], rows.last()), (1024, 1026, Some(&100_001)));
    assert!(rows.len() < 4500);
}
