//! Surface loads and the summary.

use crate::{solutions::*, support::*};
use approx::assert_relative_eq;
use rarefy_mesh::Vector;
use rarefy_model::{Cycle, CycleOutcome, Flux};
use rarefy_results::{summarise, surface_loads};
use std::f64::consts::PI;

#[test]
fn wall_loads_are_in_the_frame_of_the_wall() {
    let case = case(CAVITY, &["boundary.xmin.type=vacuum"]);
    let solution = solution(&case, linear, leaking);
    let rows = surface_loads(&case, &solution);
    assert_eq!(rows.len(), 5 * 16);
    let lid = rows.iter().find(|row| row.boundary == "ymax").unwrap();
    let heat = 3.0 - 0.5 * 1.5 + 0.1 * 1.5 * 1.5 / 2.0;
    assert_relative_eq!([lid.area, lid.pressure, lid.heat_tra, lid.heat_rot][..], [0.0625, 2.0, heat, 0.25][..]);
    assert_relative_eq!(lid.shear, Vector::new(0.5, 0.0, 0.0));

    let summary = summarise(&case, &solution);
    let (lid, open) = (summary.boundaries["ymax"], summary.boundaries["xmin"]);
    assert_relative_eq!(lid.force[..], [0.5, 2.0, 0.0][..], epsilon = 1e-12);
    assert_relative_eq!([lid.area, lid.heat][..], [1.0, heat + 0.25][..], epsilon = 1e-12);
    assert_relative_eq!([open.force[0], open.heat, open.mass_flow][..], [-2.0, 3.25, 0.1][..], epsilon = 1e-12);
    assert_eq!(summary.drag_coefficient, None);
}

#[test]
fn the_drag_is_split_into_pressure_and_friction() {
    let case = case(SPHERE, &["mesh.cells=[2, 60, 60]", "freestream.velocity=[2, 0, 0]"]);
    let summary = summarise(&case, &solution(&case, linear, |_| Flux::new(0.0, Vector::x(), 0.0, 0.0)));
    // On a sphere the mean of n_x² is a third, and the area four times the frontal one.
    let parts = [summary.pressure_drag_coefficient, summary.friction_drag_coefficient].map(Option::unwrap);
    assert_relative_eq!(parts[..], [2.0 / 3.0, 4.0 / 3.0][..], max_relative = 2e-3);
}

#[test]
fn coefficients_sum_over_the_walls_alone() {
    let summary = |stream: &str| {
        let case = case(SPHERE, &[stream, "freestream.density=2"]);
        let flux = Flux::new(0.0, Vector::new(1.0, 2.0, 7.0), 3.0, 1.0);
        summarise(&case, &solution(&case, linear, |_| flux))
    };
    let oblique = summary("freestream.velocity=[3, 4, 0]");
    let scale = oblique.boundaries["body"].area / (25.0 * PI / 4.0);
    assert_relative_eq!(oblique.drag_coefficient.unwrap(), (0.6 + 2.0 * 0.8) * scale, max_relative = 1e-12);
    assert_relative_eq!(oblique.lift_coefficient.unwrap(), (2.0 * 0.6 - 0.8) * scale, max_relative = 1e-12);
    assert_relative_eq!(oblique.heat_coefficient.unwrap(), 4.0 / 5.0 * scale, max_relative = 1e-12);
    assert_eq!(summary("freestream.velocity=[0, 0, 1]").lift_coefficient, Some(0.0));
    assert_eq!(summary("freestream.mach=0").drag_coefficient, None);
}

#[test]
fn failed_cycles_and_lost_particles_are_counted_and_warned_of() {
    use CycleOutcome::{Applied, Failed, Idle};
    let case = case(CAVITY, &[]);
    let mut solution = solution(&case, linear, no_flux);
    assert_eq!(summarise(&case, &solution).warnings, [""; 0]);
    let cycles = [(0, Failed, 1000), (1, Idle, 0), (2, Applied, 10), (3, Failed, 40), (4, Applied, 10)];
    let cycle = |(step, outcome, iterations)| Cycle::new(step, outcome, iterations, 0.5, 0.25);
    (solution.cycles, solution.lost_particles) = (cycles.map(cycle).to_vec(), 3);
    let summary = summarise(&case, &solution);
    let dig = summary.dig.unwrap();
    assert_eq!((dig.start_applied, dig.cycles_applied, dig.cycles_idle, dig.cycles_failed), (false, 2, 1, 1));
    assert_eq!((dig.mean_iterations, dig.last_residual, dig.last_rejected_share), (20.0, 0.5, 0.25));
    assert!(summary.warnings[0].contains("failed") && summary.warnings[1].starts_with("3 particles were lost"));
    (solution.sampling.steps, solution.sampling.transient_steps) = (4, 4);
    assert!(!solution.warnings()[0].contains("failed"), "a failure early in the transient does no harm");
}
