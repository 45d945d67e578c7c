//! The vacuum results of short runs, against what is known without collisions.

use crate::warnings::{case, run};
use approx::assert_relative_eq;
use rarefy_results::surface_loads;
use rarefy_verify::Solver;
use std::f64::consts::TAU;

/// A plane slit that is as long as it is wide, in a gas with c̄/4 = 1/√(2π).
const SLIT: &str = "
    gas.name = 'argon'
    reference.knudsen = inf
    mesh = { generator = 'box', cells = [4, 4, 1], periodic = ['z'] }
    particles.per_cell = 300
    time = { transient_steps = 300, sampling_steps = 2000 }
    boundary = { xmin.type = 'inflow', xmax.type = 'vacuum', '*'.type = 'wall' }
    section = [
        { name = 'middle', point = [0, 0, 0], normal = [-1, 0, 0] },
        { name = 'core', point = [0, 0, 0], normal = [1, 0, 0], radius = 0.25 },
    ]
";
/// From Clausing's integral equation for a slit.
const TRANSMISSION: f64 = 0.6844;

#[test]
fn a_slit_has_one_conductance_and_transmission_whatever_lies_behind_it() {
    for outlet in ["{type='vacuum'}", "{type='inflow', pressure=0.3}"] {
        let summary = run(SLIT, &[&format!("boundary.xmax={outlet}")]);
        let [pair] = &summary.conductances[..] else { panic!("{:?}", summary.conductances) };
        assert_eq!([&pair.from, &pair.to], ["xmin", "xmax"]);
        assert_relative_eq!(pair.transmission.unwrap(), TRANSMISSION, max_relative = 0.015);
        assert_relative_eq!(pair.conductance.unwrap(), TRANSMISSION / TAU.sqrt(), max_relative = 0.015);
        assert!((2e-4..5e-3).contains(&pair.transmission_err.unwrap()), "{pair:?}");
        let balance = summary.mass_balance.unwrap();
        assert!(balance.difference.abs() < 0.01 * balance.inflow && balance.difference_err > 0.0, "{balance:?}");
    }
}

#[test]
fn results_that_are_not_defined_are_left_out() {
    let pairs = |change: &[&str]| run(SLIT, &[&["particles.per_cell=30"], change].concat()).conductances;
    assert_eq!(pairs(&["boundary.xmax={type='inflow'}"]), []);
    assert_eq!(pairs(&["boundary.ymin={type='wall', velocity=[1, 0, 0]}"]), []);
    assert_eq!(pairs(&["boundary.ymin={type='wall', outgassing=0.1}"]), []);
    let drifting =
        &pairs(&["boundary.xmin={type='pressure', pressure=1}", "boundary.xmax={type='pressure', pressure=0.7}"])[0];
    assert!(drifting.conductance.is_some() && drifting.transmission.is_none());
}

#[test]
fn a_section_takes_the_boundaries_flow_if_it_cuts_the_gas_in_two() {
    let summary = run(SLIT, &[]);
    let (middle, core, flow) = (summary.sections["middle"], summary.sections["core"], TRANSMISSION / TAU.sqrt());
    assert_eq!([middle.method, core.method], ["boundaries", "cells"]);
    assert_relative_eq!(middle.mass_flow, -flow, max_relative = 0.015);
    assert_relative_eq!(middle.area, 1.0, epsilon = 1e-12);
    // The core has half the area, and is faster than the gas at the walls.
    assert!((0.5..0.56).contains(&(core.mass_flow / flow)) && core.mass_flow_err > 0.0, "{core:?}");
    assert!((0.4..0.5).contains(&middle.mean_pressure) && middle.mean_pressure_err > 0.0, "{middle:?}");
}

#[test]
fn a_pump_behind_a_source_takes_its_throughput() {
    let summary =
        run(SLIT, &["boundary.xmin={type='mass_flow', rate=0.1}", "boundary.xmax={type='wall', sticking=0.5}"]);
    let pump = summary.pumps["xmax"];
    assert_relative_eq!(summary.boundaries["xmax"].throughput, 0.1, max_relative = 0.01);
    assert_relative_eq!(pump.speed, 0.5 / TAU.sqrt(), max_relative = 1e-9);
    assert_relative_eq!(pump.effective_speed, 0.1 / summary.mean_pressure, max_relative = 0.05);
}

#[test]
fn a_radiating_wall_reports_the_temperature_that_it_took() {
    let text = "
        units = 'si'
        reference = { pressure = 1, temperature = 300, length = 1e-3 }
        mesh = { generator = 'box', cells = [1, 2, 1], periodic = ['x', 'z'] }
        boundary = { ymin = { type = 'wall', temperature = 900 }, ymax = { type = 'wall', emissivity = 0.8 } }
        particles.per_cell = 1000
        time = { transient_steps = 500, sampling_steps = 1000 }
    ";
    let case = case(text, &[]);
    let rows = surface_loads(&case, &Solver::Fast.solve(&case.model));
    assert_relative_eq!(rows[0].temperature, 900.0, max_relative = 1e-9);
    assert_relative_eq!(
        0.8 * 5.670374e-8 * rows[1].temperature.powi(4),
        rows[1].heat_tra + rows[1].heat_rot,
        max_relative = 0.02
    );
}
