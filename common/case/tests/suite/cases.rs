//! What a valid case file means.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_case::Case;
use rarefy_mesh::{Across, Boundary, BoxSpec, Vector};
use rarefy_model::{BoundaryCondition, Dig, Gas, Method, State};
use std::f64::consts::{PI, SQRT_2};

#[test]
fn defaults_are_those_of_the_paper() {
    let case = case(CAVITY, &[]);
    let model = &case.model;
    let nitrogen = Gas::new(0.1, 0.74, 1.0, 2.0, 2.59);
    assert_eq!((model.seed, model.gas.clone(), model.method), (1, nitrogen, Method::Dig(Dig::default())));
    assert_eq!(model.initial, State::new(1.0, Vector::zeros(), 1.0, 1.0));
    let time = model.time;
    assert_eq!((time.automatic_transient, time.sampling_steps, time.target_error), (true, 10_000, None));
    assert_relative_eq!(time.step, 0.2 * 0.25 / SQRT_2, max_relative = 1e-12);
    assert_relative_eq!(model.particle_mass, 1.0 / 6400.0, max_relative = 1e-12);
    assert_eq!(case.reference_area, PI / 4.0);
    assert_eq!(case.warnings, [""; 0]);
}

#[test]
fn a_named_boundary_wins_over_the_wildcard() {
    let case = case(CAVITY, &[]);
    let wall = |speed: f64| BoundaryCondition::maxwell_wall(1.0, speed * Vector::x(), 1.0);
    assert_eq!([condition(&case, "xmin"), condition(&case, "ymax")], [wall(0.0), wall(1.5)]);
}

#[test]
fn the_free_stream_feeds_the_boundary_and_the_start() {
    let case = case(SPHERE, &["freestream.direction=[3, 4, 0]", "freestream.temperature=2", "freestream.density=3"]);
    let stream = case.model.freestream.unwrap();
    assert_relative_eq!(stream.velocity, Vector::new(3.0, 4.0, 0.0) * (1.4f64 * 2.0).sqrt(), max_relative = 1e-12);
    assert_eq!((stream.density, stream.t_tra, stream.t_rot), (3.0, 2.0, 2.0));
    assert_eq!((condition(&case, "farfield"), case.model.initial), (BoundaryCondition::freestream(stream), stream));
    assert_relative_eq!(case.model.particle_mass * 100.0 * 192.0, 3.0 * case.model.mesh.volume(), max_relative = 1e-12);
}

#[test]
fn a_monatomic_gas_has_one_temperature() {
    let model = case(SPHERE, &["gas.name=argon", "initial.t_tra=2"]).model;
    assert_eq!((model.gas.omega, model.gas.alpha, model.gas.rotational_dof), (0.81, 1.4, 0.0));
    assert_eq!((model.initial.t_tra, model.initial.t_rot), (2.0, 2.0));
    assert_relative_eq!(model.initial.velocity.x, 5.0 * (5.0f64 / 3.0).sqrt(), max_relative = 1e-12);
}

#[test]
fn keys_define_a_new_gas() {
    let gas = case(CAVITY, &["gas={name='helium', mass=6.65e-27, diameter=2.33e-10, omega=0.66}"]).model.gas;
    assert_eq!((gas.omega, gas.alpha, gas.rotational_dof), (0.66, 1.0, 0.0));
}

#[test]
fn collisions_switch_off_in_two_ways() {
    for switch in ["reference.knudsen=inf", "method.collisions=false"] {
        let model = case(CAVITY, &[switch]).model;
        assert_eq!((model.gas.knudsen, model.method), (f64::INFINITY, Method::Dsmc));
    }
}

#[test]
fn dig_settings_are_read_and_accepted_by_dsmc() {
    let settings = "method={interval=5, average_steps=6, max_iterations=7, tolerance=0.5, max_cell_knudsen=0.3, \
                    min_samples=8, reconstruction_passes=0}";
    let mut expected = Dig::default();
    (expected.interval, expected.average_steps, expected.max_iterations, expected.tolerance) = (5, 6, 7, 0.5);
    (expected.max_cell_knudsen, expected.min_samples, expected.reconstruction_passes) = (0.3, 8.0, 0);
    assert_eq!(case(CAVITY, &[settings]).model.method, Method::Dig(expected));
    assert_eq!(case(CAVITY, &[settings, "method.name=dsmc"]).model.method, Method::Dsmc);
}

