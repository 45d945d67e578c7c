//! The mistakes that Gmsh lets through, and its periodic pairs, on rows of squares and cubes.

use crate::fixtures::*;
use rarefy_mesh::{Declarations, MeshFile};

/// A file of unit cubes or squares, each an entity with an entity for each of its faces.
#[derive(Clone, Default)]
struct Model {
    is_2d: bool,
    /// The lowest corner and the edge of each cell. Cells share the nodes that coincide, unless they are unfused.
    cells: Vec<([f64; 3], f64)>,
    is_unfused: bool,
    /// Each group's name and faces. Face 6c + 2k + 1 is the low one of cell c along axis k, and the next the high one.
    groups: Vec<(&'static str, Vec<i32>)>,
    /// The copy, the original and the first three rows of the map.
    links: Vec<(i32, i32, [f64; 12])>,
    /// The number of partitions, and that of each cell.
    partitions: Option<(i32, Vec<i32>)>,
    /// What `-save_all` does to version 2.
    loses_groups: bool,
    has_idle_volume: bool,
}

#[derive(Clone, Copy)]
enum Item {
    Int(i32),
    Size(usize),
    Real(f64),
}
use Item::{Int, Real, Size};

/// Dimension, entity, groups and nodes.
type Element = (usize, i32, Vec<i32>, Vec<usize>);

fn shift(x: f64, y: f64) -> [f64; 12] {
    [1., 0., 0., x, 0., 1., 0., y, 0., 0., 1., 0.]
}

fn encoded(items: &[Item], is_binary: bool) -> Vec<u8> {
    let encode = |item: &Item| match (*item, is_binary) {
        (Int(n), true) => n.to_le_bytes().to_vec(),
        (Size(n), true) => (n as u64).to_le_bytes().to_vec(),
        (Real(x), true) => x.to_le_bytes().to_vec(),
        (Int(n), false) => format!("{n} ").into(),
        (Size(n), false) => format!("{n} ").into(),
        (Real(x), false) => format!("{x} ").into(),
    };
    items.iter().flat_map(encode).collect()
}

fn section(name: &str, parts: &[Vec<u8>]) -> Vec<u8> {
    [format!("${name}\n").into_bytes(), parts.concat(), format!("\n$End{name}\n").into_bytes()].concat()
}

impl Model {
    fn row(count: usize, groups: &[(&'static str, &[i32])]) -> Self {
        let groups = groups.iter().map(|&(name, faces)| (name, faces.to_vec())).collect();
        Self { cells: (0..count).map(|k| ([k as f64, 0.0, 0.0], 1.0)).collect(), groups, ..Self::default() }
    }

    fn dimension(&self) -> usize {
        if self.is_2d { 2 } else { 3 }
    }

    fn mesh(&self) -> (Vec<[f64; 3]>, Vec<Element>) {
        let (dimension, mut nodes, mut elements) = (self.dimension(), Vec::new(), Vec::new());
        let round = |count: usize| [0, 1, 3, 2, 4, 5, 7, 6].into_iter().take(count);
        for (&(low, edge), cell) in self.cells.iter().zip(0..) {
            let own = if self.is_unfused { nodes.len() } else { 0 };
            let corner = |bits: usize| {
                let point: [f64; 3] = std::array::from_fn(|k| low[k] + edge * (bits >> k & 1) as f64);
                nodes.extend((!nodes[own..].contains(&point)).then_some(point));
                1 + nodes.iter().rposition(|node| *node == point).unwrap()
            };
            let corners: Vec<usize> = (0..1 << dimension).map(corner).collect();
            for side in 0..2 * dimension {
                let on_side: Vec<usize> =
                    (0..corners.len()).filter(|bits| bits >> (side / 2) & 1 == side % 2).collect();
                let entity = 6 * cell + side as i32 + 1;
                let groups = self.groups.iter().zip(1..).filter(|((_, faces), _)| faces.contains(&entity));
                let face = round(on_side.len()).map(|k| corners[on_side[k]]).collect();
                elements.push((dimension - 1, entity, groups.map(|(_, group)| group).collect(), face));
            }
            elements.push((dimension, cell + 1, vec![99], round(corners.len()).map(|k| corners[k]).collect()));
        }
        elements.retain(|element| !element.2.is_empty());
        (nodes, elements)
    }

    fn header(&self, version: &str, is_binary: bool) -> Vec<u8> {
        let format = format!("{version} {} 8\n", u8::from(is_binary)).into();
        let name = |((name, _), group): (&(&str, _), i32)| format!("\n{} {group} \"{name}\"", self.dimension() - 1);
        let names = format!("{}{}", self.groups.len(), self.groups.iter().zip(1..).map(name).collect::<String>());
        let mark = encoded(&[Int(1)][..usize::from(is_binary)], true);
        [section("MeshFormat", &[format, mark]), section("PhysicalNames", &[names.into()])].concat()
    }

    fn partition(&self, (dimension, entity, ..): &Element) -> Option<i32> {
        let cell = if *dimension == self.dimension() { entity - 1 } else { (entity - 1) / 6 };
        self.partitions.as_ref().map(|(_, of_cell)| of_cell[cell as usize])
    }

    fn version2(&self, is_binary: bool) -> Vec<u8> {
        let (nodes, elements) = self.mesh();
        let node = |(point, tag): (&[f64; 3], i32)| [vec![Int(tag)], point.map(Real).to_vec()].concat();
        let node_items: Vec<Item> = nodes.iter().zip(1..).flat_map(node).collect();
        let (mut items, mut count) = (Vec::new(), 0);
        for element @ (dimension, entity, groups, corners) in &elements {
            for &group in if self.loses_groups { &[0][..] } else { groups } {
                count += 1;
                let mut tags = vec![group, *entity];
                tags.extend(self.partition(element).into_iter().flat_map(|part| [1, part]));
                let (kind, length) = ([1, 3, 5][dimension - 1], tags.len() as i32);
                let head = if is_binary { vec![kind, 1, length, count] } else { vec![count, kind, length] };
                items.extend(head.into_iter().chain(tags).chain(corners.iter().map(|&node| node as i32)).map(Int));
            }
        }
        let link = |(copy, original, map): &(i32, i32, [f64; 12])| {
            let map = map.map(|value| value.to_string()).join(" ");
            format!("{} {copy} {original}\nAffine {map} 0 0 0 1\n1\n2 1\n", self.dimension() - 1)
        };
        let links = format!("{}\n{}", self.links.len(), self.links.iter().map(link).collect::<String>());
        [
            self.header("2.2", is_binary),
            section("Nodes", &[format!("{}\n", nodes.len()).into(), encoded(&node_items, is_binary)]),
            section("Elements", &[format!("{count}\n").into(), encoded(&items, is_binary)]),
            section("Periodic", &[links.into()]),
        ]
        .concat()
    }

    fn version4(&self, is_binary: bool) -> Vec<u8> {
        let (nodes, mut elements) = self.mesh();
        elements.sort_by_key(|element| element.0);
        // A partition's share of an entity has a tag of its own.
        let offset = if self.partitions.is_some() { 100 } else { 0 };
        let idle = self.has_idle_volume.then(|| (3, 1, Vec::new(), Vec::new()));
        let listed = || elements.iter().chain(&idle);
        let mut entities: Vec<Item> = self.partitions.iter().flat_map(|(n, _)| [Size(*n as usize), Size(0)]).collect();
        entities.extend((0..4).map(|dimension| Size(listed().filter(|element| element.0 == dimension).count())));
        for element @ (dimension, entity, groups, _) in listed() {
            entities.push(Int(entity + offset));
            let parent = |part| [Int(*dimension as i32), Int(*entity), Size(1), Int(part)];
            entities.extend(self.partition(element).into_iter().flat_map(parent).chain([Real(0.0); 6]));
            entities.extend([Size(groups.len())].into_iter().chain(groups.iter().copied().map(Int)).chain([Size(0)]));
        }
        let count = nodes.len();
        let mut node_items = vec![Size(1), Size(count), Size(1), Size(count), Int(3), Int(1), Int(0), Size(count)];
        node_items.extend((1..=count).map(Size).chain(nodes.into_iter().flatten().map(Real)));
        let mut items = [elements.len(), elements.len(), 1, elements.len()].map(Size).to_vec();
        for ((dimension, entity, _, corners), tag) in elements.iter().zip(1..) {
            items.extend([*dimension as i32, entity + offset, [1, 3, 5][dimension - 1]].map(Int));
            items.extend([1, tag].iter().chain(corners).copied().map(Size));
        }
        let mut links = vec![Size(self.links.len())];
        for &(copy, original, map) in &self.links {
            links.extend([Int(self.dimension() as i32 - 1), Int(copy), Int(original), Size(16)]);
            links.extend(map.into_iter().chain([0., 0., 0., 1.]).map(Real).chain([1, 2, 1].map(Size)));
        }
        let name = if self.partitions.is_some() { "PartitionedEntities" } else { "Entities" };
        let sections = [(name, entities), ("Nodes", node_items), ("Elements", items), ("Periodic", links)];
        let sections = sections.map(|(name, items)| section(name, &[encoded(&items, is_binary)]));
        [self.header("4.1", is_binary), sections.concat()].concat()
    }

    fn files(&self) -> [(MeshFile, Declarations); 4] {
        [self.version2(false), self.version2(true), self.version4(false), self.version4(true)]
            .map(|bytes| open_declared(&bytes))
    }

    /// Checks that every variant has one note for each of `expected`, which has that text and a remedy.
    #[track_caller]
    fn assert_notes(&self, expected: &[&str]) {
        self.files().iter().for_each(|(file, _)| assert_notes(file, expected));
    }

    #[track_caller]
    fn assert_pairs(&self, expected: &[[&str; 2]]) {
        self.files().iter().for_each(|(_, declared)| assert_eq!(declared.periodic, expected));
    }
}

const ALL: &[i32] = &[1, 2, 3, 4, 5, 6];

#[test]
fn a_group_that_takes_the_faces_of_others_is_named() {
    let swallowed = Model::row(1, &[("walls", ALL), ("inlet", &[1]), ("outlet", &[2])]);
    swallowed.assert_notes(&["`walls` overlaps `inlet` and `outlet`"]);
    Model::row(1, &[("walls", &[2, 3, 4, 5, 6]), ("ends", &[1, 2])]).assert_notes(&["`walls` overlaps `ends`"]);
    Model::row(1, &[("a", ALL), ("b", ALL)]).assert_notes(&["`a` overlaps `b`"]);
    Model::row(1, &[("inlet", &[1]), ("outlet", &[2]), ("walls", ALL)]).assert_notes(&[]);
}

#[test]
fn names_without_faces_are_named() {
    let saved_all = Model { loses_groups: true, ..Model::row(1, &[("inlet", &[1]), ("walls", &ALL[1..])]) };
    for (file, _) in &saved_all.files()[..2] {
        assert_notes(file, &["lost (`inlet`, `walls`), as no element is in a group, which is how `-save_all`"]);
    }
    Model::row(1, &[("walls", ALL), ("outlet", &[77])]).assert_notes(&["`outlet` borders no cell"]);
    Model::row(2, &[("interior", &[2])]).assert_notes(&[]);
}

#[test]
fn volumes_that_touch_or_overlap_without_sharing_nodes_are_named() {
    let unfused = |groups| Model { is_unfused: true, ..Model::row(2, groups) };
    unfused(&[]).assert_notes(&["2 of the faces of `unnamed` make a hidden wall inside the gas, as at (1, 0.5, 0.5)"]);
    unfused(&[("walls", &[2, 3, 7])]).assert_notes(&["2 of the faces of `walls`"]);
    unfused(&[("plate", &[2, 7])]).assert_notes(&["2 of the faces of `plate`"]);
    Model { is_2d: true, ..unfused(&[("floor", &[3])]) }.assert_notes(&["2 of the faces of `unnamed`"]);
    let beside_a_cube = |low| Model { cells: vec![([0.0; 3], 1.0), (low, 0.25)], ..Model::default() };
    beside_a_cube([1.0, 0.1, 0.1]).assert_notes(&["1 of the faces"]);
    beside_a_cube([0.1; 3]).assert_notes(&["6 of the faces"]);
    beside_a_cube([1.001, 0.1, 0.1]).assert_notes(&[]);
    Model::row(2, &[]).assert_notes(&[]);
}

#[test]
fn one_file_of_a_split_mesh_is_named() {
    let parts = |of_cell: &[i32]| Model { partitions: Some((2, of_cell.to_vec())), ..Model::row(2, &[("in", &[1])]) };
    parts(&[1, 1]).assert_notes(&["only partition 1 "]);
    parts(&[2, 2]).assert_notes(&["only partition 2 "]);
    parts(&[1, 2]).assert_notes(&[]);
    Model { partitions: Some((1, vec![1])), ..Model::row(1, &[("walls", ALL)]) }.assert_notes(&[]);
}

#[test]
fn a_face_of_a_volume_that_was_not_saved_is_named() {
    let square = |groups| Model { is_2d: true, ..Model::row(1, groups) };
    Model { has_idle_volume: true, ..square(&[]) }.assert_notes(&["in a `Physical Volume`"]);
    square(&[("floor", &[3])]).assert_notes(&[]);
}

#[test]
fn periodic_groups_are_pairs() {
    let groups: [(_, &[i32]); 4] = [("left", &[1]), ("right", &[8]), ("low", &[3, 9]), ("high", &[4, 10])];
    // One link runs the other way.
    let links = vec![(8, 1, shift(2.0, 0.0)), (4, 3, shift(0.0, 1.0)), (9, 10, shift(0.0, -1.0))];
    for (is_2d, partitions) in [(false, None), (true, None), (false, Some((2, vec![1, 2])))] {
        let model = Model { is_2d, partitions, links: links.clone(), ..Model::row(2, &groups) };
        model.assert_pairs(&[["left", "right"], ["low", "high"]]);
        model.assert_notes(&[]);
    }
    let quarter_turn = [0., -1., 0., 0., 1., 0., 0., 0., 0., 0., 1., 0.];
    let turned = Model { links: vec![(1, 3, quarter_turn)], ..Model::row(1, &[("a", &[3]), ("b", &[1])]) };
    turned.assert_pairs(&[["a", "b"]]);
    assert_notes(&open_bytes(&turned.version4(true), 1.0).unwrap(), &["pair `a` and `b` is not joined"]);
}

#[test]
fn periodic_surfaces_that_are_not_two_whole_groups_are_named() {
    let mirror = [-1., 0., 0., 1., 0., 1., 0., 0., 0., 0., 1., 0.];
    let along_x = (2, 1, shift(1.0, 0.0));
    let cube = |groups, links: &[_]| Model { links: links.to_vec(), ..Model::row(1, groups) };
    for (model, expected) in [
        (cube(&[], &[along_x]), "surfaces 1 and 2 are not joined, since both are in `unnamed`"),
        (cube(&[("ends", &[1, 2])], &[along_x]), "both are in `ends`"),
        (cube(&[("a", &[1]), ("b", &[2, 3])], &[along_x]), "`b` is not one copy of the whole of `a`"),
        (cube(&[("a", &[1, 3]), ("b", &[2, 4])], &[along_x, (4, 3, shift(0.0, 1.0))]), "not one copy"),
        (cube(&[("a", &[1]), ("b", &[2])], &[(2, 1, mirror)]), "mirrored"),
    ] {
        model.assert_pairs(&[]);
        model.assert_notes(&[expected]);
    }
}

#[test]
fn a_periodic_section_that_cannot_be_read_leaves_the_mesh() {
    let text = String::from_utf8(Model::row(1, &[]).version2(false)).unwrap().replace("$Periodic\n0", "$Periodic\n1");
    assert_notes(&open_declared(text.as_bytes()).0, &["$Periodic is passed over"]);
}
