//! The `boundary` file of a polyMesh, and what each type of patch means here.

use super::lists::Lists;
use super::syntax::{Dictionary, name};
use crate::builder::Reach;
use crate::read::cursor::Cursor;
use crate::read::draft::{Patch, shown};
use crate::read::faces::{FaceList, NO_CELL};
use crate::read::{Declarations, Fault, Role};
use std::ops::Range;

pub(super) fn read(
    lists: &mut Lists,
    faces: &FaceList,
    notes: &mut Vec<String>,
) -> Result<(Vec<Patch>, Declarations), Fault> {
    let mut is_free: Vec<bool> = faces.cells.iter().map(|cells| cells[1] == NO_CELL).collect();
    let (count, mut patches) = (lists.count("patches")?, Vec::new());
    let mut declared = Declarations::default();
    lists.each(count, |Lists { cursor, .. }| {
        let (name, entries) = (name(cursor)?, Dictionary::read(cursor)?);
        let kind = String::from_utf8_lossy(entries.get("type").unwrap_or_default());
        let range = claim_faces(cursor, &name, &entries, &mut is_free)?;
        if kind.starts_with("processor") && !range.is_empty() {
            return Err(cursor.fault("this is one part of a decomposed mesh; reconstruct it and give the whole case"));
        }
        // Coupled patches on the same nodes, as at a fan, are a surface that the gas passes.
        let is_coupled = kind.to_lowercase().contains("cyclic");
        if is_coupled && !range.is_empty() {
            notes.push(format!(
                "the cyclic patch {} is not joined to its partner, unless they share nodes",
                shown(&name)
            ));
        }
        if let Some(partner) = entries.get("neighbourPatch").filter(|_| kind == "cyclic") {
            declared.periodic.push([name.clone(), String::from_utf8_lossy(partner).trim_matches('"').to_owned()]);
        }
        declared.is_axisymmetric |= kind == "wedge" && !range.is_empty();
        let mut patch = Patch::new(name, role(&kind));
        for face in range {
            let reach = if is_coupled { Reach::OuterOnly } else { Reach::SideOf(faces.cells[face][0]) };
            patch.push(&faces.nodes[face], reach);
        }
        patches.push(patch);
        Ok(())
    })?;
    Ok((patches, declared))
}

/// The faces of a patch, which must be outer ones that no other patch has.
fn claim_faces(cursor: &Cursor, name: &str, entries: &Dictionary, is_free: &mut [bool]) -> Result<Range<usize>, Fault> {
    let fault = |finding: String| cursor.damage(format_args!("the patch {} {finding}", shown(name)));
    let number =
        |key: &str| cursor.parse::<usize>(entries.get(key).ok_or_else(|| fault(format!("has no {key}")))?, key);
    let (start, count) = (number("startFace")?, number("nFaces")?);
    let range = if count == 0 { 0..0 } else { start..start.saturating_add(count) };
    match is_free.get_mut(range.clone()) {
        Some(faces) if faces.iter().all(|&is_free| is_free) => faces.fill(false),
        Some(_) => return Err(fault("has faces that are inner ones or in another patch".into())),
        None => return Err(fault(format!("has {count} faces from face {start}, but the mesh has {}", is_free.len()))),
    }
    Ok(range)
}

fn role(kind: &str) -> Role {
    match kind {
        "symmetry" | "symmetryPlane" | "empty" | "wedge" => Role::Symmetry,
        _ if kind == "wall" || kind.ends_with("Wall") => Role::Wall,
        _ => Role::Unknown,
    }
}
