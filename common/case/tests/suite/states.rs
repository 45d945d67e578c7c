//! `[freestream]`, `[initial]` and `[forces]`.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_mesh::Vector;

const IN_TIME: &str = "time={mode='unsteady', end=1e-3}";

#[test]
fn angles_turn_the_free_stream() {
    let velocity = |overrides: &[&str]| {
        let case = case(&format!("{VESSEL}freestream = {{ speed = 800, direction = [0, 0, 5] }}"), overrides);
        case.model.freestream.unwrap().velocity * case.units.speed
    };
    let root = 3f64.sqrt();
    assert_relative_eq!(velocity(&[]), Vector::new(0.0, 0.0, 800.0), epsilon = 1e-9);
    assert_relative_eq!(
        velocity(&["freestream.angle_of_attack=30"]),
        Vector::new(root, 1.0, 0.0) * 400.0,
        epsilon = 1e-9
    );
    let both = velocity(&["freestream.angle_of_attack=30", "freestream.sideslip=-60"]);
    assert_relative_eq!(both, Vector::new(root, 1.0, -2.0 * root) * 200.0, epsilon = 1e-9);
}

#[test]
fn a_state_takes_any_measure_of_its_gas() {
    let density = 6.0 / (NITROGEN_R * 450.0);
    for (key, amount) in [("pressure", 6.0), ("density", density), ("number_density", density / 4.65e-26)] {
        for table in ["freestream", "initial"] {
            let case = case(VESSEL, &[&format!("{table}={{{key}={amount:e}, temperature=450}}")]);
            let gas = case.units.state(&case.model.initial.values());
            assert_relative_eq!(gas.density, density, max_relative = 1e-12);
            assert_eq!((gas.t_tra, gas.t_rot), (450.0, 450.0));
        }
    }
}

#[test]
fn a_start_that_varies_has_its_mean_as_the_initial_state() {
    let model = case(CAVITY, &["initial={density='if(x < 0, 3, 1)', temperature='if(x < 0, 1, 5)', t_rot=4}"]).model;
    for (cell, geometry) in model.mesh.cells.iter().enumerate() {
        let (gas, expected) = (model.initial_state(cell), if geometry.centre.x < 0.0 { [3, 1, 4] } else { [1, 5, 4] });
        assert_eq!([gas.density, gas.t_tra, gas.t_rot], expected.map(f64::from));
    }
    let means = [model.initial.density, model.initial.t_tra, model.initial_particles()];
    assert_relative_eq!(means.as_slice(), [2.0, 2.0, 6400.0].as_slice(), max_relative = 1e-12);
}

#[test]
fn a_start_from_a_vacuum_counts_its_particles_in_the_gas_to_come() {
    let opened = ["initial.density=0", "boundary.xmin={type='inflow', pressure=6}", "particles.per_cell=100"];
    for overrides in [opened.to_vec(), [&opened[..], &[IN_TIME]].concat()] {
        let case = case(VESSEL, &overrides);
        assert_eq!((case.model.initial_state(0).density, setting(&case, "Initial state").as_str()), (0.0, "a vacuum"));
        assert_relative_eq!(case.model.particle_mass * 6400.0, 3.0, max_relative = 1e-6);
    }
}

#[test]
fn a_body_force_is_an_acceleration() {
    let case = case(VESSEL, &["forces.acceleration=[0, -9.81, 0]"]);
    assert_relative_eq!(
        case.model.acceleration,
        -Vector::y() * 9.81 * 0.1 / (NITROGEN_R * 300.0),
        max_relative = 1e-12
    );
    assert_eq!(setting(&case, "Body force"), "acceleration [0, -9.81, 0] m/s²");
}

#[test]
fn a_bad_state_or_force_is_refused() {
    let faults = [
        ("freestream = { mach = 2, speed = 700 }", "freestream.speed", "conflicts with `mach`"),
        ("freestream = { speed = -1 }", "freestream.speed", "from 0"),
        ("freestream = { velocity = [1, 0, 0], sideslip = 5 }", "freestream.sideslip", "without `mach` or `speed`"),
        ("freestream = { speed = 1, direction = [1, 0, 0], sideslip = 5 }", "freestream.sideslip", "a `direction`"),
        ("freestream = { speed = 1, angle_of_attack = 400 }", "freestream.angle_of_attack", "to 360"),
        ("freestream = { density = 1e-5, pressure = 1 }", "freestream.pressure", "conflicts with `density`"),
        ("freestream.temperature = '300 + x'", "freestream.temperature", "a finite number"),
        ("initial.density = 0", "initial", "no gas enters"),
        ("initial.pressure = -1", "initial.pressure", "positive"),
        ("initial.pressure = '1 + t'", "initial.pressure", "the state at t = 0"),
        ("initial.temperature = '300 * ln(x)'", "initial.temperature", "has no finite value at"),
        ("forces.acceleration = 9.81", "forces.acceleration", "three numbers"),
        ("forces.acceleration = [1e30, 0, 0]", "forces.acceleration.0", "from"),
        ("gravity = [0, -9.81, 0]", "gravity", "`acceleration` in [forces]"),
    ];
    assert_refused(VESSEL, &faults);
}

#[test]
fn a_sector_refuses_what_is_not_axisymmetric() {
    for (argument, key) in [
        ("freestream.angle_of_attack=5", "freestream.angle_of_attack"),
        ("forces.acceleration=[0, 1, 0]", "forces.acceleration"),
        ("boundary.body.angular_velocity=[1, 0, 0]", "boundary.body.angular_velocity"),
    ] {
        let error = try_case(SPHERE, &["mesh.cells=[4, 6, 1]", "mesh.sector_degrees=5", argument]).unwrap_err();
        assert!(error.key == key && error.message.contains("must be along x"), "{error}");
    }
}
