//! Inner surfaces: those of a mesh file, periodic pairs and `[[section]]`.

use crate::mesh_files::{case_with, rectangle};
use crate::support::{CAVITY, SPHERE, WALLED, case, try_case};
use approx::assert_relative_eq;
use rarefy_case::Case;
use rarefy_mesh::{BoxSpec, Split, Vector};
use std::{f64::consts::PI, fs, path::Path};

/// The square from (0, 0) to (4, 4) in unit cells, with a marker along each of these `paths` through its nodes.
fn square(paths: &[&[[usize; 2]]]) -> impl FnOnce(&Path) + use<> {
    let node = |[i, j]: [usize; 2]| i + 5 * j;
    let lines: Vec<String> =
        paths.iter().flat_map(|path| path.windows(2)).map(|e| format!("3 {} {}\n", node(e[0]), node(e[1]))).collect();
    move |path| {
        rectangle([4, 4], [0.0; 2], [4.0; 2])(path);
        let text = fs::read_to_string(path).unwrap().replace("NMARK= 4", "NMARK= 5");
        fs::write(path, format!("{text}MARKER_TAG= interface\nMARKER_ELEMS= {}\n{}", lines.len(), lines.concat()))
            .unwrap();
    }
}

/// The name, the faces, the area and the direction of a section, and the volume behind it if it cuts the gas in two.
#[track_caller]
fn assert_section(case: &Case, index: usize, expected: (&str, usize, f64, Vector), behind: Option<f64>) {
    let (section, mesh) = (&case.sections[index], &case.model.mesh);
    assert_eq!((section.name.as_str(), section.face_count()), (expected.0, expected.1));
    assert_relative_eq!(section.area(mesh), expected.2, max_relative = 1e-12);
    assert_relative_eq!(section.direction(mesh), expected.3, epsilon = 1e-12);
    let volume =
        |[half, _]: [Vec<bool>; 2]| mesh.cells.iter().zip(half).map(|(c, is_in)| c.volume * f64::from(is_in)).sum();
    let share = section.halves(mesh).map(volume).map(|volume: f64| (volume / mesh.volume() * 1e9).round() / 1e9);
    assert_eq!(share, behind);
}

#[test]
fn a_surface_of_a_file_survives_refining_scaling_and_revolving() {
    // The two halves are wound against each other.
    let across = || square(&[&[[1, 0], [1, 1], [1, 2]], &[[1, 4], [1, 3], [1, 2]]]);
    for (overrides, faces, area) in [
        (&[][..], 4, 4.0),
        (&["mesh.refine=2", "mesh.scale=0.5"], 16, 2.0),
        (&["mesh.axisymmetric=true", "mesh.refine=1"], 8, 16.0 * PI),
        (&["mesh.axisymmetric=true", "initial.velocity=[0, 0, 1]"], 4, 16.0 * PI),
    ] {
        let case = case_with(across(), WALLED, overrides).unwrap();
        assert_section(&case, 0, ("interface", faces, area, Vector::x()), Some(0.25));
    }
}

#[test]
fn a_closed_surface_counts_outwards_and_sheets_lead_from_one_side() {
    let ring = square(&[&[[1, 1], [1, 2], [2, 2], [3, 2], [3, 1], [2, 1], [1, 1]]]);
    assert_section(&case_with(ring, WALLED, &[]).unwrap(), 0, ("interface", 6, 6.0, Vector::zeros()), Some(0.125));
    let hook = square(&[&[[1, 0], [1, 1], [1, 2], [2, 2], [3, 2], [3, 1]]]);
    let direction = Vector::new(-1.0, 2.0, 0.0).normalize();
    assert_section(&case_with(hook, WALLED, &[]).unwrap(), 0, ("interface", 5, 5.0, direction), None);
    let corners = square(&[&[[0, 1], [1, 1], [2, 1], [2, 0]], &[[4, 3], [3, 3], [3, 4]]]);
    assert_section(&case_with(corners, WALLED, &[]).unwrap(), 0, ("interface", 5, 5.0, Vector::y()), Some(0.1875));
}

#[test]
fn a_periodic_pair_is_a_section() {
    let overrides = ["mesh.periodic=[['xmin', 'xmax'], ['ymax', 'ymin']]", "mesh.refine=1"];
    let case = case_with(rectangle([1, 3], [0.0; 2], [1.0, 2.0]), "reference.knudsen = 1", &overrides).unwrap();
    assert_section(&case, 0, ("xmin-xmax", 6, 2.0, Vector::x()), None);
    assert_section(&case, 1, ("ymax-ymin", 1, 1.0, -Vector::y()), None);
}

#[test]
fn a_plane_takes_the_faces_between_the_cells_on_its_two_sides() {
    let plane = |keys: &str| format!("section=[{{ name = 'cut', {keys} }}]");
    let down = plane("point = [0, 0.25, 0], normal = [0, -2, 0]");
    assert_section(&case(CAVITY, &[&down]), 0, ("cut", 16, 1.0, -Vector::y()), Some(0.25));
    assert_section(&case(CAVITY, &[&down, "section.0.radius=0.2"]), 0, ("cut", 4, 0.25, -Vector::y()), None);
    for x in [-0.5, -0.2, 0.0, 0.5] {
        let along = plane(&format!("point = [{x}, 0, 0], normal = [1, 0, 0]"));
        let case = case(CAVITY, &[&along, "mesh.cells=[1, 4, 1]", "mesh.periodic=['x', 'z']"]);
        assert_section(&case, 0, ("cut", 4, 1.0, Vector::x()), None);
    }
    // Among tetrahedra the faces are a staircase, whose shadow is the plane's area.
    let tets = BoxSpec { cells: [3; 3], wall_spacing: None, periodic: [false; 3] }.build_split(Split::Tetrahedra);
    let case = Case::with_mesh(WALLED, tets.unwrap(), &[plane("point = [0.03, 0, 0], normal = [1, 0, 0]")]).unwrap();
    assert!(case.sections[0].face_count() > 18);
    assert_relative_eq!(case.sections[0].area(&case.model.mesh), 1.0, max_relative = 1e-12);
}

#[test]
fn a_bad_plane_is_refused_with_a_remedy() {
    const GOOD: &str = "section=[{ name = 'cut', point = [0, 0, 0], normal = [1, 0, 0] }]";
    let sector = ["mesh.cells=[4, 6, 1]", "mesh.sector_degrees=5"];
    for (text, overrides, words) in [
        (CAVITY, vec!["section.0.point=[0.5, 0, 0]"], "move `point` among the cells' centres, which span [-0.375,"),
        (CAVITY, vec!["section.0.radius=0.01"], "or raise `radius`"),
        (CAVITY, vec!["section.0.normal=[0, 0, 0]"], "a direction"),
        (CAVITY, vec!["section.0.name=ymax"], "is named `ymax`; rename this one"),
        (SPHERE, [&sector[..], &["section.0.normal=[1, 1, 0]"]].concat(), "must be along x"),
        (SPHERE, [&sector[..], &["section.0.radius=2", "section.0.point=[0, 1, 0]"]].concat(), "on the axis"),
    ] {
        let error = try_case(text, &[&[GOOD], &overrides[..]].concat()).unwrap_err().to_string();
        assert!(error.contains("section") && error.contains(words), "{error}");
    }
}
