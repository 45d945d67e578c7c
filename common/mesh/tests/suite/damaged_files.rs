use crate::fixtures::*;
use crate::gmsh_variants::{PLANE, variants};
use crate::real_files::shared_files;
use crate::{fluent_files, foam_files, su2_files};
use rand::RngExt;
use rarefy_mesh::{Mesh, MeshError, MeshFile, read};

#[test]
fn faults_name_the_file_the_place_and_a_remedy() {
    for (good, bad, expected) in [
        ("2.2 0 8", "4 0 8", "line 2: MSH version 4 is not supported"),
        ("$Nodes\n5", "$Nodes\n1000000000000", "line 9: 1000000000000 nodes cannot fit"),
        ("$Nodes\n5", "$Nodes\n4", "line 14: expected $EndNodes"),
        ("3 1 1 0", "3 1 nan 0", "line 12: node 3 has a coordinate that is not finite"),
        ("3 1 1 0", "3 1 1,5 0", "line 12: expected a node's y but found \"1,5\""),
        ("3 1 1 0", "2 1 1 0", "line 12: node 2 is defined twice"),
        ("3 1 1 0", "3 1 1 1", "no volume elements"),
        ("2 3 5", "2 3 6", "line 20: element 13 refers to node 6"),
        ("13 2 0", "13 34 0", "line 20: element type 34"),
        ("2 3 5", "2 3 3", "element 13 is flat"),
        ("2 3 5", "2 3 4", "element 13 overlaps"),
        ("5 2 0 0", "5 1e300 0 0", "element 13 has a coordinate"),
        ("floor", "sides", "the name `sides`"),
        ("$EndElements", "", "but the file ends"),
        (PLANE, "", "the file is empty"),
        (PLANE, "x, y, z", "not a mesh of a known format"),
    ] {
        let message = read_bytes(PLANE.replace(good, bad).as_bytes(), 1.0).unwrap_err().to_string();
        assert!([".mesh-under-test: ", expected, "; "].iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn bad_paths_and_scales_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    assert!(read(&folder.path().join("absent.msh"), 1.0).unwrap_err().to_string().contains("absent.msh"));
    assert!(read(folder.path(), 1.0).unwrap_err().to_string().contains("not a file"));
    for scale in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(read_bytes(PLANE.as_bytes(), scale).unwrap_err().to_string().starts_with("mesh.scale"));
    }
}

/// Small files of every format that is one file.
fn good_files() -> Vec<Vec<u8>> {
    let written = [variants(), fluent_files::samples(), su2_files::samples()].concat();
    written.into_iter().chain([PLANE.into(), gzipped(PLANE.as_bytes())]).collect()
}

/// A cut may take only names or what follows the mesh, and must then leave every cell.
fn assert_refused_or_whole(outcome: Result<MeshFile, MeshError>, whole: &Mesh) {
    match outcome {
        Ok(MeshFile { mesh, .. }) => assert_eq!((mesh.cells.len(), mesh.volume()), (whole.cells.len(), whole.volume())),
        Err(error) => assert!(error.to_string().contains("; "), "{error}"),
    }
}

#[test]
fn a_cut_file_is_refused_unless_its_mesh_is_whole() {
    cut_files(&good_files());
}

fn cut_files(files: &[Vec<u8>]) {
    let mut random = random(10);
    for file in files {
        let whole = read_bytes(file, 1.0).unwrap();
        let gmsh_end = file.windows(12).position(|window| window == b"$EndElements").map_or(0, |start| start + 12);
        for length in (0..100).map(|_| random.random_range(0..file.len())) {
            let outcome = open_bytes(&file[..length], 1.0);
            assert!(outcome.is_err() || length >= gmsh_end, "accepted {length} of {gmsh_end} bytes");
            assert_refused_or_whole(outcome, &whole);
        }
    }
}

#[test]
fn a_cut_file_of_a_polymesh_is_refused_unless_its_list_is_whole() {
    cut_folders(&foam_files::variants());
}

fn cut_folders(folders: &[foam_files::Files]) {
    let mut random = random(12);
    for files in folders {
        let whole = foam_files::open(files).unwrap().mesh;
        for part in (0..files.len()).cycle().take(50) {
            let mut files = files.clone();
            files[part].truncate(random.random_range(0..files[part].len()));
            assert_refused_or_whole(foam_files::open(&files), &whole);
        }
    }
}

fn mutate(file: &mut Vec<u8>, random: &mut Random) {
    const INSERTS: [&[u8]; 10] =
        [b"(", b")", b"\"", b"99999999999", b"-", b"e300", b" 0 ", b"\n", b"$Nodes\n", &[0xff; 8]];
    let start = random.random_range(0..file.len());
    let end = file.len().min(start + random.random_range(1..9));
    match random.random_range(0..5) {
        0 => file[start] ^= 1 << random.random_range(0..8),
        1 => file[start] = random.random_range(b'0'..=b'9'),
        2 => file[start..end].fill([0, 0xff][random.random_range(0..2)]),
        3 => drop(file.drain(start..end)),
        _ => drop(file.splice(start..start, INSERTS[random.random_range(0..INSERTS.len())].iter().copied())),
    }
}

fn assert_sound_or_refused(outcome: Result<MeshFile, MeshError>) {
    match outcome {
        Ok(file) => assert_sound(&file.mesh),
        Err(error) => assert!(error.to_string().contains("; "), "{error}"),
    }
}

#[test]
fn a_mutated_file_gives_a_sound_mesh_or_a_remedy() {
    mutate_files(&good_files());
}

fn mutate_files(files: &[Vec<u8>]) {
    let mut random = random(11);
    for file in files {
        for _ in 0..300 {
            let mut file = file.clone();
            (0..random.random_range(1..4)).for_each(|_| mutate(&mut file, &mut random));
            assert_sound_or_refused(open_bytes(&file, 1.0));
        }
    }
}

#[test]
fn a_mutated_polymesh_gives_a_sound_mesh_or_a_remedy() {
    mutate_folders(&foam_files::variants());
}

fn mutate_folders(folders: &[foam_files::Files]) {
    let mut random = random(13);
    for files in folders {
        for part in (0..files.len()).cycle().take(200) {
            let mut files = files.clone();
            (0..random.random_range(1..4)).for_each(|_| mutate(&mut files[part], &mut random));
            assert_sound_or_refused(foam_files::open(&files));
        }
    }
}

#[test]
#[ignore = "needs ../shared/meshes"]
fn a_damaged_shared_file_gives_a_sound_mesh_or_a_remedy() {
    let files = shared_files().into_iter().filter(|file| file.path.is_file());
    let small: Vec<_> =
        files.map(|file| std::fs::read(file.path).unwrap()).filter(|bytes| bytes.len() < 30_000).collect();
    assert!(!small.is_empty(), "no shared file is small enough");
    cut_files(&small);
    mutate_files(&small);
}

#[test]
#[ignore = "needs ../shared/meshes"]
fn a_damaged_shared_polymesh_gives_a_sound_mesh_or_a_remedy() {
    let folders = shared_files().into_iter().filter(|file| file.path.join("points").exists());
    let folders: Vec<_> =
        folders.map(|file| foam_files::NAMES.map(|name| std::fs::read(file.path.join(name)).unwrap())).collect();
    assert!(!folders.is_empty(), "no shared mesh is a plain polyMesh");
    cut_folders(&folders);
    mutate_folders(&folders);
}
