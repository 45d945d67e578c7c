//! Fluent's .msh and .cas format: numbered sections in parentheses, of which a few hold the mesh.

mod assemble;
mod contents;
mod declared;
mod hanging;
mod numbering;
mod syntax;
mod zones;

use super::Fault;
use super::cursor::{Cursor, Encoding};
use super::draft::Draft;
use contents::Contents;
use syntax::Section;

const COMMENT: u64 = 0;
const WRITER: u64 = 1;
const DIMENSION: u64 = 2;
const NODES: u64 = 10;
const CELLS: u64 = 12;
const FACES: u64 = 13;
const PERIODIC_SHADOWS: u64 = 18;
const VARIABLES: u64 = 37;
const ZONE_WITH_CONDITIONS: u64 = 39;
const ZONE: u64 = 45;
const CELL_TREE: u64 = 58;
const FACE_TREE: u64 = 59;
const INTERFACE_PARENTS: u64 = 61;

pub(super) fn parse(bytes: &[u8]) -> Result<Draft, Fault> {
    let mut encoding = Encoding::Text;
    // No documented field gives the byte order, but in the wrong one the numbers of nodes are out of range.
    let contents = read_sections(bytes, false, &mut encoding).or_else(|fault| match encoding {
        Encoding::Text => Err(fault),
        Encoding::Binary { .. } => read_sections(bytes, true, &mut encoding).map_err(|_| fault),
    })?;
    assemble::draft(contents, format!("Fluent {}", encoding.name()))
}

/// Sets `encoding` on meeting a binary section.
fn read_sections(bytes: &[u8], big_endian: bool, encoding: &mut Encoding) -> Result<Contents, Fault> {
    let (cursor, mut contents) = (&mut Cursor::new(bytes), Contents::default());
    while let Some(next) = cursor.peek() {
        // Some writers close a section twice, and some pad the file.
        if matches!(next, b')' | 0 | 0x1a) {
            cursor.advance(1);
            continue;
        }
        let section = Section::open(cursor, big_endian)?;
        if section.encoding != Encoding::Text {
            *encoding = section.encoding;
        }
        match section.kind {
            COMMENT | WRITER => syntax::skip_comment(cursor),
            DIMENSION => contents.read_dimension(cursor),
            NODES => contents.read_nodes(cursor, section),
            CELLS => contents.read_cells(cursor, section),
            FACES => contents.read_faces(cursor, section),
            PERIODIC_SHADOWS => contents.settings.read_shadows(cursor, section),
            VARIABLES if section.encoding == Encoding::Text => contents.settings.read_variables(cursor),
            ZONE | ZONE_WITH_CONDITIONS => contents.names.read(cursor),
            CELL_TREE => contents.cell_tree.read(cursor, section),
            FACE_TREE => contents.face_tree.read(cursor, section),
            INTERFACE_PARENTS => contents.read_interface(cursor, section),
            _ => section.skip(cursor),
        }?;
    }
    contents.check_complete(cursor)?;
    Ok(contents)
}
