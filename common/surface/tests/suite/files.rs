//! STL and OBJ files as programs write them, and damaged ones.

use crate::shapes::{block, shared};
use rand::{RngExt, SeedableRng};
use rarefy_mesh::Vector;
use rarefy_surface::{Findings, Surface, Survey, Triangle, area_vector, is_surface, parse, read};

fn cube() -> Vec<Triangle> {
    block([-0.5, 0.25, 0.0], [1.0, 1.5, 2.0])
}

fn ascii(name: &str, triangles: &[Triangle]) -> String {
    let vertex = |corner: Vector| format!("  vertex {:e} {} {}\n", corner.x, corner.y, corner.z);
    let facet = |triangle: &Triangle| {
        format!("facet normal 0 0 0\n outer loop\n{} endloop\nendfacet\n", triangle.map(vertex).concat())
    };
    format!("solid {name}\n{}endsolid {name}\n", triangles.iter().map(facet).collect::<String>())
}

fn binary(header: &str, count: u32) -> Vec<u8> {
    let record = |triangle: &Triangle| {
        let numbers = triangle.iter().flatten().flat_map(|&part| (part as f32).to_le_bytes());
        [0; 12].into_iter().chain(numbers).chain([0; 2]).collect::<Vec<u8>>()
    };
    format!("{header:80}").bytes().chain(count.to_le_bytes()).chain(cube().iter().flat_map(record)).collect()
}

const OBJ: &str = "# An L and a square\nmtllib a.mtl\no craft\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0 1\nvn 0 0 1\ng wing\nusemtl foil\n\
    f 1//1 2//1 3//1 \\\n 4//1 5//1 6//1\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\ng deck top\nf -4/1 -3/1 -2/1 -1/1 # lid\nl 1 2\n";

#[test]
fn every_way_to_write_an_stl_file_gives_the_same_triangles() {
    let text = ascii("craft", &cube());
    let utf16 = [0xff, 0xfe].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect();
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}\n{}\0", text.to_uppercase()),
        text.replace('.', ",").replace(' ', "\t"),
        text.replace("normal 0 0 0\n", "normal -nan(ind) 1.#QNAN 0 "),
    ];
    let binaries = [
        binary("", 12),
        binary("solid craft", 12),
        binary("PK", 0),
        [binary("solid", 12), vec![0; 200]].concat(),
        utf16,
    ];
    for (number, bytes) in texts.map(String::into_bytes).into_iter().chain(binaries).enumerate() {
        assert_eq!(parse(&bytes).map(|surface| surface.triangles), Ok(cube()), "{number}");
    }
}

#[test]
fn solids_groups_objects_and_materials_are_names() {
    let solids = parse(
        (ascii("left wing", &cube()[..5]) + &ascii("", &cube()[5..9]) + &ascii("left wing", &cube()[9..])).as_bytes(),
    );
    assert_eq!(solids.unwrap().names(), [("left wing", 8)]);
    assert_eq!(
        parse(OBJ.as_bytes()).unwrap().names(),
        [("foil", 6), ("wing", 4), ("craft", 6), ("deck", 2), ("top", 2)]
    );
}

#[test]
fn a_concave_polygon_keeps_its_shape() {
    let areas: Vec<f64> =
        parse(OBJ.as_bytes()).unwrap().triangles.iter().map(|triangle| area_vector(triangle).z).collect();
    assert!(areas.iter().all(|&area| area > 0.0) && areas.iter().sum::<f64>() == 4.0, "{areas:?}");
}

