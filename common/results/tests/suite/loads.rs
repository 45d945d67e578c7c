//! Moments, coefficients, the peak heat flux and the errors of faces, on made-up fluxes.

use crate::{solutions::*, support::*};
use approx::assert_relative_eq;
use rand::{RngExt, SeedableRng};
use rarefy_case::Case;
use rarefy_mesh::{Face, Vector};
use rarefy_model::{BoundaryCondition, Flux, Solution, State, WarningCode, random::Stream};
use rarefy_results::{summarise, surface_loads};
use rarefy_statistics::Monitor;
use std::f64::consts::PI;

const DSMC: [&str; 3] = ["method.name=dsmc", "time.transient_steps=0", "time.sampling_steps=1600"];

/// A run in which each face has `flux(face, noise)` in each window, with a new noise of unit variance.
fn run(case: &Case, seed: u64, flux: impl Fn(&Face, f64) -> Flux) -> Solution {
    let (model, mut stream) = (&case.model, Stream::seed_from_u64(seed));
    let (mut monitor, mut solution) = (Monitor::new(model), solution(case, |_| State::AT_REST, no_flux));
    let (mut plan, mut step) = (monitor.plan(model), 0);
    while !plan.is_finished(step) {
        step += 100;
        let mut noise = || (0..4).map(|_| stream.random_range(-1.0..1.0)).sum::<f64>() * 0.75f64.sqrt();
        let faces = &model.mesh.faces[..model.mesh.boundary_face_count()];
        let fluxes: Vec<Flux> = faces.iter().map(|face| flux(face, noise())).collect();
        monitor.add_window(model, step, &vec![State::AT_REST; monitor.watched_cells().len()], &fluxes);
        monitor.add_pressure(model, 100, (1.0 + 0.1 * noise()) * model.mesh.volume());
        for (mean, flux) in solution.boundary_fluxes.iter_mut().zip(fluxes) {
            *mean += (flux - *mean) * (100.0 / step as f64);
        }
        plan = monitor.review(model);
    }
    solution.sampling = monitor.sampling(model, Vec::new());
    solution
}

fn heat(value: f64) -> Flux {
    Flux::new(0.0, Vector::zeros(), value, 0.0)
}

fn root_mean_square(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}

#[test]
fn moments_are_about_the_centre() {
    let mut case = case(CAVITY, &[]);
    let moment = |case: &Case| summarise(case, &solution(case, linear, loaded)).boundaries["ymax"].moment;
    // The force [0.5, 2, 0] acts at [0, 0.5, 0].
    assert_relative_eq!(moment(&case)[..], [0.0, 0.0, -0.25][..], epsilon = 1e-12);
    case.model.moment_centre = Vector::new(1.0, 0.5, 3.0);
    assert_relative_eq!(moment(&case)[..], [6.0, -1.5, -2.0][..], epsilon = 1e-12);
}

#[test]
fn a_sector_has_the_torque_and_the_shadow_of_the_whole_body() {
    let case = case(SPHERE, &["mesh.cells=[2, 64, 1]", "mesh.sector_degrees=2"]);
    let swirl = |_: &Face| Flux::new(0.0, Vector::z(), 0.0, 0.0);
    let summary = summarise(&case, &solution(&case, linear, swirl));
    // ∫ r dA over a sphere is π²R³.
    assert_relative_eq!(summary.boundaries["body"].moment[..], [PI * PI / 8.0, 0.0, 0.0][..], epsilon = 2e-3);
    assert_relative_eq!(summary.projected_area.unwrap(), PI / 4.0, max_relative = 1e-6);
}

#[test]
fn a_stream_in_the_x_z_plane_has_its_lift_as_side_force() {
    let case = case(SPHERE, &["freestream.velocity=[3, 0, 4]"]);
    let flux = Flux::new(0.0, Vector::new(1.0, 2.0, 7.0), 0.0, 0.0);
    let summary = summarise(&case, &solution(&case, linear, |_| flux));
    let scale = summary.boundaries["body"].area / (12.5 * PI / 4.0);
    assert_relative_eq!(summary.side_coefficient.unwrap(), (7.0 * 0.6 - 0.8) * scale, max_relative = 1e-12);
    let expected = [1.0, 2.0, 7.0].map(|force| force * scale);
    assert_relative_eq!(summary.force_coefficients.unwrap()[..], expected[..], max_relative = 1e-12);
    assert!(summary.conventions[1].ends_with("along [-0.8, 0, 0.6]."), "{:?}", summary.conventions);
}

