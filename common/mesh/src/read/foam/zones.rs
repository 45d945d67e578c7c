//! The `faceZones` file of a polyMesh.

use super::lists::Lists;
use super::syntax::{expect, name, peek, read_value, token};
use crate::InnerSurface;
use crate::read::Fault;
use crate::read::faces::{FaceList, NO_CELL};

/// The open faces of each zone.
pub(super) fn read(lists: &mut Lists, faces: &FaceList) -> Result<Vec<InnerSurface>, Fault> {
    let (count, mut surfaces) = (lists.count("zones")?, Vec::new());
    lists.each(count, |lists| {
        let (name, mut members) = (name(&mut lists.cursor)?, Vec::new());
        expect(&mut lists.cursor, b'{')?;
        loop {
            match token(&mut lists.cursor)? {
                b"}" => break,
                b";" => {}
                b"faceLabels" => {
                    skip_type(lists)?;
                    let face =
                        |label: i64| u32::try_from(label).ok().filter(|&face| (face as usize) < faces.cells.len());
                    lists.labels(("face", 1), face, &mut members)?;
                }
                b"flipMap" if lists.is_binary => skip_type(lists).and_then(|()| lists.skip_bytes())?,
                _ => drop(read_value(&mut lists.cursor)?),
            }
        }
        let cells = members.iter().map(|&face| faces.cells[face as usize]).filter(|cells| cells[1] != NO_CELL);
        surfaces.push(InnerSurface { name, cells: cells.collect() });
        Ok(())
    })?;
    Ok(surfaces)
}

/// A list may follow its type, such as `List<label>`.
fn skip_type(lists: &mut Lists) -> Result<(), Fault> {
    if peek(&mut lists.cursor)? == Some(b'L') {
        token(&mut lists.cursor)?;
    }
    Ok(())
}
