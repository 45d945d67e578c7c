//! `new --mesh`: a case that follows what the mesh file says, and marks the rest as guesses.

use super::Template;
use super::flow::{Flow, Patch, commented};
use super::guess::{self, Kind};
use rarefy_case::{bounds, number};
use rarefy_mesh::{Beyond, Boundary, Declarations, Mesh, MeshFile, Role, Sector, Side, Vector};
use std::{f64::consts::FRAC_PI_4, path::Path};

/// A case on a mesh. The template, or else the boundaries, tell what kind of flow it is.
pub(crate) fn for_mesh(file: &MeshFile, declared: &Declarations, path: &Path, template: Option<Template>) -> String {
    let mesh = &file.mesh;
    let (revolved, mut mesh_keys) = revolution(file, declared);
    let (joined, periodic_keys) = periodicity(mesh, declared, revolved.as_ref());
    mesh_keys += &periodic_keys;

    let types = guess::types(file, declared);
    let needs_table = |name: &String| {
        let is_kept = revolved.as_ref().is_none_or(|sector| is_left_in(sector, name));
        is_kept && !joined.contains(name) && !declared.dummy.contains(name)
    };
    let patch = |((boundary, &role), &(kind, grounds))| Patch { boundary, role, kind, grounds };
    let patches = mesh.boundaries.iter().zip(&file.roles).zip(&types).map(patch);
    let mut tables: Vec<Patch> = patches.filter(|patch| needs_table(&patch.boundary.name)).collect();
    let flow = Flow::guess(revolved.as_ref().unwrap_or(mesh), &mut tables, template);

    let walls = tables.iter().filter(|patch| matches!(patch.kind, Kind::Wall | Kind::Pump)).map(|patch| patch.boundary);
    let is_mirror = |index: usize| types[index].0 == Kind::Specular || !needs_table(&mesh.boundaries[index].name);
    let is_dummy = dummy_axes(mesh, is_mirror);
    let (length, area, area_meaning) = reference_size(file, walls, is_dummy, revolved.is_some());
    let along = is_dummy.iter().position(|&is_dummy| !is_dummy).filter(|_| revolved.is_none()).unwrap_or(0);
    let table =
        |patch: &Patch| format!("[boundary.{}]\n{}\n", key(&patch.boundary.name), flow.keys(patch, &tables, length));
    format!(
        include_str!("../templates/mesh.txt"),
        length = number(length),
        area = number(area),
        area_meaning = area_meaning,
        file = quoted(&path.to_string_lossy()),
        mesh_keys = mesh_keys,
        amount = flow.amount(length),
        start = flow.start(along),
        run = flow.run(revolved.as_ref().unwrap_or(mesh), &tables),
        boundaries = tables.iter().map(table).collect::<String>(),
    )
}

/// The sector that the case makes of an axisymmetric mesh, and the lines of `[mesh]` on that.
fn revolution(file: &MeshFile, declared: &Declarations) -> (Option<Mesh>, String) {
    const KEY: &str = "axisymmetric = true";
    let (mesh, is_2d) = (&file.mesh, file.dimension == 2);
    let names_an_axis = mesh.boundaries.iter().any(|boundary| guess::has_any(&boundary.name, &["axis"]));
    let grounds = match is_2d {
        _ if declared.is_axisymmetric => "as the file says",
        true if names_an_axis => "a guess: a boundary is called an axis",
        true => {
            return (
                None,
                commented(&format!("# {KEY}"), "if x is the axis and y the radius; a plane flow is a guess"),
            );
        }
        false if mesh.is_wedge() => "a guess: the mesh is a wedge, one cell thick",
        false => return (None, String::new()),
    };
    let loses_a_wall = |sector: &Mesh| {
        let is_wall =
            |&(boundary, &role): &(&Boundary, &Role)| role == Role::Wall || guess::has_any(&boundary.name, &["wall"]);
        mesh.boundaries.iter().zip(&file.roles).filter(is_wall).any(|(wall, _)| !is_left_in(sector, &wall.name))
    };
    match mesh.revolved(is_2d) {
        // One cell between two walls that meet is a narrow gap, and no body of revolution.
        Ok(sector) if !declared.is_axisymmetric && loses_a_wall(&sector) => (None, String::new()),
        Ok(sector) => (Some(sector), commented(KEY, &format!("{grounds}; totals are those of the whole body"))),
        Err(error) => (None, format!("# `{KEY}` cannot be set: {}\n", one_line(&error.reason()))),
    }
}

