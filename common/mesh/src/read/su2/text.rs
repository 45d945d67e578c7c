//! SU2's text: lines of `KEYWORD= value`, some followed by a block of rows. A row may end with numbers of its own.

use super::Contents;
use crate::Ragged;
use crate::read::Fault;
use crate::read::cursor::Cursor;
use crate::read::draft::Patch;
use std::str::FromStr;

/// The blocks that a zone must have.
const BLOCKS: [&str; 3] = ["NELEM", "NPOIN", "NMARK"];
/// The marker of the points that old versions exchange with another partition or period.
const HALO_MARKER: &str = "SEND_RECEIVE";
const PERIODIC: &str = "the file has the periodic transformations of old versions of SU2, which name no markers and are \
    passed over; give the mesh as it was before SU2_MSH added its halo cells, and name the pairs in `mesh.periodic`";
const NO_MARKERS: &str = "the SU2 mesh has no markers (NMARK= is missing), so its boundaries have no names; name them in \
    the mesher (in Gmsh, with physical groups) and export it again, or add the line `NMARK= 0` to have the one \
    boundary `unnamed`";
/// How far into a file its first keyword is looked for.
const LONGEST_PREAMBLE: usize = 1 << 16;

pub(super) fn recognises(bytes: &[u8]) -> bool {
    let mut lines = bytes[..bytes.len().min(LONGEST_PREAMBLE)].split(|&byte| byte == b'\n');
    lines.any(|line| matches!(keyword(line), Some((b"NDIME" | b"NZONE", _))))
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, contents: &mut Contents<'a>) -> Result<(), Fault> {
    let (mut seen, mut zones) = ([false; 3], 1);
    while skip_comments(cursor) {
        // Other blocks, such as deformation boxes, are passed over line by line.
        let Some((key, value)) = keyword(cursor.line()) else { continue };
        let block = BLOCKS.iter().position(|name| name.as_bytes() == key);
        match (key, block) {
            (b"NZONE", _) => zones = count(cursor, value, "zones")?,
            (b"IZONE", _) if seen != [false; 3] => end_zone(cursor, contents, std::mem::take(&mut seen))?,
            (b"NDIME", _) => contents.set_dimension(cursor, first_number(cursor, value, "the dimension")?)?,
            // The first transformation is the identity.
            (b"NPERIODIC", _) if first_number(cursor, value, "a count").is_ok_and(|count| count > 1) => {
                contents.notes.push(PERIODIC.into());
            }
            (_, Some(block)) if std::mem::replace(&mut seen[block], true) => {
                return Err(cursor.damage(format_args!("{}= comes twice in one zone", BLOCKS[block])));
            }
            (_, Some(_)) => read_block(cursor, contents, key, value)?,
            _ => {}
        }
    }
    end_zone(cursor, contents, seen)?;
    if (contents.zones as u64) < zones {
        return Err(cursor.damage(format_args!("the file announces {zones} zones but holds {}", contents.zones)));
    }
    Ok(())
}

fn end_zone(cursor: &Cursor, contents: &mut Contents, seen: [bool; 3]) -> Result<(), Fault> {
    match seen.iter().position(|seen| !seen) {
        Some(block) if BLOCKS[block] == "NMARK" => Err(cursor.fault(NO_MARKERS)),
        Some(block) => Err(cursor.damage(format_args!("{}= is missing", BLOCKS[block]))),
        None => contents.end_zone(),
    }
}

fn read_block<'a>(cursor: &mut Cursor<'a>, contents: &mut Contents<'a>, key: &[u8], value: &[u8]) -> Result<(), Fault> {
    let dimension = contents.dimension.ok_or_else(|| cursor.fault("NDIME= must come first; move it to the top"))?;
    match key {
        b"NELEM" => read_rows(cursor, value, "elements", |cursor| {
            let corners = contents.read_element(cursor, dimension, field)?;
            contents.cells.push(corners);
            Ok(())
        }),
        b"NPOIN" => read_rows(cursor, value, "points", |cursor| {
            contents.nodes.push(cursor.node(dimension, field)?);
            Ok(())
        }),
        _ => (0..count(cursor, value, "markers")?).try_for_each(|_| read_marker(cursor, contents, dimension - 1)),
    }
}

fn read_marker<'a>(cursor: &mut Cursor<'a>, contents: &mut Contents<'a>, dimension: usize) -> Result<(), Fault> {
    let tag = String::from_utf8_lossy(value_of(cursor, "MARKER_TAG")?);
    let (name, size) = (tag.trim_matches('"'), value_of(cursor, "MARKER_ELEMS")?);
    if name == HALO_MARKER {
        contents.notes.push(format!("the {HALO_MARKER} markers were passed over, and any halo cells hold gas"));
        value_of(cursor, "SEND_TO")?;
        return read_rows(cursor, size, "points", |cursor| field::<u64>(cursor, "an element type").map(drop));
    }
    let mut faces = Ragged::default();
    read_rows(cursor, size, "elements", |cursor| {
        faces.push(contents.read_element(cursor, dimension, field)?);
        Ok(())
    })?;
    if !name.is_empty() {
        contents.patches.push(Patch::untyped(name.to_owned(), faces));
    }
    Ok(())
}

/// Reads as many rows as `value` says, each with `read_row`.
fn read_rows<'a>(
    cursor: &mut Cursor<'a>,
    value: &[u8],
    items: &str,
    mut read_row: impl FnMut(&mut Cursor<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let count = count(cursor, value, items)?;
    for _ in 0..count {
        skip_comments(cursor);
        read_row(cursor)?;
        cursor.finish_line();
    }
    if skip_comments(cursor) && matches!(cursor.peek(), Some(b'0'..=b'9' | b'-')) {
        return Err(cursor.fault(format_args!("there are more than the {count} {items} announced; correct the count")));
    }
    Ok(())
}

/// The next number of the row.
fn field<T: FromStr>(cursor: &mut Cursor, what: &str) -> Result<T, Fault> {
    if cursor.rest().iter().find(|byte| !matches!(byte, b' ' | b'\t' | b'\r')) == Some(&b'\n') {
        return Err(cursor.damage(format_args!("expected {what} but the line ends")));
    }
    let word = cursor.token(|byte| byte == b'%');
    cursor.parse(word, what)
}

/// Moves past any comments. Returns false at the end of the file.
fn skip_comments(cursor: &mut Cursor) -> bool {
    while cursor.peek() == Some(b'%') {
        cursor.finish_line();
    }
    cursor.peek().is_some()
}

fn keyword(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let line = line.split(|&byte| byte == b'%').next()?;
    let sign = line.iter().position(|&byte| byte == b'=')?;
    Some((line[..sign].trim_ascii(), line[sign + 1..].trim_ascii()))
}

fn value_of<'a>(cursor: &mut Cursor<'a>, key: &str) -> Result<&'a [u8], Fault> {
    skip_comments(cursor);
    let line = cursor.line();
    let value = keyword(line).filter(|(found, _)| *found == key.as_bytes()).map(|(_, value)| value);
    value.ok_or_else(|| cursor.unexpected(&format!("{key}="), line))
}

fn first_number(cursor: &Cursor, value: &[u8], what: &str) -> Result<u64, Fault> {
    match value.split(u8::is_ascii_whitespace).next() {
        None | Some([]) => Err(cursor.damage(format_args!("expected {what} but the line ends"))),
        Some(word) => cursor.parse(word, what),
    }
}

fn count(cursor: &Cursor, value: &[u8], items: &str) -> Result<u64, Fault> {
    cursor.plausible(first_number(cursor, value, &format!("the number of {items}"))?, items)
}
