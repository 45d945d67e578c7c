//! The `boundary` file of a polyMesh, and what each type of patch means here.

use super::lists::Lists;
use super::syntax::{Dictionary, name};
use crate::builder::Reach;
use crate::read::cursor::Cursor;
use crate::read::draft::{Patch, shown};
use crate::read::faces::{FaceList, NO_CELL};
use crate::read::findings::Findings;
use crate::read::{Declarations, Fault, Role};
use std::ops::Range;

pub(super) fn read(lists: &mut Lists, faces: &FaceList) -> Result<(Vec<Patch>, Findings), Fault> {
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
        if is_coupled {
            let partner = entries.get("neighbourPatch").map(String::from_utf8_lossy);
            declare_cyclic(&name, &kind, partner.as_deref().map(|name| name.trim_matches('"')), &mut declared);
        }
        declared.is_axisymmetric |= kind == "wedge" && !range.is_empty();
        declared.dummy.extend((kind == "empty" || kind == "wedge").then(|| name.clone()));
        let mut patch = Patch::new(name, role(&kind));
        for face in range {
            let reach = if is_coupled { Reach::OuterOnly } else { Reach::SideOf(faces.cells[face][0]) };
            patch.push(&faces.nodes[face], reach);
        }
        patches.push(patch);
        Ok(())
    })?;
    Ok((patches, Findings { declared, ..Findings::default() }))
}

/// Only `cyclic` and `cyclicSlip` patches match face for face. The others, such as `cyclicAMI`, interpolate.
fn declare_cyclic(name: &str, kind: &str, partner: Option<&str>, declared: &mut Declarations) {
    let fault = match (kind, partner) {
        ("cyclic" | "cyclicSlip", Some(partner)) => {
            declared.periodic.push([name, partner].map(String::from));
            format!("its `neighbourPatch` {} is not a patch of its own with outer faces; correct that", shown(partner))
        }
        ("cyclic" | "cyclicSlip", None) => "it has no `neighbourPatch`; split an old patch of two halves with \
            `foamUpgradeCyclics`, or name a pair in `mesh.periodic`"
            .into(),
        _ => "gas cannot be interpolated between faces that do not match; mesh the two sides alike and make them \
            `cyclic`, or if they match already, name the pair in `mesh.periodic`"
            .into(),
    };
    let note = format!("the {} patch {} is an ordinary boundary, as {fault}", kind.escape_debug(), shown(name));
    declared.unpaired.push((name.into(), note));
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
