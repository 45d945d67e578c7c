//! Writes small mesh files, for the tests of the cases and of the solvers.

#![allow(dead_code, reason = "no suite uses them all")]

use rarefy_case::{Case, InputError};
use rarefy_mesh::{Across, BoxSpec, Mesh, Vector};
use std::{fmt::Write, fs, path::Path};

/// Reads a case whose `mesh.file` is what `write` puts at the path that it is given.
pub fn case_with(write: impl FnOnce(&Path), text: &str, overrides: &[&str]) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("mesh"));
    let overrides: Vec<String> = overrides.iter().map(|item| item.to_string()).collect();
    Case::from_text(&format!("mesh.file = 'mesh'\n{text}"), folder.path(), &overrides)
}

/// A 2D SU2 mesh of the rectangle from `low` to `high`, with the markers `xmin` to `ymax`.
pub fn rectangle([nx, ny]: [usize; 2], low: [f64; 2], high: [f64; 2]) -> impl FnOnce(&Path) {
    let node = |i: usize, j: usize| i + (nx + 1) * j;
    let mut text = format!("NDIME= 2\nNELEM= {}\n", nx * ny);
    for (i, j) in (0..ny).flat_map(|j| (0..nx).map(move |i| (i, j))) {
        writeln!(text, "9 {} {} {} {}", node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)).unwrap();
    }
    writeln!(text, "NPOIN= {}", node(nx, ny) + 1).unwrap();
    let place =
        |axis: usize, index: usize, count: usize| low[axis] + (high[axis] - low[axis]) * index as f64 / count as f64;
    for (i, j) in (0..=ny).flat_map(|j| (0..=nx).map(move |i| (i, j))) {
        writeln!(text, "{:e} {:e}", place(0, i, nx), place(1, j, ny)).unwrap();
    }
    text += "NMARK= 4\n";
    for (name, start, stride, count) in
        [("xmin", 0, nx + 1, ny), ("xmax", nx, nx + 1, ny), ("ymin", 0, 1, nx), ("ymax", node(0, ny), 1, nx)]
    {
        writeln!(text, "MARKER_TAG= {name}\nMARKER_ELEMS= {count}").unwrap();
        (0..count).for_each(|k| writeln!(text, "3 {} {}", start + k * stride, start + (k + 1) * stride).unwrap());
    }
    move |path| fs::write(path, text).unwrap()
}

/// An OpenFOAM mesh with coordinates of six digits. `types` gives the entries of some patches; the rest are walls.
pub fn foam(mesh: &Mesh, types: &[(&str, &str)]) -> impl FnOnce(&Path) + use<> {
    let outer = mesh.boundary_face_count();
    let faces = || (outer..mesh.faces.len()).chain(0..outer);
    let nodes = |face: usize| mesh.face_nodes[face].iter().map(|node| format!("{node} ")).collect::<String>();
    let neighbour =
        |face: usize| if let Across::Cell(cell) = mesh.faces[face].across { Some(cell.to_string()) } else { None };
    let patches = mesh.boundaries.iter().map(|boundary| {
        let kind = types.iter().find(|(name, _)| *name == boundary.name).map_or("wall", |(_, kind)| kind);
        let start = mesh.faces.len() - outer + boundary.faces.start;
        format!("{} {{ type {kind}; nFaces {}; startFace {start}; }}", boundary.name, boundary.faces.len())
    });
    let lists: [(&str, &str, Vec<String>); 5] = [
        (
            "points",
            "vectorField",
            mesh.nodes.iter().map(|p| format!("({:.5e} {:.5e} {:.5e})", p.x, p.y, p.z)).collect(),
        ),
        (
            "faces",
            "faceList",
            faces().map(|face| format!("{}({})", mesh.face_nodes[face].len(), nodes(face))).collect(),
        ),
        ("owner", "labelList", faces().map(|face| mesh.faces[face].owner.to_string()).collect()),
        ("neighbour", "labelList", faces().filter_map(neighbour).collect()),
        ("boundary", "polyBoundaryMesh", patches.collect()),
    ];
    move |path| {
        let folder = path.join("constant/polyMesh");
        fs::create_dir_all(&folder).unwrap();
        for (name, class, items) in lists {
            let header = format!("FoamFile {{ version 2.0; format ascii; class {class}; object {name}; }}");
            fs::write(folder.join(name), format!("{header}\n{}\n(\n{}\n)\n", items.len(), items.join("\n"))).unwrap();
        }
    }
}

/// The unit cube from the origin, with the boundaries `xmin` to `zmax`, and with its nodes moved.
pub fn block(cells: [usize; 3], place: impl Fn(Vector) -> Vector) -> Mesh {
    let cube = BoxSpec { cells, wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    cube.with_nodes_moved(|node| place(node.add_scalar(0.5))).unwrap()
}

pub const EMPTY: [(&str, &str); 2] = [("zmin", "empty"), ("zmax", "empty")];

/// The unit square as an OpenFOAM layer.
pub fn layer([nx, ny]: [usize; 2], thickness: f64) -> Mesh {
    block([nx, ny, 1], |p| Vector::new(p.x, p.y, thickness * p.z))
}

/// The gap between cylinders about x of the radii 1 and 2 and the length 0.2, between two angles from +y.
pub fn ring_wedge([nx, ny]: [usize; 2], [from, to]: [f64; 2]) -> Mesh {
    block([nx, ny, 1], |p| {
        let (sin, cos) = (from + (to - from) * p.z).to_radians().sin_cos();
        Vector::new(0.2 * p.x, (1.0 + p.y) * cos, (1.0 + p.y) * sin)
    })
}

/// A wedge of the cylinder about x of length 1 and diameter 1, with the planes `sides`.
pub fn solid_wedge(cells: [usize; 2], degrees: f64) -> Mesh {
    let meridian = block([cells[0], cells[1], 1], |p| Vector::new(p.x, 0.5 * p.y, p.z));
    let (sin, cos) = (0.5 * degrees).to_radians().sin_cos();
    let sector = meridian.revolved(true).unwrap();
    let outer = sector.nodes.iter().map(|node| node.y).fold(0.0, f64::max);
    let place = |p: &Vector| Vector::new(p.x, 0.5 * p.y / outer * cos, 0.5 * p.y / outer * sin.copysign(p.z));
    sector.with_nodes_moved(place).unwrap()
}
