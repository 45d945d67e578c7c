//! OpenFOAM's polyMesh, in the layouts of its versions.

use crate::fixtures::*;
use crate::two_cubes::{self, *};
use rarefy_mesh::{MeshError, MeshFile, Role, read_declared, read_file};
use std::path::Path;

pub const NAMES: [&str; 5] = ["points", "faces", "owner", "neighbour", "boundary"];
pub type Files = [Vec<u8>; 5];

const PATCHES: &str = r#"
    inlet { type patch; inGroups List<word> 1(open); nFaces 1; startFace 1; }
    "walls" // all the rest
    { type wall; extra { a (1 2); } startFace 2; nFaces /* nine */ 9; }
    axis{type empty;nFaces 0;startFace 11;}"#;

#[derive(Clone, Copy, Default)]
struct Style {
    /// The bytes of a label and of a scalar, or `None` for text.
    sizes: Option<(usize, usize)>,
    /// The byte order, if the header has an `arch`.
    order: Option<&'static str>,
    is_compact: bool,
}

impl Style {
    fn file(self, class: &str, body: Vec<u8>) -> Vec<u8> {
        let format = if self.sizes.is_some() { "binary" } else { "ascii" };
        let arch = self.order.zip(self.sizes).map_or(String::new(), |(order, (label, scalar))| {
            format!("arch \"{order};label={};scalar={}\";", 8 * label, 8 * scalar)
        });
        let header =
            format!("/* (banner) */\r\nFoamFile\r\n{{ format {format}; {arch} class {class}; }}\r\n// * //\r\n");
        [header.into_bytes(), body, b"\n\n// *** //\n".to_vec()].concat()
    }

    fn labels(self, labels: &[u64]) -> Vec<u8> {
        list(labels.iter().map(|&label| match self.sizes {
            None => format!("{} ", label as i64).into_bytes(),
            Some((size, _)) => binary(label, size, self.order == Some("MSB")),
        }))
    }

    fn points(self) -> Vec<u8> {
        list(two_cubes::nodes().map(|[x, y, z]| match self.sizes {
            None => format!("({x} {y} {z})\n").into_bytes(),
            Some((_, size)) => [x, y, z].map(|x| binary_real(x, size, self.order == Some("MSB"))).concat(),
        }))
    }

    fn faces(self, faces: &[OuterFace]) -> Vec<u8> {
        if !self.is_compact {
            return self.file("faceList", list(faces.iter().map(|(nodes, _)| self.labels(nodes))));
        }
        let offsets: Vec<u64> = (0..=faces.len() as u64).map(|face| 4 * face).collect();
        let nodes: Vec<u64> = faces.iter().flat_map(|&(nodes, _)| nodes).collect();
        self.file("faceCompactList", [self.labels(&offsets), self.labels(&nodes)].concat())
    }

    /// The two cubes: the middle face, the inlet, the walls and then `extra`.
    fn cubes(self, neighbours: &[u64], extra: &[OuterFace], patches: &str) -> Files {
        let faces = [&[(MIDDLE, 0), INLET][..], &walls(), extra].concat();
        let owners: Vec<u64> = faces.iter().map(|&(_, owner)| owner).collect();
        [
            self.file("vectorField", self.points()),
            self.faces(&faces),
            self.file("labelList", self.labels(&owners)),
            self.file("labelList", self.labels(neighbours)),
            self.file("polyBoundaryMesh", format!("({patches}\n)").into_bytes()),
        ]
    }
}

fn list(items: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    let items: Vec<_> = items.collect();
    [format!("\n{}\n(", items.len()).into_bytes(), items.concat(), b")".to_vec()].concat()
}

fn write(folder: &Path, files: &Files, suffix: &str) {
    std::fs::create_dir_all(folder).unwrap();
    NAMES
        .iter()
        .zip(files)
        .for_each(|(name, bytes)| std::fs::write(folder.join(format!("{name}{suffix}")), bytes).unwrap());
}

pub fn open(files: &Files) -> Result<MeshFile, MeshError> {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), files, "");
    read_file(folder.path(), 1.0)
}

pub fn variants() -> Vec<Files> {
    let layouts = [
        (None, None),
        (Some((4, 8)), None),
        (Some((8, 4)), None),
        (Some((8, 8)), Some("LSB")),
        (Some((4, 4)), Some("MSB")),
    ];
    // The versions that list faces one by one also pad the neighbours.
    let padded = [&[1][..], &[u64::MAX; 10]].concat();
    let both = |(sizes, order)| {
        let cubes = |is_compact, neighbours| Style { sizes, order, is_compact }.cubes(neighbours, &[], PATCHES);
        [cubes(false, &padded), cubes(true, &padded[..1])]
    };
    layouts.into_iter().flat_map(both).collect()
}

