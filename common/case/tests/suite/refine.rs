//! `mesh.refine`.

use crate::support::{CAVITY, SPHERE, SQUARE, case, strings, try_case};
use approx::assert_relative_eq;
use rarefy_case::Case;

#[test]
fn a_generator_doubles_its_counts_but_for_dummy_directions() {
    let cells =
        |text: &str, overrides: &[&str]| case(text, &[overrides, &["mesh.refine=1"]].concat()).model.mesh.cells.len();
    let layer = "mesh.cells=[4, 4, 1]";
    assert_eq!(cells(CAVITY, &[]), 512);
    assert_eq!(cells(CAVITY, &[layer]), 128);
    assert_eq!(cells(CAVITY, &[layer, "mesh.wall_spacing=0.1"]), 192);
    assert_eq!(cells(CAVITY, &[layer, "mesh.periodic=['z']"]), 64);
    assert_eq!(cells(CAVITY, &[layer, "boundary.*.type=specular"]), 64);
    assert_eq!(cells(SPHERE, &["mesh.cells=[4, 6, 1]", "mesh.sector_degrees=5"]), 96);
}

#[test]
fn a_generator_puts_the_new_nodes_on_the_body() {
    let mesh = |overrides: &[&str]| case(SPHERE, overrides).model.mesh.nodes.clone();
    assert_eq!(
        mesh(&["mesh.wall_spacing=0.1", "mesh.refine=1"]),
        mesh(&["mesh.wall_spacing=0.05", "mesh.cells=[8, 12, 16]"])
    );
}

#[test]
fn a_plane_file_gets_four_times_the_cells_if_they_fit() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("square.msh"), SQUARE).unwrap();
    let text = "reference.knudsen = 0.1\nmesh.file = 'square.msh'\nboundary.'*'.type = 'wall'";
    let refined = |times: &str| Case::from_text(text, folder.path(), &strings(&[&format!("mesh.refine={times}")]));
    let mesh = refined("2").unwrap().model.mesh;
    assert_eq!((mesh.cells.len(), mesh.boundaries[0].faces.len()), (32, 4));
    assert_relative_eq!(mesh.volume(), 1.0);
    for error in [refined("25").unwrap_err(), try_case(CAVITY, &["mesh.refine=25"]).unwrap_err()] {
        assert!(error.to_string().contains("mesh.refine"), "{error}");
    }
}