#[test]
fn walls_that_hide_each_other_are_projected_once() {
    let mut case = case(CAVITY, &["freestream.velocity=[3, 4, 0]"]);
    let area = |case: &Case| summarise(case, &solution(case, linear, no_flux)).projected_area.unwrap();
    assert_relative_eq!(area(&case), 0.6 + 0.8, max_relative = 1e-12);
    // Two squares of 0.6 across the stream, one shifted by 0.8, and then two of 0.8 that are shifted by 0.6.
    let walls = case.model.conditions.clone();
    for (kept, expected) in [(0..2, 1.2), (2..4, 1.4)] {
        let condition =
            |index: usize| if kept.contains(&index) { walls[index].clone() } else { BoundaryCondition::vacuum() };
        case.model.conditions = (0..6).map(condition).collect();
        assert_relative_eq!(area(&case), expected, max_relative = 2e-3);
    }
}

#[test]
fn each_face_gets_its_own_error() {
    let case = case(CAVITY, &[&DSMC[..], &["mesh.cells=[8, 8, 8]", "boundary.ymax.temperature=2"]].concat());
    let size = |centre: &Vector| 1.0 + 9.0 * (centre.x + 0.5);
    let solution = run(&case, 1, |face, noise| Flux::new(0.0, face.normal, 3.0, 4.0) * (noise * size(&face.centre)));
    let rows = surface_loads(&case, &solution);
    let ratios = |error: fn(&rarefy_results::SurfaceRow) -> f64| {
        root_mean_square(rows.iter().map(|row| error(row) / (size(&row.centre) / 4.0)))
    };
    let found = [ratios(|row| row.pressure_err), ratios(|row| row.heat_rot_err), ratios(|row| row.heat_flux_err)];
    assert_relative_eq!(found[..], [1.0, 4.0, 7.0][..], max_relative = 0.15);
    assert!(rows.iter().all(|row| row.shear_err.amax() < 1e-6));
    assert!(rows.iter().all(|row| row.temperature == if row.boundary == "ymax" { 2.0 } else { 1.0 }));
}

/// The bias and the stated error of the lid's peak, each over its scatter between seeds.
fn peak_over_seeds(cells: &str, noise: f64, profile: fn(&Vector) -> f64) -> [f64; 2] {
    let case = case(CAVITY, &[&DSMC[..], &[cells, "boundary.*.type=specular"]].concat());
    let peak = |seed: u64| {
        let solution = run(&case, seed, |face, unit| heat(profile(&face.centre) + 4.0 * noise * unit));
        let lid = summarise(&case, &solution).boundaries["ymax"];
        [lid.peak_heat_flux.unwrap() - 1.0, lid.peak_heat_flux_err.unwrap()]
    };
    let peaks: Vec<[f64; 2]> = (0..40).map(peak).collect();
    let bias = peaks.iter().map(|peak| peak[0]).sum::<f64>() / peaks.len() as f64;
    let scatter = root_mean_square(peaks.iter().map(|peak| peak[0] - bias));
    [bias / scatter, root_mean_square(peaks.iter().map(|peak| peak[1])) / scatter]
}

#[test]
fn the_peak_of_noisy_faces_is_not_their_largest() {
    let flat: fn(&Vector) -> f64 = |_| 1.0;
    let dome: fn(&Vector) -> f64 = |x| (PI * x.x).cos() * (PI * x.z).cos();
    for (cells, noise, profile) in [
        ("mesh.cells=[61, 1, 1]", 0.1, flat),
        ("mesh.cells=[61, 1, 1]", 0.1, dome),
        ("mesh.cells=[61, 1, 1]", 0.01, dome),
        ("mesh.cells=[15, 1, 15]", 0.1, dome),
    ] {
        let [bias, stated] = peak_over_seeds(cells, noise, profile);
        assert!(bias.abs() < 1.0 && (1.0 / 1.5..1.5).contains(&stated), "{cells}, {noise}: {bias}, {stated}");
    }
}

#[test]
fn a_noisy_peak_on_an_axis_does_not_lose_to_its_quiet_flank() {
    let case = case(SPHERE, &[&DSMC[..], &["mesh={generator='sphere', cells=[1, 30, 1], axisymmetric=true}"]].concat());
    let peak = |seed: u64| {
        // The noise is 5% on the first face, and falls with the radius.
        let flux = |face: &Face, unit: f64| heat(face.normal.x.max(0.0).powi(3) + unit * 0.007 / face.centre.y);
        summarise(&case, &run(&case, seed, flux)).boundaries["body"].peak_heat_flux.unwrap()
    };
    let mean = (0..40).map(peak).sum::<f64>() / 40.0;
    assert!((mean - 1.0).abs() < 0.025, "{mean}");
}

