//! The balance of mass and energy, failing cycles and slow chambers, on made-up series.

use crate::{solutions::*, support::*};
use rand::{RngExt, SeedableRng};
use rarefy_case::Case;
use rarefy_mesh::{BoxSpec, Face, MeshBuilder, Vector};
use rarefy_model::{Flux, State, WarningCode, random::Stream};
use rarefy_results::{Summary, summarise};
use rarefy_statistics::Monitor;

/// A run with each face's `flux` at each step, times a little noise. With DIG its cycles fail where `fails` says.
fn run(case: &Case, flux: impl Fn(&Face, u64) -> Flux, fails: impl Fn(u64) -> bool) -> Summary {
    let (model, mut stream) = (&case.model, Stream::seed_from_u64(1));
    let (mut monitor, mut step) = (Monitor::new(model), 0);
    while !monitor.plan(model).is_finished(step) {
        step += 100;
        let faces = &model.mesh.faces[..model.mesh.boundary_face_count()];
        let fluxes: Vec<Flux> = faces.iter().map(|face| flux(face, step) * stream.random_range(0.95..1.05)).collect();
        monitor.add_window(model, step, &vec![State::AT_REST; monitor.watched_cells().len()], &fluxes);
        if model.dig().is_some() {
            monitor.end_cycle(model, |_| None);
        }
        if fails(step) {
            monitor.fail_cycle(model);
        }
        monitor.review(model);
    }
    let mut solution = solution(case, |_| State::AT_REST, |face| flux(face, step));
    solution.sampling = monitor.sampling(model, Vec::new());
    summarise(case, &solution)
}

fn not_steady(summary: &Summary) -> String {
    let coded = summary.warnings.iter().zip(&summary.warning_codes);
    coded.filter(|&(_, &code)| code == WarningCode::NotSteady).map(|(text, _)| text.as_str()).collect()
}

/// A unit flow of mass or energy enters at xmin, and `outflow` leaves at xmax.
fn through_flow(unit: Flux, outflow: f64, settings: &[&str]) -> Summary {
    let open = ["boundary.xmin.type=freestream", "boundary.xmax.type=vacuum", "freestream.mach=0", "method.name=dsmc"];
    let flux = |face: &Face, _| unit * (face.normal.x * if face.normal.x > 0.0 { outflow } else { 1.0 });
    run(&case(CAVITY, &[&open[..], settings].concat()), flux, |_| false)
}

#[test]
fn a_constant_imbalance_holds_up_the_transient_and_is_warned_of() {
    let units =
        [("mass", Flux::new(1.0, Vector::zeros(), 0.0, 0.0)), ("energy", Flux::new(0.0, Vector::zeros(), 0.6, 0.4))];
    for (name, unit) in units {
        let balanced = through_flow(unit, 1.0, &["time.max_transient_steps=20000"]);
        assert!(balanced.transient_steps < 5000 && not_steady(&balanced).is_empty(), "{balanced:?}");
        let automatic = through_flow(unit, 0.95, &["time.max_transient_steps=20000"]);
        assert!(not_steady(&automatic).contains("never became steady in 20000 steps"), "{automatic:?}");
        let fixed = not_steady(&through_flow(unit, 0.95, &["time.transient_steps=1000"]));
        assert!(fixed.starts_with(&format!("the {name} does not balance")) && fixed.contains("gained"), "{fixed}");
    }
}

#[test]
fn the_work_of_a_sliding_wall_counts_in_the_balance() {
    // The lid does the work 1.5, and the floor takes it as heat.
    let flux = |face: &Face, _| match face.normal.y {
        0.5.. => Flux::new(0.0, -Vector::x(), -1.5, 0.0),
        ..-0.5 => Flux::new(0.0, Vector::x(), 1.5, 0.0),
        _ => Flux::default(),
    };
    assert_eq!(not_steady(&run(&case(CAVITY, &["method.name=dsmc"]), flux, |_| false)), "");
}

#[test]
fn sampling_does_not_start_while_cycles_fail() {
    let case = case(CAVITY, &["time.sampling_steps=100"]);
    let transient = |fails: &dyn Fn(u64) -> bool| run(&case, |face, _| no_flux(face), fails).transient_steps;
    let usual = transient(&|_| false);
    assert_eq!(transient(&|step| step == 300), usual, "an early failure is forgotten");
    assert!(transient(&|step| step == usual - 100) > usual + 400, "a failure while the flow settles");
    assert!(transient(&|step| step < 9000 && step % 300 == 0) > 9200);
}

/// A unit square with a leak and a pump of 10⁻⁴ at the foot of two opposite walls.
fn chamber(settings: &[&str]) -> Case {
    let square = BoxSpec { cells: [4, 12, 1], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    let lower = |y: f64| if (y + 0.5 - 1.0 / 12.0).abs() < 1e-9 { 1e-4 - 0.5 } else { y };
    let square = square.with_nodes_moved(|node| Vector::new(node.x, lower(node.y), node.z)).unwrap();
    let mut builder = MeshBuilder::new(square.nodes.clone());
    for faces in square.cell_faces.iter() {
        builder.add_polyhedron(faces.iter().map(|&face| &square.face_nodes[face as usize])).unwrap();
    }
    for (number, face) in square.faces.iter().enumerate().take(square.boundary_face_count()) {
        let name = match face.normal {
            normal if normal.z.abs() > 0.5 => "sides",
            _ if face.area > 1e-3 => "wall",
            normal => ["leak", "pump"][usize::from(normal.x > 0.0)],
        };
        builder.add_boundary_face(name, &square.face_nodes[number]);
    }
    let text = "reference.knudsen = inf
        freestream.density = 1
        particles.per_cell = 100
        boundary = { leak.type = 'freestream', pump.type = 'vacuum', sides.type = 'specular', wall.type = 'wall' }";
    Case::with_mesh(text, builder.build().unwrap(), &strings(settings)).unwrap()
}

#[test]
fn a_chamber_relaxes_in_four_volumes_over_its_openings_and_the_mean_speed() {
    let model = chamber(&[]).model;
    let time = model.chambers.unwrap().slowest(false) * model.time.step;
    let effusion = 4.0 / (2e-4 * (8.0 / std::f64::consts::PI).sqrt());
    assert!((0.98..1.02).contains(&(time / effusion)), "{}", time / effusion);
    assert!(case(CAVITY, &[]).model.chambers.is_none() && case(SPHERE, &[]).model.chambers.is_none());
}

#[test]
fn a_chamber_that_cannot_have_settled_is_warned_of_however_quiet() {
    let warning = |settings: &[&str]| not_steady(&run(&chamber(settings), |face, _| no_flux(face), |_| false));
    assert!(warning(&[]).contains("`particles.weighting = \"cell\"`"));
    assert!(warning(&["particles.weighting=cell", "time.transient_steps=2000"]).contains("\"auto\""));
    assert!(warning(&["particles.weighting=cell", "boundary.leak.type=vacuum"]).contains("is a vacuum"));
    assert_eq!(warning(&["particles.weighting=cell"]), "");
}
