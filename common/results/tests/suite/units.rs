//! SI cases and results.

use crate::{solutions::*, support::*};
use approx::assert_relative_eq;
use rarefy_case::Case;
use rarefy_mesh::{BoxSpec, Vector};

use rarefy_results::{Interpolator, summarise, surface_loads};
use std::f64::consts::{PI, SQRT_2};

const BOLTZMANN: f64 = 1.380649e-23;
const NITROGEN_MASS: f64 = 4.65e-26;

#[test]
fn hard_spheres_have_their_textbook_mean_free_path() {
    let case = case(CAVITY, &["gas.omega=0.5", "reference.number_density=1e20", "reference.length=0.5"]);
    // Chapman's μ = 5√(mkT/π)/(16d²) makes the viscous mean free path 5π/16 of the kinetic one.
    let kinetic = 1.0 / (SQRT_2 * PI * 4.17e-10f64.powi(2) * 1e20);
    assert_relative_eq!(case.model.gas.knudsen, 5.0 * PI / 16.0 * kinetic / 0.5, max_relative = 1e-12);
}

#[test]
fn the_presets_have_the_measured_viscosity() {
    for (name, mass, viscosity) in
        [("gas.name=nitrogen", NITROGEN_MASS, 1.66e-5), ("gas.name=argon", 6.63e-26, 2.11e-5)]
    {
        let knudsen = |temperature: &str| case(CAVITY, &[name, "reference.pressure=2", temperature]).model.gas;
        let (cold, hot) = (knudsen("reference.temperature=273.15"), knudsen("reference.temperature=546.3"));
        let expected = viscosity / 2.0 * (PI * BOLTZMANN * 273.15 / (2.0 * mass)).sqrt();
        assert_relative_eq!(cold.knudsen, expected, max_relative = 0.01);
        assert_relative_eq!(hot.knudsen / cold.knudsen, 2.0f64.powf(cold.omega + 0.5), max_relative = 1e-12);
    }
}

const REFERENCE: &str = "reference={number_density=1e20, temperature=200, length=0.05}";
const DENSITY: f64 = 1e20 * NITROGEN_MASS;

fn speed() -> f64 {
    (BOLTZMANN * 200.0 / NITROGEN_MASS).sqrt()
}

/// The same cavity in dimensionless and in SI units.
fn twins() -> [Case; 2] {
    let build = |system: &str, length: f64, speed: f64, temperature: f64, density: f64| {
        let overrides = [
            format!("units={system}"),
            REFERENCE.to_owned(),
            format!("reference.area={:e}", 0.3 * length * length),
            format!("mesh.wall_spacing={:e}", 0.1 * length),
            format!("time.step={:e}", 0.01 * length / speed),
            format!("boundary.ymax.velocity=[{:e}, 0, 0]", 1.5 * speed),
            format!("boundary.ymax.temperature={:e}", 2.0 * temperature),
            format!("freestream={{velocity=[{:e}, {speed:e}, 0], density={:e}}}", 2.0 * speed, 3.0 * density),
            format!("initial.t_rot={:e}", 0.5 * temperature),
        ];
        case(CAVITY, &overrides.each_ref().map(String::as_str))
    };
    [build("dimensionless", 1.0, 1.0, 1.0, 1.0), build("SI", 0.05, speed(), 200.0, DENSITY)]
}

#[test]
fn an_si_case_gives_the_same_model() {
    let [plain, si] = twins().map(|case| {
        let lid = condition(&case, "ymax").parts().wall_state(&Vector::y());
        let (model, start) = (&case.model, case.model.initial);
        let scales = [model.gas.knudsen, model.time.step, model.particle_mass, model.mesh.cells[0].volume];
        [&scales[..], &[lid.velocity.x, lid.temperature, start.density, start.velocity.x, start.t_tra, start.t_rot]]
            .concat()
    });
    assert_relative_eq!(plain[..], si[..], max_relative = 1e-10);
}

#[test]
fn the_results_of_an_si_case_are_in_si() {
    let [plain, si] = twins();
    let solution = solution(&plain, linear, leaking);
    let (pressure, area) = (1e20 * BOLTZMANN * 200.0, 0.05 * 0.05);
    let check = |si: f64, plain: f64, unit: f64| assert_relative_eq!(si / unit, plain, max_relative = 1e-10);

    let (a, b) = (summarise(&si, &solution), summarise(&plain, &solution));
    check(a.time_step, b.time_step, 0.05 / speed());
    check(a.drag_coefficient.unwrap(), b.drag_coefficient.unwrap(), 1.0);
    check(a.heat_coefficient.unwrap(), b.heat_coefficient.unwrap(), 1.0);
    let (a, b) = (a.boundaries["ymax"], b.boundaries["ymax"]);
    check(a.area, b.area, area);
    check(a.force[1], b.force[1], pressure * area);
    check(a.heat, b.heat, pressure * speed() * area);
    check(a.mass_flow, b.mass_flow, DENSITY * speed() * area);

    let (a, b) = (&surface_loads(&si, &solution)[0], &surface_loads(&plain, &solution)[0]);
    check(a.centre.x, b.centre.x, 0.05);
    check(a.pressure, b.pressure, pressure);
    check(a.heat_rot, b.heat_rot, pressure * speed());

    let point = Vector::new(0.1, 0.2, 0.3);
    let (a, b) = (Interpolator::new(&si, &solution).at(&(0.05 * point)).unwrap(), linear(&point));
    check(a.density, b.density, DENSITY);
    check(a.velocity.z, b.velocity.z, speed());
    check(a.t_rot, b.t_rot, 200.0);
}

#[test]
fn a_given_mesh_is_in_the_units_of_the_case() {
    let mesh = BoxSpec { cells: [1, 1, 1], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    let case = Case::with_mesh(WALLED, mesh, &strings(&["units=si", "reference.length=0.5"])).unwrap();
    assert_relative_eq!(case.model.mesh.volume(), 8.0, max_relative = 1e-12);
}