#[test]
fn every_variant_gives_the_same_mesh() {
    for (files, index) in variants().iter().zip(0..) {
        let file = open(files).unwrap();
        assert_cubes(&file, &[("inlet", 1.0), ("walls", 9.0)]);
        assert_eq!(file.roles, [Role::Unknown, Role::Wall]);
        assert_eq!(file.format, if index < 2 { "OpenFOAM ASCII" } else { "OpenFOAM binary" });
    }
}

#[test]
fn any_path_into_a_case_finds_its_gzipped_mesh() {
    let case = tempfile::tempdir().unwrap();
    write(&case.path().join("constant/polyMesh"), &variants()[0].clone().map(|bytes| gzipped(&bytes)), ".gz");
    std::fs::write(case.path().join("case.foam"), "").unwrap();
    for path in ["", "case.foam", "constant", "constant/polyMesh", "constant/polyMesh/owner.gz"] {
        let file = read_file(&case.path().join(path), 1.0).unwrap();
        assert_eq!((file.format.as_str(), file.mesh.cells.len()), ("OpenFOAM ASCII, gzipped", 2));
    }
    std::fs::remove_file(case.path().join("constant/polyMesh/faces.gz")).unwrap();
    assert_refused(read_file(case.path(), 1.0), "polyMesh: the polyMesh has no `faces` file");
}

#[test]
fn baffles_keep_their_sides_unless_they_are_cyclic() {
    let of_type = |kind: &str| {
        let pair =
            format!("back {{ type {kind}; nFaces 1; startFace 11; }} front {{ type {kind}; nFaces 1; startFace 0; }}");
        open(&Style::default().cubes(&[], &[([7, 10, 4, 1], 1)], &format!("{PATCHES} {pair}"))).unwrap()
    };
    let file = of_type("wall");
    assert_cubes(&file, &[("inlet", 1.0), ("walls", 9.0), ("back", 1.0), ("front", 1.0)]);
    assert_eq!(["front", "back"].map(|name| side_of(&file.mesh, name)), [0.5, 1.5]);
    assert_cubes(&of_type("cyclic"), &[("inlet", 1.0), ("walls", 9.0)]);
}

/// The cubes with their two ends as the patches `near` and `far`, which have these entries.
fn with_ends(near: &str, far: &str) -> (MeshFile, rarefy_mesh::Declarations) {
    let patches = format!(
        "near {{ {near} nFaces 1; startFace 1; }} far {{ {far} nFaces 1; startFace 10; }}
        planes {{ type empty; nFaces 8; startFace 2; }}"
    );
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &Style::default().cubes(&[1], &[], &patches), "");
    read_declared(folder.path(), 1.0).unwrap()
}

#[test]
fn patches_declare_pairs_wedges_and_dummy_sides() {
    let coupled = |kind: &str| {
        with_ends(&format!("type {kind}; neighbourPatch far;"), &format!("type {kind}; neighbourPatch \"near\";"))
    };
    let (file, declared) = coupled("cyclic");
    assert_eq!((declared.periodic, declared.dummy), (vec![["near".into(), "far".into()]], vec!["planes".into()]));
    assert!(!declared.is_axisymmetric && file.notes.is_empty());
    let (file, declared) = coupled("cyclicAMI");
    assert_notes(&file, &["cyclicAMI patch `near` is an ordinary boundary", "cyclicAMI patch `far`"]);
    assert_eq!((declared.periodic.len(), declared.unpaired.len()), (0, 2));
    assert_notes(&with_ends("type cyclic;", "type patch;").0, &["foamUpgradeCyclics"]);
    assert_notes(&with_ends("type cyclic; neighbourPatch gone;", "type patch;").0, &["`gone` is not a patch"]);
    let (file, declared) = with_ends("type wedge;", "type symmetryPlane;");
    assert!(declared.is_axisymmetric && file.roles == [Role::Symmetry; 3] && declared.dummy == ["near", "planes"]);
}

#[test]
fn a_later_mesh_is_named_with_its_path() {
    let (folder, files) = (tempfile::tempdir().unwrap(), &variants()[0]);
    let (case, open) = (folder.path(), |path: &str| read_file(&folder.path().join(path), 1.0));
    write(&case.join("2/polyMesh"), files, "");
    assert_refused(open(""), &format!("such as {}", case.join("2/polyMesh").display()));
    write(&case.join("constant/polyMesh"), files, "");
    write(&case.join("10/polyMesh"), &files.clone().map(|bytes| gzipped(&bytes)), ".gz");
    std::fs::create_dir(case.join("20")).unwrap();
    std::fs::write(case.join("case.foam"), "").unwrap();
    for path in ["", "case.foam", "constant", "constant/polyMesh"] {
        assert_notes(&open(path).unwrap(), &[&format!("later mesh in {}", case.join("10/polyMesh").display())]);
    }
    assert_notes(&open("2/polyMesh").unwrap(), &[]);

    // A moving mesh writes only its points.
    std::fs::create_dir(case.join("20/polyMesh")).unwrap();
    let stretched = str::from_utf8(&files[0]).unwrap().replace("(2 ", "(3 ");
    std::fs::write(case.join("20/polyMesh/points"), stretched).unwrap();
    assert_notes(&open("").unwrap(), &["20/polyMesh"]);
    approx::assert_relative_eq!(open("20").unwrap().mesh.volume(), 3.0, max_relative = 1e-14);

    write(&case.join("processor0/30/polyMesh"), files, "");
    assert_notes(&open("").unwrap(), &["that one is decomposed"]);
}

