//! Files of other formats, and files that are too large for what they hold.

use crate::fixtures::*;
use crate::gmsh_variants::PLANE;

#[test]
fn other_formats_are_named_with_a_way_to_export() {
    let binary_stl = [&[b'('; 80][..], &[1, 0, 0, 0], &[0; 50]].concat();
    let files: [(&[u8], &str); 16] = [
        (b"$ Created by Gmsh\nGRID    1       0       0.0\n", "line 2: this is a Nastran"),
        (b"BEGIN BULK\n", "Nastran"),
        (b"$\n$\nGRID*,1,,0.,0.\n", "Nastran"),
        (b"*Heading\n", "Abaqus"),
        (b"    -1\n  2411\n", "I-DEAS"),
        (b"// a cube\nSetFactory(\"OpenCASCADE\");\n", "Gmsh geometry"),
        (b"NDIME= 2\nNELEM= 1\n5 0 1 2\nNPOIN= 3\n0 0\n1 0\n0 1\n", "the SU2 mesh has no markers"),
        (b"\x89HDF\r\n\x1a\n", "/file/cff-files no"),
        (b"\xc0\xa8\xa3\xa9ADF Database Version", "CGNS"),
        (b"solid capsule\n", "STL"),
        (&binary_stl, "STL"),
        (b"# vtk DataFile Version 2.0\n", "VTK"),
        (b"<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\">", "VTK"),
        (b"        CONTROL INFO 2.4.6\n", "Gambit neutral"),
        (b"PK\x03\x04", "archive"),
        (b"\xff\xfe$\0M\0", "UTF-16"),
    ];
    for (bytes, expected) in files {
        assert_refused(open_bytes(bytes, 1.0), expected);
        assert_refused(open_bytes(&gzipped(bytes), 1.0), expected);
    }
}

#[test]
fn gzip_may_have_several_members_but_must_be_whole() {
    let (first, second) = PLANE.as_bytes().split_at(100);
    let packed = [gzipped(first), gzipped(second)].concat();
    assert_eq!(open_bytes(&packed, 1.0).unwrap().format, "Gmsh 2.2 ASCII, gzipped");
    assert_refused(open_bytes(&packed[..packed.len() - 1], 1.0), "cannot unpack");
    assert_refused(open_bytes(&gzipped(&packed), 1.0), "gzipped twice");
}

#[test]
fn a_gzip_bomb_is_refused() {
    let bomb = gzipped(&vec![b' '; 1 << 20]).repeat(100);
    assert_refused(open_bytes(&bomb, 1.0), "unpack to more than 67108864");
}

#[test]
fn a_cell_of_too_many_faces_is_refused() {
    let text = format!("(10 (1 1 3 1 3)(0 0 0 1 0 0 0 1 0)) (13 (2 1 401 3 3)({}))", "1 2 3 1 0\n".repeat(1025));
    assert_refused(open_bytes(text.as_bytes(), 1.0), "cell 1 has 1025 faces, and the limit is 1024");
}
