//! OpenFOAM's polyMesh: a folder with lists of points, faces, the cells on their two sides, and patches.

mod case;
mod lists;
mod patches;
mod syntax;
mod zones;

use super::Fault;
use super::cursor::Cursor;
use super::draft::{Cells, Draft};
use super::faces::{FaceList, NO_CELL, Polyhedra};
use super::source::Source;
use crate::MeshError;
use case::Instance;
use lists::Lists;
use std::path::{Path, PathBuf};

/// Where the files are, seen from the polyMesh folder, from `constant` and from the case.
const PLACES: [&str; 3] = ["", "polyMesh", "constant/polyMesh"];
const FILES: [&str; 5] = ["points", "faces", "owner", "neighbour", "boundary"];

/// Whether the file has OpenFOAM's header, or is the empty `.foam` file by which viewers open a case.
pub(super) fn stands_for_its_folder(path: &Path, bytes: &[u8]) -> bool {
    match syntax::token(&mut Cursor::new(bytes)) {
        Ok([]) => path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("foam")),
        first => matches!(first, Ok(b"FoamFile")),
    }
}

pub(super) fn read(start: &Path) -> Result<Draft, MeshError> {
    let mut folder = Folder::find(start)?;
    let nodes = folder.read("points", |lists| lists.points())?;
    let face_nodes = folder.read("faces", |lists| lists.faces(nodes.len()))?;
    // Meshes that change their topology keep spare faces, which have no owner, at the end.
    let owners = folder.read("owner", |lists| lists.cells(face_nodes.len(), false))?;
    let cells = folder.read("neighbour", |lists| pair_with_neighbours(owners, lists))?;
    let faces = FaceList { nodes: face_nodes, cells };
    let format = format!("OpenFOAM {}", if folder.is_binary { "binary" } else { "ASCII" });
    let (patches, mut findings) = folder.read("boundary", |lists| patches::read(lists, &faces))?;
    findings.notes.extend(Instance::of(&folder.path).and_then(|instance| instance.note_on_later_mesh()));
    if folder.file("faceZones").is_some() {
        // The mesh is whole without its zones.
        match folder.read("faceZones", |lists| zones::read(lists, &faces)) {
            Ok(surfaces) => findings.declared.surfaces = surfaces,
            Err(error) => findings.notes.push(format!("the face zones are passed over: {error}")),
        }
    }
    let last_cell = faces.cells.iter().flatten().filter(|&&cell| cell != NO_CELL).max();
    let cell_tags: Vec<u64> = (0..last_cell.map_or(0, |&last| u64::from(last) + 1)).collect();
    let cells = Cells::Faces(Polyhedra::new(faces, &cell_tags).map_err(|fault| fault.of(&folder.path))?);
    let draft = Draft { format, is_plane: false, nodes, cells, cell_noun: "cell", cell_tags, patches, findings };
    Ok(draft.gzipped_if(folder.was_gzipped))
}

fn pair_with_neighbours(owners: Vec<u32>, lists: &mut Lists) -> Result<Vec<[u32; 2]>, Fault> {
    let neighbours = lists.cells(owners.len(), true)?.into_iter().chain(std::iter::repeat(NO_CELL));
    let pairs: Vec<[u32; 2]> = owners.into_iter().zip(neighbours).map(Into::into).collect();
    match pairs.iter().position(|[owner, neighbour]| owner == neighbour) {
        Some(face) => Err(lists.cursor.damage(format_args!("face {face} has cell {} on both sides", pairs[face][0]))),
        None => Ok(pairs),
    }
}

struct Folder {
    path: PathBuf,
    /// Where the other files are, if the mesh has only moved its points.
    unmoved: Option<PathBuf>,
    /// Whether any file read so far was binary.
    is_binary: bool,
    was_gzipped: bool,
}

impl Folder {
    fn find(start: &Path) -> Result<Self, MeshError> {
        let files_in = |path: &PathBuf| FILES.iter().filter_map(|name| case::file(path, name)).count();
        let fullest = PLACES.iter().rev().map(|place| start.join(place)).max_by_key(files_in);
        let path = fullest.filter(|path| files_in(path) > 0).ok_or_else(|| Fault(case::advice(start)).of(start))?;
        let has_only_points = files_in(&path) == 1 && case::file(&path, "points").is_some();
        let unmoved = Instance::of(&path).filter(|_| has_only_points).and_then(|instance| instance.unmoved());
        Ok(Self { path, unmoved, is_binary: false, was_gzipped: false })
    }

    fn file(&self, name: &str) -> Option<PathBuf> {
        case::file(&self.path, name).or_else(|| case::file(self.unmoved.as_ref()?, name))
    }

    fn read<T>(&mut self, name: &str, parse: impl FnOnce(&mut Lists) -> Result<T, Fault>) -> Result<T, MeshError> {
        let path = self.file(name).ok_or_else(|| {
            Fault(format!("the polyMesh has no `{name}` file; copy the whole folder, or mesh the case again"))
                .of(&self.path)
        })?;
        let source = Source::load(&path)?;
        let mut lists = Lists::open(source.bytes()).map_err(|fault| fault.of(&path))?;
        self.is_binary |= lists.is_binary;
        self.was_gzipped |= source.was_gzipped;
        parse(&mut lists).map_err(|fault| fault.of(&path))
    }
}
