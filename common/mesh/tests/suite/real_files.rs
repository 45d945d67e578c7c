//! Meshes written by other programs.

use crate::fixtures::*;
use approx::assert_relative_eq;
use rarefy_mesh::{Mesh, MeshFile, Shape, read_declared};
use std::collections::HashSet;
use std::mem::discriminant;
use std::path::{Path, PathBuf};

/// A row of the manifest of the shared meshes.
pub struct SharedFile {
    pub path: PathBuf,
    format: String,
    dimension: u8,
    cells: usize,
    volume: f64,
    has_polyhedra: bool,
    boundaries: Vec<String>,
}

/// The meshes kept beside the checkout. A test that calls this is `#[ignore]`d, since a checkout may lack them.
pub fn shared_files() -> Vec<SharedFile> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/meshes");
    let manifest = std::fs::read_to_string(folder.join("manifest.csv")).expect("../shared/meshes has a manifest.csv");
    let file = |row: Vec<&str>| SharedFile {
        path: folder.join(row[0]),
        format: row[1].replace("polyMesh", "openfoam").replace(" gzip", ", gzipped"),
        dimension: row[2].parse().unwrap(),
        cells: row[3].parse().unwrap(),
        volume: row[4].parse().unwrap(),
        has_polyhedra: row[5].contains("polyhedron"),
        // A boundary without faces is left out.
        boundaries: row[6].split_terminator(';').filter(|&name| name != "axis").map(String::from).collect(),
    };
    let files: Vec<SharedFile> = manifest.lines().skip(1).map(|line| file(line.split(',').collect())).collect();
    assert!(files.len() >= 23, "the manifest lists only {} meshes", files.len());
    files
}

#[test]
#[ignore = "needs ../shared/meshes"]
fn shared_files_match_their_manifest() {
    for file in shared_files() {
        let MeshFile { mesh, format, dimension, thickness, roles, notes } = read_declared(&file.path, 1.0).unwrap().0;
        // A note with a remedy names a mistake. The only one among these files is a period that is in no group.
        let mistakes = notes.iter().filter(|note| note.contains("; ")).count();
        assert_eq!(mistakes, usize::from(file.path.ends_with("gmsh41_tet_binary.msh")), "{:?}: {notes:?}", file.path);
        assert_sound(&mesh);
        assert_eq!((format.to_lowercase(), dimension, mesh.cells.len()), (file.format, file.dimension, file.cells));
        assert_relative_eq!(mesh.volume() / thickness.unwrap_or(1.0), file.volume, max_relative = 1e-10);
        let mut names = boundary_names(&mesh);
        assert_eq!(roles.len(), names.len());
        names.retain(|name| !["unnamed", "sides"].contains(name) && name.parse::<u32>().is_err());
        assert_eq!(names, file.boundaries, "{:?}", file.path);
        assert_eq!((0..file.cells).any(|cell| mesh.shape(cell) == Shape::Polyhedron), file.has_polyhedra);
    }
}

/// A mesh of `cases`, which draws no note.
fn of_case(name: &str) -> Mesh {
    let (file, _) = read_declared(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../cases").join(name), 1.0).unwrap();
    assert_notes(&file, &[]);
    file.mesh
}

#[test]
fn the_sphere_case_has_its_frontal_area_and_no_slivers() {
    let mesh = of_case("sphere.msh");
    assert_sound(&mesh);
    assert_eq!(boundary_names(&mesh), ["body", "farfield"]);
    assert_relative_eq!(frontal_area(&mesh), std::f64::consts::FRAC_PI_4, max_relative = 0.01);
    for cell in 0..mesh.cells.len() {
        assert!(mesh.cells[cell].plane_bounded);
        assert!(mesh.sides(cell).all(|side| mesh.thickness(cell, &side) > 0.02));
    }
}

#[test]
fn the_station_case_has_every_kind_of_cell_and_no_slivers() {
    let mesh = of_case("station.msh");
    assert_sound(&mesh);
    assert_eq!(boundary_names(&mesh), ["body", "farfield"]);
    let shapes: Vec<Shape> = (0..mesh.cells.len()).map(|cell| mesh.shape(cell)).collect();
    assert!(!shapes.contains(&Shape::Polyhedron));
    assert_eq!(shapes.iter().map(discriminant).collect::<HashSet<_>>().len(), 4);
    let wall_nodes = mesh.boundaries[0].faces.clone().flat_map(|face| &mesh.face_nodes[face]);
    assert_relative_eq!(
        wall_nodes.map(|&node| mesh.nodes[node as usize].amax()).fold(0.0, f64::max),
        0.5,
        epsilon = 1e-9
    );
    for cell in 0..mesh.cells.len() {
        assert!(mesh.cells[cell].plane_bounded);
        assert!(mesh.sides(cell).all(|side| mesh.thickness(cell, &side) > 0.001));
    }
}