#[test]
fn a_face_that_stands_out_is_the_peak_alone_and_keeps_its_sign() {
    let case = case(CAVITY, &DSMC);
    let place = Vector::new(0.125, 0.5, -0.375);
    let spike =
        |face: &Face, noise: f64| heat(0.01 * noise + if (face.centre - place).norm() < 0.01 { -5.0 } else { 1.0 });
    let lid = summarise(&case, &run(&case, 1, spike)).boundaries["ymax"];
    assert_relative_eq!(lid.peak_heat_flux.unwrap(), -5.0, epsilon = 0.01);
    assert_relative_eq!(lid.peak_heat_flux_at.unwrap()[..], place.as_slice(), epsilon = 1e-12);
    assert_eq!(lid.peak_heat_flux_faces, Some(1));
}

#[test]
fn only_a_main_result_that_is_lost_draws_the_noise_warning() {
    let warns = |flux: fn(&Face) -> Vector, setting: &str| {
        let case = case(CAVITY, &[&DSMC[..], &[setting]].concat());
        let tangential = |face: &Face, shear: Vector| shear - face.normal * shear.dot(&face.normal);
        let solution =
            run(&case, 1, |face, noise| Flux::new(0.0, tangential(face, flux(face).add_scalar(noise)), noise, 0.0));
        summarise(&case, &solution).warning_codes.contains(&WarningCode::Noise)
    };
    assert!(warns(|_| Vector::zeros(), "seed=1"));
    assert!(!warns(|_| Vector::x(), "seed=1"), "the heat is zero, and the shear is fine");
    assert!(!warns(|face| 5.0 * Vector::y().cross(&face.centre) * face.normal.y, "seed=1"), "the torque is fine");
    assert!(!warns(|_| Vector::zeros(), "boundary.ymax.velocity=[0, 0, 0]"), "nothing drives the gas");
    assert!(warns(|_| Vector::x(), "time.target='ymin.heat'"));
}

#[test]
fn sampling_ends_when_the_named_target_is_met() {
    let open = ["boundary.xmin.type=vacuum", "boundary.xmax.type=vacuum", "time.sampling_steps=1e6"];
    for target in ["xmin.mass_flow", "ymin.heat", "ymin.peak_heat_flux", "ymin.moment_z", "ymin.force", "mean_pressure"]
    {
        let setting = format!("time.target='{target}'");
        let case = case(CAVITY, &[&DSMC[..], &open, &[&setting]].concat());
        let flux = |face: &Face, noise: f64| Flux::new(face.normal.x, Vector::x(), 1.0, 0.0) * (1.0 + 0.4 * noise);
        // A window's error is 10%, so 1% takes about a hundred. The peak has a third of the wall's faces.
        let expected = if target.contains("peak") { 30_000 } else { 10_000 };
        let steps = run(&case, 1, flux).sampling.steps;
        assert!((expected / 3..5 * expected / 2).contains(&steps), "{target}: {steps}");
    }
}

#[test]
fn a_target_that_the_case_lacks_is_refused() {
    for (target, advice) in [
        ("darg", "did you mean `drag`?"),
        ("drag", "needs a wall and a moving free stream"),
        ("ymaxx.heat", "did you mean `ymax`?"),
        ("ymax.peak_heat", "did you mean `peak_heat_flux`?"),
        ("ymax.mass_flow", "no gas passes"),
    ] {
        let error = try_case(CAVITY, &[&format!("time.target='{target}'")]).unwrap_err().to_string();
        assert!(error.contains("time.target") && error.contains(advice), "{error}");
    }
}

#[test]
fn with_cell_weighting_a_step_is_only_an_upper_limit() {
    let [free, limited] =
        ["time.cfl=0.2", "time.step=1e6"].map(|step| case(CAVITY, &["particles.weighting=cell", step]).model);
    assert_eq!(limited.scales(&[limited.initial; 64]), free.scales(&[free.initial; 64]));
    assert_eq!(limited.time.step, free.time.step);
    assert!(try_case(CAVITY, &["time.step=1e6"]).is_err());
}