/// The boundaries that the case joins, and the lines of `[mesh]` on them.
fn periodicity(mesh: &Mesh, declared: &Declarations, revolved: Option<&Mesh>) -> (Vec<String>, String) {
    // The periodic sides of a wedge are gone once it is revolved.
    let is_left = |pair: &&[String; 2]| revolved.is_none_or(|sector| pair.iter().all(|name| is_left_in(sector, name)));
    let (mut joined, mut lines) = (Vec::new(), String::new());
    for pair in declared.periodic.iter().filter(is_left).filter(|pair| guess::refusal_to_join(mesh, pair).is_none()) {
        let [first, second] = pair.each_ref().map(|name| quoted(name));
        lines +=
            &format!("# The file joins {first} and {second} as a periodic pair. Tables for them would undo that.\n");
        joined.extend_from_slice(pair);
    }
    if let Some(pair) = guess::periodic_pair(mesh, declared).filter(|pair| is_left(&pair)) {
        let key = format!("periodic = [[{}, {}]]", quoted(&pair[0]), quoted(&pair[1]));
        lines += &commented(&key, "a guess: both are called periodic, and their faces match");
        joined.extend(pair);
    }
    (joined, lines)
}

/// Whether a boundary of the file is more than the axis or the planes of its sector.
fn is_left_in(sector: &Mesh, name: &str) -> bool {
    let name = if name == Sector::SIDES { Mesh::OTHER_SIDES } else { name };
    sector.boundaries.iter().any(|boundary| boundary.name == name)
}

/// The axes along which the mesh has one cell between two mirrors, as its first cell shows.
fn dummy_axes(mesh: &Mesh, is_mirror: impl Fn(usize) -> bool) -> [bool; 3] {
    let is_mirror = |side: &Side| matches!(side.beyond, Beyond::Boundary(index) if is_mirror(index));
    let faces = |direction: Vector| mesh.sides(0).filter(is_mirror).any(|side| side.normal.dot(&direction) > 0.99);
    [Vector::x(), Vector::y(), Vector::z()].map(|axis| faces(axis) && faces(-axis))
}

/// The longest side of the box around the walls, or around the mesh if it has none, to five digits. Then the area for
/// the coefficients, and its meaning. A dummy thickness is no side of that box.
fn reference_size<'a>(
    file: &MeshFile,
    walls: impl Iterator<Item = &'a Boundary>,
    is_dummy: [bool; 3],
    is_revolved: bool,
) -> (f64, f64, &'static str) {
    let mesh = &file.mesh;
    let corners = walls.flat_map(|wall| wall.faces.clone()).flat_map(|face| &mesh.face_nodes[face]);
    let points: Vec<Vector> = corners.map(|&node| mesh.nodes[node as usize]).collect();
    let points = if points.is_empty() { &mesh.nodes } else { &points };
    let (low, high) = bounds(points);
    let rounded = |size: f64| number(size).parse().unwrap_or(size);
    if is_revolved {
        let wedge = mesh.wedge_about().filter(|_| file.dimension == 3);
        let radius = |point: &Vector| wedge.map_or(point.y.abs(), |axis| point.remove_row(axis).norm());
        let diameter = 2.0 * points.iter().map(radius).fold(0.0, f64::max);
        let length = rounded(diameter.max((high - low)[wedge.unwrap_or(0)]));
        return match diameter > 0.0 {
            true => (length, FRAC_PI_4 * diameter * diameter, "the circle of the walls' greatest radius"),
            false => (length, FRAC_PI_4 * length * length, "π length²/4"),
        };
    }
    let longest = |(low, high): (Vector, Vector)| {
        (0..3).filter(|&axis| !is_dummy[axis]).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max)
    };
    let whole = bounds(&mesh.nodes);
    let sizes = [longest((low, high)), longest(whole), (whole.1 - whole.0).max()];
    let length = rounded(sizes.into_iter().find(|&size| size > 0.0).unwrap_or(1.0));
    let thicknesses: Vec<f64> = (0..3).filter(|&axis| is_dummy[axis]).map(|axis| (whole.1 - whole.0)[axis]).collect();
    match thicknesses[..] {
        _ if file.dimension == 2 => (length, length * length, "length², since a 2D mesh is one length deep"),
        [] => (length, FRAC_PI_4 * length * length, "π length²/4"),
        [thickness] => (length, length * thickness, "length times the thickness of the layer"),
        [first, second, ..] => (length, first * second, "the section of the row of cells"),
    }
}

/// A name in a message must not end a comment.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(super) fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if is_bare { name.to_owned() } else { quoted(name) }
}

/// A TOML string on one line, as a key must be.
pub(super) fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
