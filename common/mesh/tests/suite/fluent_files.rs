//! Fluent's format, with the habits of the programs that write it.

use crate::fixtures::*;
use crate::two_cubes::{self, *};
use approx::assert_relative_eq;
use rarefy_mesh::{MeshFile, Role, Shape};

const PREAMBLE: &str = r#"(0 "Grid (made in C:\meshes\")
(0 "a 6" pipe :-)")
(0 faces: (13 (id start end) (nodes)))
(37 ((title "a \"(\" sign") (sign #\))))
(2 3)
(10 (0 1 c 0))(12(0 1 2 0))
"#;

/// `thousands` is 0 for text, 2000 for single precision and 3000 for double.
#[derive(Clone, Copy, Default)]
struct Style {
    thousands: u32,
    big_endian: bool,
}

impl Style {
    fn section(self, kind: u32, header: &str, body: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
        let index = self.thousands + kind;
        let end = if self.thousands == 0 { "))\r\n".into() } else { format!(")\nEnd of Binary Section   {index})\n") };
        [format!("({index} ({header})\n(").into_bytes(), body.flatten().collect(), end.into_bytes()].concat()
    }

    fn wholes(self, kind: u32, header: &str, numbers: &[u64]) -> Vec<u8> {
        let write = |&number: &u64| match self.thousands {
            0 => format!("{number:X} ").into_bytes(),
            _ => binary(number, 4, self.big_endian),
        };
        self.section(kind, header, numbers.iter().map(write))
    }

    fn nodes(self, header: &str, nodes: impl Iterator<Item = [f64; 3]>) -> Vec<u8> {
        let write = |x: f64| match self.thousands {
            0 => format!("{x:e}\n").into_bytes(),
            _ => binary_real(x, if self.thousands == 2000 { 4 } else { 8 }, self.big_endian),
        };
        self.section(10, header, nodes.flatten().map(write))
    }
}

fn face(nodes: [u64; 4], cells: [u64; 2]) -> Vec<u64> {
    nodes.iter().map(|node| node + 1).chain(cells).collect()
}

/// The two cubes with `middle` between them. Nodes come after faces, and the walls have the first cell 0.
fn cubes(style: Style, middle: &[u8]) -> Vec<u8> {
    let walls: Vec<u64> = walls().into_iter().flat_map(|(nodes, cell)| face(nodes, [0, cell + 1])).collect();
    let sections = [
        PREAMBLE.into(),
        style.wholes(13, "a 1 1 a 0", &[vec![4], face(INLET.0, [1, 0])].concat()),
        style.wholes(13, "10 2 a 3 4", &walls),
        middle.to_vec(),
        style.wholes(41, "1 3", &[0x28, 0x29, 0x22]),
        style.nodes("2 6 c 1 3", two_cubes::nodes().skip(5)),
        style.nodes("1 1 5 1", two_cubes::nodes().take(5)),
        style.wholes(12, "3 1 2 1 0", &[4, 4]),
        br#"(39 (10 velocity-inlet inlet 1)((note . "(")))(45 (16 wall outer wall)())"#.to_vec(),
    ];
    sections.concat()
}

fn open_cubes(middle: &str) -> MeshFile {
    open_bytes(&cubes(Style::default(), middle.as_bytes()), 1.0).unwrap()
}

fn variants() -> Vec<Vec<u8>> {
    let styles = [(0, false), (2000, false), (3000, false), (2000, true), (3000, true)];
    let write = |style: Style| cubes(style, &style.wholes(13, "4 b b 2 4", &face(MIDDLE, [2, 1])));
    styles.map(|(thousands, big_endian)| write(Style { thousands, big_endian })).into()
}

pub fn samples() -> Vec<Vec<u8>> {
    [variants(), vec![PLANE.into(), refined_cubes()]].concat()
}

#[test]
fn every_variant_gives_the_same_mesh() {
    for (bytes, index) in variants().iter().zip(0..) {
        let format = if index == 0 { "Fluent ASCII" } else { "Fluent binary" };
        for (bytes, suffix) in [(bytes.clone(), ""), (gzipped(&[b"\xef\xbb\xbf", &bytes[..]].concat()), ", gzipped")] {
            let file = open_bytes(&bytes, 1.0).unwrap();
            assert_cubes(&file, &[("inlet", 1.0), ("outer wall", 9.0)]);
            assert_eq!((file.format, file.roles), (format!("{format}{suffix}"), vec![Role::Inflow, Role::Wall]));
        }
    }
}

#[test]
fn the_type_of_an_inner_zone_decides_whether_it_is_a_wall() {
    let of_type = |kind: &str| open_cubes(&format!("(13 (4 b b 3 4)(2 5 b 8 2 1)) (45 (4 {kind} plate)())"));
    assert_cubes(&of_type("wall"), &[("inlet", 1.0), ("outer wall", 9.0), ("plate", 2.0)]);
    for (kind, notes) in [("interior", 0), ("fan", 1), ("porous-jump", 1), ("radiator", 1)] {
        assert_cubes(&of_type(kind), &[("inlet", 1.0), ("outer wall", 9.0)]);
        assert_eq!(of_type(kind).notes.len(), notes);
    }
    assert_cubes(&open_cubes("(13 (4 b b 3 4)(2 5 b 8 2 1))"), &[("inlet", 1.0), ("outer wall", 9.0), ("wall-4", 2.0)]);
}

#[test]
fn a_wall_and_its_shadow_keep_their_sides() {
    let file = open_cubes(
        "(13 (4 b b 3 4)(2 5 b 8 2 0)) (13 (5 c c 3 4)(8 b 5 2 1 0)) (18 (1 1 4 5)(b c))
        (39 (4 wall plate)()) (39 (5 wall plate-shadow)())",
    );
    assert_cubes(&file, &[("inlet", 1.0), ("outer wall", 9.0), ("plate", 1.0), ("plate-shadow", 1.0)]);
    assert_eq!(["plate", "plate-shadow"].map(|name| side_of(&file.mesh, name)), [1.5, 0.5]);
}

#[test]
fn the_faces_that_the_solver_makes_at_an_interface_are_passed_over() {
    let file = open_cubes("(13 (4 b b 2 4)(2 5 b 8 2 1)) (13 (5 c c 3f4 0)(0 1 0)) (61 (c c)(1 2))");
    assert_cubes(&file, &[("inlet", 1.0), ("outer wall", 9.0)]);
}

/// A unit square, and beside it a pentagon of area 1.5 with one edge listed backwards.
const PLANE: &str = "(2 2)
(10 (1 1 7 1 2)(
0 0  1 0  1 1  0 1  2 0  3 0.5  2 1))
(12 (2 1 1 1 3))
(12 (6 2 2 1 7))
(13 (3 1 1 2 2)(2 3 1 2))
(13 (4 2 8 3 0)(
2 1 2 1 0  2 3 4 1 0  2 4 1 1 0
2 2 5 2 0  2 6 5 2 0  2 6 7 2 0  2 7 3 2 0))";

#[test]
fn a_plane_mesh_of_polygons_becomes_a_layer() {
    let file = open_bytes(PLANE.as_bytes(), 2.0).unwrap();
    assert_sound(&file.mesh);
    assert_eq!((file.dimension, file.thickness, file.roles), (2, Some(1.0), vec![Role::Wall, Role::Symmetry]));
    assert_eq!(boundary_names(&file.mesh), ["wall-4", "sides"]);
    assert_relative_eq!(file.mesh.volume(), 10.0, max_relative = 1e-14);
}

#[test]
fn a_dead_zone_is_left_out() {
    let file = open_bytes(PLANE.replace("6 2 2 1 7", "6 2 2 0 7").as_bytes(), 1.0).unwrap();
    assert_eq!((file.mesh.cells.len(), boundary_area(&file.mesh, "interior-3"), file.notes.len()), (1, 1.0, 1));
}

/// Cubes of side 2 along x: cell 1, and cell 2, which is split into the cells 3 to 10.
fn refined_cubes() -> Vec<u8> {
    let square = |corner: [u64; 3], axis: usize, side: u64| {
        [[0, 0], [side, 0], [side, side], [0, side]].map(|[a, b]| {
            let mut point = corner;
            (point[(axis + 1) % 3], point[(axis + 2) % 3]) = (point[(axis + 1) % 3] + a, point[(axis + 2) % 3] + b);
            point[0] + 5 * point[1] + 15 * point[2]
        })
    };
    let cell_at = |point: [u64; 3], side: u64| match point {
        [0..2, 0..2, 0..2] => 1,
        [2..4, 0..2, 0..2] if side == 2 => 2,
        [x @ 2..4, y @ 0..2, z @ 0..2] => 1 + x + 2 * y + 4 * z,
        _ => 0,
    };
    let corners = || (0..45).map(|node| [node % 5, node / 5 % 3, node / 15]);
    let faces_of = |side: u64, wanted: fn(u64) -> bool| {
        let places = corners().filter(|corner| corner.iter().all(|x| x % side == 0));
        let with_cells = |(corner, axis): ([u64; 3], usize)| {
            let mut behind = corner;
            behind[axis] = behind[axis].wrapping_sub(1);
            (square(corner, axis, side), [cell_at(corner, side), cell_at(behind, side)])
        };
        let faces = places.flat_map(|corner| [0, 1, 2].map(|axis| with_cells((corner, axis))));
        faces.filter(|(_, cells)| wanted(cells[0].max(cells[1]))).collect::<Vec<_>>()
    };
    let (parents, fine) = (faces_of(2, |cell| cell == 2), faces_of(1, |cell| cell > 2));
    let children = |(parent, _): &([u64; 4], [u64; 2])| {
        let middle = parent.iter().sum::<u64>() / 4;
        let is_child = |nodes: &[u64; 4]| nodes.contains(&middle) && nodes.iter().any(|node| parent.contains(node));
        [vec![4], (7..).zip(&fine).filter(|(_, (nodes, _))| is_child(nodes)).map(|(number, _)| number).collect()]
            .concat()
    };
    let all = [parents.clone(), fine.clone(), faces_of(2, |cell| cell == 1)].concat();
    let text = Style::default();
    let sections = [
        text.nodes("1 1 2d 1 3", corners().map(|corner| corner.map(|x| x as f64))),
        text.wholes(13, "2 1 2f 2 4", &all.iter().flat_map(|&(nodes, cells)| face(nodes, cells)).collect::<Vec<_>>()),
        text.wholes(58, "2 2 3 3", &[8, 3, 4, 5, 6, 7, 8, 9, 10]),
        text.wholes(59, "1 6 2 2", &parents.iter().flat_map(children).collect::<Vec<_>>()),
    ];
    sections.concat()
}

#[test]
fn a_cell_beside_hanging_nodes_becomes_a_polyhedron() {
    let mesh = read_bytes(&refined_cubes(), 1.0).unwrap();
    assert_sound(&mesh);
    let coarse = mesh.cells.iter().position(|cell| cell.source_index == 0).unwrap();
    assert_eq!((mesh.cells.len(), mesh.shape(coarse), mesh.neighbours(coarse).count()), (9, Shape::Polyhedron, 4));
    assert_relative_eq!(mesh.volume(), 16.0, max_relative = 1e-14);
    assert_relative_eq!(boundary_area(&mesh, "interior-2"), 40.0, max_relative = 1e-14);
}

#[test]
fn faults_name_the_place_and_a_remedy() {
    for (good, bad, expected) in [
        ("(2 2)", "(2 2)(12 (0 1 e8d4a51000 0))", "line 1: 1000000000000 cells cannot fit"),
        ("(1 1 7 1 2)", "(1 1 e8d4a51000 1 2)", "line 2: 1000000000000 nodes cannot fit"),
        ("(2 2)", "(2 2)(13 (0 1 9 0))", "announces 9 faces but holds 8"),
        ("(2 2)", "(2 4)", "line 1: the dimension is 4"),
        ("(2 2)", "(2 3)", "face 1 has 2 nodes in a 3D mesh"),
        ("3 0.5", "3 nan", "line 3: a node's y is not finite"),
        ("2 1))", "2))", "line 3: expected a node's y but found \")\""),
        ("(2 3 1 2)", "(2 9 1 2)", "face 1 refers to node 9"),
        ("(2 3 1 2)", "(2 3 1 1)", "line 6: a face has cell 1 on both sides"),
        ("(2 3 1 2)", "(2 3 1 ffffff)", "line 6: a face's cell cannot have the number 16777215"),
        ("(2 3 1 2)", "(2 4 1 2)", "cell 1 is not enclosed"),
        ("(4 2 8", "(4 1 7", "line 7: some of the faces of this zone are defined twice"),
        ("2 1 2 1 0", "fff 1 2 1 0", "line 8: a face has 4095 nodes, and the limit is 1024"),
        ("(6 2 2", "(6 2 3", "cell 3 has no faces"),
        (PLANE, "(10 (1 1 3 1 3)(0 0 0 1 0 0 0 1 0)) (13 (2 1 1 3 3)(1 2 3 0 0))", "only a surface mesh"),
    ] {
        assert_refused(open_bytes(PLANE.replace(good, bad).as_bytes(), 1.0), expected);
    }
}

/// A unit square whose edges are the zones 10 to 13: the floor, the right, the top and the left.
fn square(kinds: [&str; 4], extra: &[u8]) -> (MeshFile, rarefy_mesh::Declarations) {
    let edge = |(kind, k): (&str, u32)| {
        let faces = format!("(13 ({:x} {k} {k} 3 2)({k} {} 1 0))", k + 9, k % 4 + 1);
        format!("{faces} (39 ({} {kind} edge{k})())", k + 9)
    };
    let edges: String = kinds.into_iter().zip(1..).map(edge).collect();
    open_declared(&[extra, format!("(2 2) (10 (1 1 4 1 2)(0 0 1 0 1 1 0 1)) {edges}").as_bytes()].concat())
}

#[test]
fn periodic_zones_are_paired_with_their_shadows() {
    let kinds = ["periodic", "periodic", "shadow", "shadow"];
    for thousands in [0, 2000] {
        let style = Style { thousands, big_endian: false };
        let shadows = [style.wholes(18, "1 1 a c", &[1, 3]), style.wholes(18, "2 2 b d", &[2, 4])].concat();
        let (file, declared) = square(kinds, &shadows);
        assert_eq!(declared.periodic, [["edge1", "edge3"], ["edge2", "edge4"]]);
        assert_notes(&file, &[]);
    }
    assert_notes(&square(kinds, b"").0, &["the file gives it no partner"; 4]);
    assert_eq!(square(["wall", "periodic", "wall", "shadow"], b"").1.periodic, [["edge2", "edge4"]]);
}

#[test]
fn a_case_file_or_an_axis_says_that_the_flow_is_axisymmetric() {
    for (floor, variables, expected) in [
        ("wall", "(37 ((case-config ((rp-3d? . #f) (rp-axi? . #t)))))", true),
        ("wall", "(37 ((rp-axi? #t)))", true),
        ("wall", "(37 ((rp-axi? . #f) (rp-seg? . #t)))", false),
        ("wall", "", false),
        ("axis", "", true),
    ] {
        let (file, declared) = square([floor, "wall", "wall", "wall"], variables.as_bytes());
        assert_eq!((declared.is_axisymmetric, file.notes.len()), (expected, 0), "{variables}");
    }
    let (file, declared) = square(["axis", "wall", "wall", "wall"], b"(37 ((rp-axi? . #f)))");
    assert!(!declared.is_axisymmetric);
    assert_notes(&file, &["the axis zone `edge1` is a plane of symmetry"]);
}

#[test]
fn an_open_zone_is_an_inner_surface_unless_it_fills_a_volume() {
    let names = |bytes: &[u8]| open_declared(bytes).1.surfaces.into_iter().map(|s| s.name).collect::<Vec<_>>();
    let middle = |code: &str| Style::default().wholes(13, &format!("4 b b {code} 4"), &face(MIDDLE, [2, 1]));
    assert_eq!(names(&cubes(Style::default(), &middle("2"))), [""; 0]);
    assert_eq!(names(&cubes(Style::default(), &middle("e"))), ["fan-4"]);

    // A row of six squares, with the zone `throat` between the last two.
    let nodes: String = (0..14).map(|node| format!("{} {}\n", node / 2, node % 2)).collect();
    let upright = |i: usize| format!("{:x} {:x} {i} {}\n", 2 * i + 1, 2 * i + 2, (i + 1) % 7);
    let level = |i: usize| format!("{:x} {:x} {i} 0\n{:x} {:x} {i} 0\n", 2 * i - 1, 2 * i + 1, 2 * i + 2, 2 * i);
    let (inner, outer) = ((1..5).map(upright).collect::<String>(), (1..7).map(level).collect::<String>());
    let row = format!(
        "(2 2)(10 (1 1 e 1 2)({nodes}))(12 (2 1 6 1 3))(13 (3 1 4 2 2)({inner}))(13 (4 5 5 2 2)({}))\
         (13 (5 6 13 3 2)({outer}{}{}))(45 (4 interior throat)())",
        upright(5),
        upright(0),
        upright(6),
    );
    assert_eq!(names(row.as_bytes()), ["throat"]);
}
