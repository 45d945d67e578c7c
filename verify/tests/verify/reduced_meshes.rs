//! Flows on files that stand for a larger domain: plane layers, meridians and wedges.

#[path = "../../../common/case/tests/suite/mesh_files.rs"]
mod mesh_files;

use mesh_files::{EMPTY, case_with, foam, layer, rectangle, ring_wedge, solid_wedge};
use rarefy_case::Case;
use rarefy_results::{Summary, summarise, surface_loads};
use rarefy_verify::Solver;
use std::f64::consts::PI;

fn run(solver: Solver, mut case: Case) -> Summary {
    case.model.seed = crate::seed();
    let solution = solver.solve(&case.model);
    assert_eq!(solution.lost_particles, 0);
    summarise(&case, &solution)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found} for {expected}");
}

/// The front of a diffuse disc in a fast collisionless stream has C_D = 2 + 1/s² + √π/s. The noise is 0.2%.
#[test]
fn a_disc_has_its_whole_drag_on_a_meridian_and_on_any_wedge() {
    let text = "
        mesh.axisymmetric = true
        gas.name = 'argon'
        reference.knudsen = inf
        freestream.mach = 5
        boundary = { xmin.type = 'freestream', ymax.type = 'freestream', xmax.type = 'wall' }
        time = { transient_steps = 300, sampling_steps = 1000 }
        particles.per_cell = 200";
    let ratio = 5.0 * (5.0f64 / 6.0).sqrt();
    let wedge = |degrees| case_with(foam(&solid_wedge([3, 4], degrees), &[("sides", "wedge")]), text, &[]);
    for case in [case_with(rectangle([3, 4], [0.0; 2], [1.0, 0.5]), text, &[]), wedge(0.5), wedge(30.0)] {
        let drag = run(Solver::Fast, case.unwrap()).drag_coefficient.unwrap();
        assert_near(drag, 2.0 + ratio.powi(-2) + PI.sqrt() / ratio, 0.015);
    }
}

/// The noise of the lid's force is about 1.5%, and that of the pressure on the mirrors 0.5%.
#[test]
fn a_cavity_is_the_same_in_a_layer_of_any_thickness() {
    let text = "
        gas.name = 'argon'
        reference.knudsen = 0.05
        boundary = { ymax = { type = 'wall', velocity = [1, 0, 0] }, '*'.type = 'wall' }
        time = { transient_steps = 400, sampling_steps = 600 }
        particles.per_cell = 30";
    let plane = run(Solver::Fast, case_with(rectangle([8, 8], [0.0; 2], [1.0; 2]), text, &[]).unwrap());
    for (solver, thickness) in [(Solver::Fast, 0.1), (Solver::Fast, 1e-7), (Solver::Reference, 1e-7)] {
        let found = run(solver, case_with(foam(&layer([8, 8], thickness), &EMPTY), text, &[]).unwrap());
        assert_near(found.boundaries["ymax"].force[0] / thickness, plane.boundaries["ymax"].force[0], 0.1);
        assert_near(found.boundaries["ymax"].area, thickness, 1e-9);
        assert_near(found.boundaries["zmax"].force[2], -plane.boundaries["ymin"].force[1], 0.06);
        assert!(found.dig.unwrap().last_rejected_share < 0.01);
    }
}

/// Argon between cylinders of 1 and 2 cm, with the inner one at 100 m/s. The whole ring has 0.455 Pa on the rotor, and
/// the torques balance if the stator has a quarter of that. The noise is about 1% and 2%.
#[test]
fn a_rotor_turns_the_gas_on_a_meridian_and_on_a_wedge() {
    let text = "
        units = 'si'
        gas.name = 'argon'
        mesh.axisymmetric = true
        mesh.scale = 0.01
        reference = { knudsen = 0.1, temperature = 300, length = 0.01 }
        boundary = { ymin = { type = 'wall', velocity = [0, 0, 100] }, ymax.type = 'wall', xmin.type = 'specular', xmax.type = 'specular' }
        time = { transient_steps = 2000, sampling_steps = 5000 }
        particles.per_cell = 500";
    let wedge = foam(&ring_wedge([1, 12], [0.0, 2.0]), &[("zmin", "wedge"), ("zmax", "wedge")]);
    for case in [case_with(rectangle([1, 12], [0.0, 1.0], [0.2, 2.0]), text, &[]), case_with(wedge, text, &[])] {
        let mut case = case.unwrap();
        case.model.seed = crate::seed();
        let loads = surface_loads(&case, &Solver::Fast.solve(&case.model));
        assert_near(loads[0].shear.z, -0.455, 0.05);
        assert_near(loads[1].shear.z, 0.114, 0.1);
    }
}