#[test]
fn a_damaged_file_is_refused_with_its_place_and_a_remedy() {
    let (text, mut wild) = (ascii("craft", &cube()), binary("", 12));
    wild[84 + 50 + 12..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
    let refusals: [(Vec<u8>, &str); 12] = [
        (Vec::new(), "line 1: the file is empty"),
        (b"$MeshFormat\n".to_vec(), "`mesh.file`"),
        (text.replace("endsolid craft\n", "").into(), "line 85: the file ends without `endsolid`"),
        (text.replacen("0.25", "0.2x", 1).into(), "line 4: `0.2x` is not a finite number"),
        (text.replacen("endloop", "vertex 0 0 0 endloop", 1).into(), "line 7: a facet has 4 vertices"),
        (ascii("", &[[Vector::x(); 3]]).into(), "no triangle with an area"),
        (binary("solid", 13), "byte 684: the file ends after 12 of its 13 triangles"),
        (binary("", 7), "byte 434: the file goes on"),
        (wild, "triangle 2 has a coordinate"),
        (OBJ.replace("5//1", "11").into(), "line 13: a face has vertex 11, and the file has 10"),
        (OBJ.replace("-4/1", "0").into(), "line 20: `0` is not the number of a vertex"),
        (OBJ.replace("l 1 2", "surf 0 1").into(), "free-form"),
    ];
    for (bytes, expected) in refusals {
        let error = parse(&bytes).unwrap_err();
        assert!(error.contains(expected) && error.contains("; "), "{error}");
    }
}

#[test]
fn no_cut_stl_file_passes_and_no_changed_file_panics() {
    let mut stream = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for (whole, tail) in [(ascii("", &cube()).into_bytes(), 2), (binary("solid", 12), 0), (OBJ.into(), OBJ.len())] {
        (0..whole.len() - tail).for_each(|end| assert!(parse(&whole[..end]).is_err(), "{end}"));
        for _ in 0..3000 {
            let mut changed = whole.clone();
            for _ in 0..3 {
                changed[stream.random_range(0..whole.len())] =
                    if stream.random() { stream.random() } else { whole[stream.random_range(0..whole.len())] };
            }
            parse(&changed)
                .iter()
                .for_each(|surface| assert_eq!(Survey::of(surface).exposed.len(), surface.group_of.len()));
        }
    }
}

#[test]
fn a_surface_is_known_by_its_name_or_its_content() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    assert!(
        [file("a.STL", b""), file("b", &binary("", 12)), file("c.txt", OBJ.as_bytes())]
            .iter()
            .all(|path| is_surface(path))
    );
    assert!(!is_surface(&file("d.msh", b"$MeshFormat\n")) && !is_surface(folder.path()));
    assert!(read(&file("e.stl", b"ISO-10303-21;")).unwrap_err().to_string().contains("e.stl: byte 0: this is a STEP"));
}

#[test]
fn the_survey_counts_each_fault_and_finds_the_outside() {
    let mut triangles = cube();
    triangles[..9].iter_mut().for_each(|triangle| triangle.reverse());
    triangles.extend(&block([5.0; 3], [1.0; 3])[1..]);
    triangles.extend([triangles[20], [Vector::zeros(); 3]]);
    let Survey { findings, exposed } = Survey::of(&Surface::of_triangles(triangles));
    let expected = Findings {
        parts: 2,
        closed_shells: 1,
        open_edges: 3,
        non_manifold_edges: 3,
        degenerate_triangles: 1,
        duplicate_triangles: 1,
        flipped_triangles: 9,
    };
    assert_eq!(findings, expected);
    assert_eq!([0, 11, 12, 24].map(|k| exposed[k]), [[false, true], [true, false], [true; 2], [false; 2]]);
}

#[test]
#[ignore = "reads ../shared/surfaces"]
fn real_models_have_the_triangles_and_faults_of_their_manifest() {
    let rows = [
        ("HST.obj", [7670, 0, 0]),
        ("DC2_POISK.stl", [12855, 998, 9]),
        ("Solar_Array_unprocessed.stl", [4623, 61, 0]),
        ("ISS.stl", [52632, 0, 112]),
    ];
    for (name, expected) in rows {
        let (surface, findings) = (shared(name), Survey::of(&shared(name)).findings);
        assert_eq!([surface.triangles.len(), findings.open_edges, findings.non_manifold_edges], expected, "{name}");
    }
}
