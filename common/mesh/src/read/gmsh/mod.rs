//! Gmsh's MSH format: the header and the sections that every version has.

mod contents;
mod kinds;
mod mistakes;
mod model;
mod periodic;
mod tags;
mod version2;
mod version4;

use super::Fault;
use super::cursor::{Cursor, Encoding, quoted};
use super::draft::Draft;
use contents::Contents;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    Two,
    Four,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Draft, Fault> {
    let cursor = &mut Cursor::new(bytes);
    let (mut version, mut contents) = (None, Contents::default());
    while let Some(section) = next_section(cursor)? {
        match (section, version) {
            (b"MeshFormat", _) => version = Some(read_format(cursor)?),
            (b"PhysicalNames", _) => read_names(cursor, &mut contents)?,
            (b"Nodes" | b"Elements" | b"NOD", None) => {
                return Err(cursor.fault("no $MeshFormat comes before the mesh; export it as MSH 2.2 or 4.1"));
            }
            (b"Nodes", Some(Version::Two)) => version2::read_nodes(cursor, &mut contents, false)?,
            (b"ParametricNodes", Some(Version::Two)) => version2::read_nodes(cursor, &mut contents, true)?,
            (b"Elements", Some(Version::Two)) => version2::read_elements(cursor, &mut contents)?,
            (b"Entities", Some(Version::Four)) => version4::read_entities(cursor, &mut contents.model, false)?,
            (b"PartitionedEntities", Some(Version::Four)) => {
                version4::read_entities(cursor, &mut contents.model, true)?
            }
            (b"Nodes", Some(Version::Four)) => version4::read_nodes(cursor, &mut contents)?,
            (b"Elements", Some(Version::Four)) => version4::read_elements(cursor, &mut contents)?,
            (b"Periodic", Some(version)) => {
                // The mesh is whole without this section, so one in a dialect of its own is passed over.
                contents.links = Some(periodic::read(&mut cursor.clone(), version));
                skip_section(cursor, section)?;
                continue;
            }
            _ => {
                skip_section(cursor, section)?;
                continue;
            }
        }
        let line = cursor.line();
        if !closes(line, section) {
            return Err(cursor.unexpected(&end_of(section), line));
        }
    }
    let is_old = version == Some(Version::Two);
    let format = format!("Gmsh {} {}", if is_old { "2.2" } else { "4.1" }, cursor.encoding.name());
    contents.into_draft(format, is_old).ok_or_else(|| {
        cursor.fault(
            "the file ends with no surface or volume element; mesh in 2D or 3D, and put the domain in a physical group",
        )
    })
}

fn next_section<'a>(cursor: &mut Cursor<'a>) -> Result<Option<&'a [u8]>, Fault> {
    match cursor.line() {
        [] => Ok(None),
        [b'$', section @ ..] => Ok(Some(section)),
        line => Err(cursor.unexpected("a section such as $Nodes", line)),
    }
}

fn closes(line: &[u8], section: &[u8]) -> bool {
    line.strip_prefix(b"$End") == Some(section)
}

fn end_of(section: &[u8]) -> String {
    format!("$End{}", quoted(section))
}

fn skip_section(cursor: &mut Cursor, section: &[u8]) -> Result<(), Fault> {
    loop {
        match cursor.line() {
            [] => return Err(cursor.unexpected(&end_of(section), &[])),
            line if closes(line, section) => return Ok(()),
            _ => {}
        }
    }
}

/// Reads the version and sets the cursor's encoding.
fn read_format(cursor: &mut Cursor) -> Result<Version, Fault> {
    let version = match cursor.text::<f64>("a version number")? {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        other => return Err(cursor.fault(format!("MSH version {other} is not supported; export version 2.2 or 4.1"))),
    };
    let is_binary = cursor.text::<u8>("0 for ASCII or 1 for binary")? != 0;
    let wide_sizes = match (cursor.text::<u8>("a data size")?, version) {
        (8, _) => true,
        (4, Version::Four) => false,
        (size, _) if is_binary => return Err(cursor.damage(format!("the data size cannot be {size}"))),
        _ => false,
    };
    cursor.finish_line();
    cursor.encoding = Encoding::Text;
    if is_binary {
        cursor.encoding = Encoding::Binary { big_endian: false, wide_sizes };
        match cursor.int("the byte-order mark")? {
            1 => {}
            0x0100_0000 => cursor.encoding = Encoding::Binary { big_endian: true, wide_sizes },
            other => return Err(cursor.damage(format!("the byte-order mark is {other}, not 1"))),
        }
    }
    Ok(version)
}

/// This section is text even in a binary file.
fn read_names(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), Fault> {
    let count = cursor.text("the number of names")?;
    for _ in 0..cursor.plausible(count, "names")? {
        let (dimension, group) = (cursor.text("a dimension")?, cursor.text::<i32>("a physical group's number")?);
        let name = String::from_utf8_lossy(cursor.line());
        contents.model.name_group(dimension, group, name.trim_matches('"'));
    }
    Ok(())
}