#[test]
fn a_collated_mesh_is_named() {
    let case = tempfile::tempdir().unwrap();
    let blocks = Style::default().file("decomposedBlockData", b"// Processor0\n9\n(12345678)".to_vec());
    write(&case.path().join("processors2/constant/polyMesh"), &[(); 5].map(|()| blocks.clone()), "");
    for path in ["", "processors2", "processors2/constant/polyMesh/owner"] {
        assert_refused(read_file(&case.path().join(path), 1.0), "in the collated format");
    }
}

fn open_edited(part: usize, good: &str, bad: &str) -> Result<MeshFile, MeshError> {
    let mut files = Style::default().cubes(&[1], &[], PATCHES);
    files[part] = str::from_utf8(&files[part]).unwrap().replace(good, bad).into();
    open(&files)
}

#[test]
fn a_uniform_list_and_a_face_wound_backwards_are_read() {
    assert_cubes(&open_edited(3, "1\n(1 )", "1{1}").unwrap(), &[("inlet", 1.0), ("walls", 9.0)]);
    assert_cubes(&open_edited(1, "1 4 10 7", "7 10 4 1").unwrap(), &[("inlet", 1.0), ("walls", 9.0)]);
}

#[test]
fn faults_name_the_file_the_place_and_a_remedy() {
    for (part, good, bad, expected) in [
        (0, "12\n", "1000000000000\n", "points: line 6: 1000000000000 points cannot fit"),
        (1, "11\n", "1000000000000\n", "faces: line 6: 1000000000000 faces cannot fit"),
        (3, "1\n(1 )", "1000000000000{0}", "neighbour: line 6: 1000000000000 labels cannot fit"),
        (3, "(1 )", "(1000000000000)", "neighbour: line 7: this mesh cannot have a cell 1000000000000"),
        (3, "(1 )", "(0)", "face 0 has cell 0 on both sides"),
        (0, "12\n", "13\n", "announces 13 items but holds 12"),
        (0, "(1 0 0)", "(1 0)", "points: line 8: expected a node's z but found \")\""),
        (1, "1 4 10 7", "1 4 12 7", "faces: line 9: this mesh cannot have a point 12"),
        (1, "1 4 10 7", "1 4 11 7", "cell 0 is not enclosed"),
        (2, "(0 ", "(-1 ", "owner: line 7: this mesh cannot have a cell -1"),
        (
            4,
            "startFace 2",
            "startFace 1",
            "boundary: line 8: the patch `walls` has faces that are inner ones or in another",
        ),
        (4, "startFace 2", "startFace 3", "has 9 faces from face 3, but the mesh has 11"),
        (4, "nFaces 1;", "", "the patch `inlet` has no nFaces"),
        (4, "type patch", "type processor", "decomposed mesh"),
    ] {
        assert_refused(open_edited(part, good, bad), expected);
    }
}

#[test]
fn a_face_zone_is_an_inner_surface() {
    for style in [Style::default(), Style { sizes: Some((4, 8)), ..Style::default() }] {
        // A binary flag is one byte, which may look like a sign.
        let flags = if style.sizes.is_some() { &b"2(\x00))"[..] } else { b"2{0}" };
        let zone = [
            b"2 ( none { type faceZone; faceLabels List<label> 0; flipMap List<bool> 0; }\n",
            &b"throat { type faceZone; faceLabels List<label> "[..],
            &style.labels(&[0, 1]),
            b"; flipMap List<bool> ",
            flags,
            b"; } )",
        ];
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), &style.cubes(&[1], &[], PATCHES), "");
        let read = |zones: Vec<u8>| {
            std::fs::write(folder.path().join("faceZones"), style.file("regIOobject", zones)).unwrap();
            read_declared(folder.path(), 1.0).unwrap()
        };
        let (file, declared) = read(zone.concat());
        assert_notes(&file, &[]);
        assert_eq!(declared.surfaces, [rarefy_mesh::InnerSurface { name: "throat".into(), cells: vec![[0, 1]] }]);
        assert_notes(&read(zone[..3].concat()).0, &["the face zones are passed over"]);
    }
}
