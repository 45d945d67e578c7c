//! Meshes and checks that several tests share.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rarefy_mesh::{Across, BoxSpec, Declarations, Mesh, MeshBuilder, MeshError, MeshFile, Split, Vector};
use std::io::Write;

pub type Random = Xoshiro256PlusPlus;

pub const SPLITS: [Option<Split>; 4] = [None, Some(Split::Tetrahedra), Some(Split::Prisms), Some(Split::Pyramids)];

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn point_in_box(random: &mut Random) -> Vector {
    Vector::from_fn(|_, _| random.random_range(-0.5..0.5))
}

pub fn split_box(cells: [usize; 3], periodic: [bool; 3], split: Option<Split>) -> Mesh {
    let spec = BoxSpec { cells, wall_spacing: None, periodic };
    split.map_or_else(|| spec.build(), |split| spec.build_split(split)).unwrap()
}

/// The unit box of 4³ hexahedra, split, with its nodes shaken but its walls still flat.
pub fn warped_box(split: Option<Split>) -> Mesh {
    let mut random = random(1);
    let mut shake = |x: f64| if x.abs() == 0.5 { x } else { x + random.random_range(-0.04..0.04) };
    split_box([4; 3], [false; 3], split).with_nodes_moved(|node| node.map(&mut shake)).unwrap()
}

/// One cell of unit height on the polygon below. Its centroid lies outside it, and its ends' fans fold over.
///
/// ```text
/// 3 +--+  +--+
///   |  |  |  |
/// 1 |  +--+  |
/// 0 +--------+
///   0  1  2  3
/// ```
pub fn u_cell() -> Mesh {
    let outline = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
    let level = |z| outline.map(|[x, y]| Vector::new(x.into(), y.into(), z));
    let mut builder = MeshBuilder::new([level(0.0), level(1.0)].concat());
    let walls = (0..8).map(|k| vec![k, (k + 1) % 8, (k + 1) % 8 + 8, k + 8]);
    builder.add_polyhedron(walls.chain([(0..8).collect(), (8..16).collect()])).unwrap();
    builder.build().unwrap()
}

pub fn is_in_u(point: &Vector) -> bool {
    let within = |low: f64, x: f64, high: f64| low - 1e-12 <= x && x <= high + 1e-12;
    let in_arms = within(0.0, point.x, 1.0) || within(2.0, point.x, 3.0);
    within(0.0, point.x, 3.0) && within(0.0, point.y, if in_arms { 3.0 } else { 1.0 }) && within(0.0, point.z, 1.0)
}

pub fn boundary_names(mesh: &Mesh) -> Vec<&str> {
    mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect()
}

pub fn boundary_area(mesh: &Mesh, name: &str) -> f64 {
    let boundary = mesh.boundaries.iter().find(|boundary| boundary.name == name).unwrap();
    mesh.faces[boundary.faces.clone()].iter().map(|face| face.area).sum()
}

/// The area that the first boundary, a convex body, shows to a flow along x.
pub fn frontal_area(mesh: &Mesh) -> f64 {
    mesh.faces[mesh.boundaries[0].faces.clone()].iter().map(|face| face.area * face.normal.x.max(0.0)).sum()
}

pub fn read_bytes(bytes: &[u8], scale: f64) -> Result<Mesh, MeshError> {
    open_bytes(bytes, scale).map(|file| file.mesh)
}

pub fn open_bytes(bytes: &[u8], scale: f64) -> Result<MeshFile, MeshError> {
    rarefy_mesh::read_file(saved(bytes).path(), scale)
}

pub fn open_declared(bytes: &[u8]) -> (MeshFile, Declarations) {
    rarefy_mesh::read_declared(saved(bytes).path(), 1.0).unwrap()
}

fn saved(bytes: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::Builder::new().suffix(".mesh-under-test").tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// Checks that the file has one note for each of `expected`, with that text and a remedy.
#[track_caller]
pub fn assert_notes(file: &MeshFile, expected: &[&str]) {
    let fits = |(note, expected): (&String, &&str)| note.contains(expected) && note.contains("; ");
    let notes = &file.notes;
    assert!(notes.len() == expected.len() && notes.iter().zip(expected).all(fits), "{}: {notes:?}", file.format);
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Checks that a file is refused with `expected` and a remedy.
pub fn assert_refused(outcome: Result<MeshFile, MeshError>, expected: &str) {
    let Err(error) = outcome else { panic!("accepted, where \"{expected}\" was expected") };
    let message = error.to_string();
    assert!(message.contains(expected) && message.contains("; "), "expected \"{expected}\" in: {message}");
}

/// Checks the promises that every mesh makes about its cells and its numbering.
pub fn assert_sound(mesh: &Mesh) {
    for cell in 0..mesh.cells.len() {
        let total: Vector = mesh.sides(cell).map(|side| side.area * side.normal).sum();
        assert!(total.norm() < 1e-9 * mesh.sides(cell).map(|side| side.area).sum::<f64>(), "cell {cell} is open");
        assert!(mesh.cells[cell].volume > 0.0);
        assert!(mesh.neighbours(cell).all(|other| mesh.neighbours(other).any(|back| back == cell)));
    }
    let mut start = 0;
    for (boundary, index) in mesh.boundaries.iter().zip(0..) {
        assert!(boundary.faces.start == start && !boundary.faces.is_empty());
        assert!(mesh.faces[boundary.faces.clone()].iter().all(|face| face.across == Across::Boundary(index)));
        start = boundary.faces.end;
    }
    assert!(mesh.faces[start..].iter().all(|face| !matches!(face.across, Across::Boundary(_))));
    assert!(mesh.faces[start..].is_sorted_by_key(|face| face.owner));
    let mut sources: Vec<u32> = mesh.cells.iter().map(|cell| cell.source_index).collect();
    sources.sort_unstable();
    assert!(sources.into_iter().eq(0..mesh.cells.len() as u32));
}