#[test]
fn a_flow_from_one_pressure_to_another_is_corrected_more_often() {
    let open = ["boundary.xmin.type=freestream", "boundary.xmax.type=vacuum", "freestream.mach=0"];
    let interval = |more: &[&str]| case(CAVITY, &[&open, more].concat()).model.dig().unwrap().interval;
    assert_eq!(interval(&[]), 20);
    for other in ["method.interval=100", "freestream.mach=3", "boundary.xmax.type=freestream"] {
        assert_eq!(interval(&[other]), 100, "{other}");
    }
}

#[test]
fn thickness_between_symmetry_faces_does_not_limit_the_step() {
    let thickness = |text: &str| {
        let cube = BoxSpec { cells: [2, 4, 1], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
        let layer = cube.with_nodes_moved(|x| Vector::new(x.x, x.y, 0.01 * x.z)).unwrap();
        Case::with_mesh(&format!("{WALLED}\n{text}"), layer, &[]).unwrap().model.time.step * SQRT_2 / 0.2
    };
    let (low, high) = ("boundary.zmin.type = 'specular'\n", "boundary.zmax.type = 'specular'\n");
    assert_relative_eq!(thickness(low), 0.01, max_relative = 1e-12);
    assert_relative_eq!(thickness(&format!("{low}{high}")), 0.25, max_relative = 1e-12);
}

#[test]
fn a_single_periodic_cell_still_has_a_step() {
    let case = case(WALLED, &["mesh={generator='box', cells=[1, 1, 1], periodic=['x', 'y', 'z']}"]);
    assert_relative_eq!(case.model.time.step, 0.2 / SQRT_2, max_relative = 1e-12);
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let plain = format!("{CAVITY}# Å\n[time]\nsampling_steps = 500\ncfl = 1.0\n");
    let typed = plain.replace("\"wall\"", "\"Wall\"").replace("box", "BOX").replace("500", "5e2").replace("1.0", "1");
    let marked = format!("\u{feff}{}", typed.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let folder = tempfile::tempdir().unwrap();
    let load = |bytes: &[u8]| {
        let path = folder.path().join("saved.toml");
        std::fs::write(&path, bytes).unwrap();
        Case::load(&path, &[]).map(|case| format!("{case:?}"))
    };
    let expected = load(plain.as_bytes()).unwrap();
    let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
    for bytes in [marked.as_bytes().to_vec(), utf16(&marked, little), utf16(&marked, big), utf16(&typed, little)] {
        assert!(load(&bytes).unwrap() == expected);
    }
    let error = load(b"seed = 1\n# \xc5\n").unwrap_err();
    assert!(error.place.ends_with("saved.toml:2") && error.message.contains("save the file as UTF-8"), "{error}");
}

#[test]
fn a_2d_mesh_file_is_found_scaled_and_given_specular_sides() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("square.msh"), SQUARE).unwrap();
    let path = folder.path().join("plane.toml");
    std::fs::write(&path, format!("{WALLED}\nmesh = {{ file = 'square.msh', scale = 3 }}")).unwrap();
    let load = |overrides: &[&str]| Case::load(&path, &strings(overrides));
    let width = |case: &Case| case.model.mesh.nodes.iter().map(|node| node.x).fold(0.0, f64::max);

    let case = load(&[]).unwrap();
    assert_eq!((case.name.as_str(), width(&case)), ("plane", 3.0));
    assert_eq!((condition(&case, "sides").name(), condition(&case, "floor").name()), ("specular", "wall"));
    assert_eq!(condition(&load(&["boundary.sides.type=wall"]).unwrap(), "sides").name(), "wall");
    assert_eq!(width(&load(&["units=si", "reference.length=2"]).unwrap()), 1.5);

    std::fs::write(folder.path().join("square.msh"), &SQUARE[..120]).unwrap();
    let error = load(&[]).unwrap_err();
    assert!(error.key == "mesh.file" && error.message.contains("square.msh"), "{error}");
}

#[test]
fn walls_that_a_3d_mesh_calls_sides_follow_the_wildcard() {
    let mut mesh = BoxSpec { cells: [2, 2, 2], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    // Four sides of this box have two faces a cell, as those of a 2D mesh do.
    mesh.boundaries.drain(1..4);
    mesh.boundaries[0] = Boundary { name: "sides".to_owned(), faces: 0..16 };
    for (face, geometry) in mesh.faces[..24].iter_mut().enumerate() {
        geometry.across = Across::Boundary((face as u32 / 4).saturating_sub(3));
    }
    assert_eq!(condition(&Case::with_mesh(WALLED, mesh, &[]).unwrap(), "sides").name(), "wall");
}
