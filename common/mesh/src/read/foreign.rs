//! Files that are easily taken for a mesh that can be read, and what to do with each.

use super::Fault;

/// The bytes at the start of a file that tell its kind.
pub(super) const HEAD: u64 = 512;

const HDF5: &str = "this is an HDF5 file, such as Fluent's .cas.h5 or .msh.h5, CGNS or MED; in Fluent, enter \
    `/file/cff-files no` and write it again as .cas or .msh, and from other tools export a Fluent, Gmsh or SU2 mesh";
const CGNS: &str = "this is a CGNS file; export a Fluent or SU2 mesh, or convert it with `gmsh FILE -save -o mesh.msh`";
const STL: &str = "this is an STL surface, which has no cells; give it as `mesh.surface`";
const OBJ: &str = "this is an OBJ surface, which has no cells; give it as `mesh.surface`";
const STEP: &str = "this is a STEP geometry, which has no cells; export it as STL for `mesh.surface`, or mesh the gas around it, for example with Gmsh";
const VTK: &str = "this is a VTK file, which does not name its boundaries; export a Gmsh, Fluent or SU2 mesh from the \
    mesher, or convert a legacy .vtk with `gmsh FILE -save -o mesh.msh`";
const NEUTRAL: &str = "this is a Gambit neutral file; choose the solver Fluent 5/6 and export the mesh as .msh";
const ARCHIVE: &str = "this is an archive, or is compressed with something other than gzip; unpack it first";
const UTF16: &str = "the file is UTF-16 text; save it as ASCII or UTF-8";
const POINTER: &str = "this is only a Git LFS pointer to the mesh; fetch the file with `git lfs pull`";

const NASTRAN: &str = "this is a Nastran bulk data file; export a Gmsh, Fluent or SU2 mesh from the mesher, or open it in \
    Gmsh, put its boundaries and its volume in physical groups and save it as .msh";
const ABAQUS: &str = "this is an Abaqus or LS-DYNA input file; export a Gmsh, Fluent or SU2 mesh from the mesher";
const IDEAS: &str = "this is an I-DEAS universal file; convert it with `gmsh FILE -save -o mesh.msh`";
const MEDIT: &str = "this is a Medit mesh; open it in Gmsh, put its boundaries and its volume in physical groups and save \
    it as .msh";
const GEO: &str = "this is a Gmsh geometry, which has no cells; mesh it with `gmsh -3 FILE -o mesh.msh`, or `-2` in 2D";

/// How far into a file of text its kind is looked for.
const LONGEST_PREAMBLE: usize = 1 << 16;
/// The lines that show a file to be Gmsh's.
const GMSH: [&str; 3] = ["$MeshFormat", "$Nodes", "$NOD"];
/// The words that open a line of another format, and the advice.
const OPENINGS: [(&[&str], &str); 6] = [
    (&["mtllib", "v"], OBJ),
    (&["BEGIN BULK", "CEND", "GRID", "CTETRA", "CHEXA", "CPENTA", "CTRIA3", "CQUAD4"], NASTRAN),
    (&["*Heading", "*Node", "*Keyword"], ABAQUS),
    (&["2411"], IDEAS),
    (&["MeshVersionFormatted"], MEDIT),
    (&["SetFactory", "Point", "Physical", "Merge"], GEO),
];

/// An offset, the bytes found there, and the advice.
const SIGNATURES: [(usize, &[u8], &str); 14] = [
    (0, b"\x89HDF", HDF5),
    (4, b"ADF Database", CGNS),
    (0, b"solid", STL),
    (0, b"ISO-10303", STEP),
    (0, b"# vtk", VTK),
    (0, b"PK\x03\x04", ARCHIVE),
    (0, b"BZh", ARCHIVE),
    (0, b"\xfd7zXZ", ARCHIVE),
    (0, b"\x28\xb5\x2f\xfd", ARCHIVE),
    (0, b"7z\xbc\xaf", ARCHIVE),
    (257, b"ustar", ARCHIVE),
    (0, b"\xff\xfe", UTF16),
    (0, b"\xfe\xff", UTF16),
    (0, b"version https://git-lfs", POINTER),
];

/// `start` is the start of a file of `size` bytes.
pub(super) fn refuse(start: &[u8], size: u64) -> Result<(), Fault> {
    let head = &start[..start.len().min(HEAD as usize)];
    let has_at = |offset: usize, mark: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let advice = match SIGNATURES.iter().find(|(offset, mark, _)| has_at(*offset, mark)) {
        Some((_, _, advice)) => advice,
        None if is_binary_stl(head, size) => STL,
        None if has_at(0, b"<") && (0..head.len()).any(|offset| has_at(offset, b"<VTKFile")) => VTK,
        None if head.trim_ascii_start().starts_with(b"CONTROL INFO") => NEUTRAL,
        None => return Ok(()),
    };
    Err(Fault(format!("byte 0: {advice}")))
}

/// The same for a file that is meant as a surface. The header of a binary STL file may hold anything.
pub(super) fn refuse_as_surface(start: &[u8], size: u64) -> Result<(), Fault> {
    let is_refused = |advice: &str| [STEP, ARCHIVE, POINTER].contains(&advice) && !is_binary_stl(start, size);
    let has_at = |offset: usize, mark: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let found = SIGNATURES.iter().find(|(offset, mark, advice)| has_at(*offset, mark) && is_refused(advice));
    found.map_or(Ok(()), |(.., advice)| Err(Fault(format!("byte 0: {advice}"))))
}

/// Text formats, which may open with any amount of comment.
pub(super) fn refuse_text(bytes: &[u8]) -> Result<(), Fault> {
    let lines = bytes[..bytes.len().min(LONGEST_PREAMBLE)].split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    for (line, number) in lines.zip(1..).filter(|(line, _)| !line.is_empty()) {
        let opens_with = |word: &&str| {
            let (head, rest) = line.split_at(word.len().min(line.len()));
            head.eq_ignore_ascii_case(word.as_bytes()) && !rest.first().is_some_and(u8::is_ascii_alphanumeric)
        };
        if GMSH.iter().any(|section| line == section.as_bytes()) {
            break;
        }
        if let Some((_, advice)) = OPENINGS.iter().find(|(words, _)| words.iter().any(opens_with)) {
            return Err(Fault(format!("line {number}: {advice}")));
        }
    }
    Ok(())
}

/// A binary STL file has no signature, but its size follows from its count of triangles.
fn is_binary_stl(head: &[u8], size: u64) -> bool {
    let count = head.get(80..).and_then(|rest| rest.first_chunk());
    count.is_some_and(|&count| size == 84 + 50 * u64::from(u32::from_le_bytes(count)))
}
