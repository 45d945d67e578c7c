//! The mistakes in a `.geo` file or a Gmsh command that leave a sound mesh, but not the one that was meant.

use super::contents::Elements;
use super::model::{Model, noun};
use crate::read::draft::{is_open, shown};
use crate::read::findings::{Findings, UNNAMED};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The groups that the faces are in.
pub(super) struct Memberships {
    pub dimension: usize,
    /// Each entity, with all the groups that some of its faces are in. The first group takes those faces.
    pub sets: BTreeSet<(i32, BTreeSet<u32>)>,
}

impl Memberships {
    /// Version 2 repeats an element for each of its groups, and version 4 lists the groups of each entity.
    pub fn of(faces: &Elements, dimension: usize, model: &Model) -> Self {
        let mut by_corners = HashMap::<&[u32], (i32, BTreeSet<u32>)>::new();
        for (corners, label) in faces.corners.iter().zip(&faces.labels).filter(|(_, label)| label.group.is_some()) {
            by_corners.entry(corners).or_insert((label.entity, BTreeSet::new())).1.extend(label.group);
        }
        let completed = |(tag, mut groups): (i32, BTreeSet<u32>)| {
            groups.extend(model.entities.get(&(dimension, tag)).iter().flat_map(|entity| &entity.groups));
            (model.whole((dimension, tag)), groups)
        };
        let distinct: BTreeSet<_> = by_corners.into_values().collect();
        Self { dimension, sets: distinct.into_iter().map(completed).collect() }
    }
}

pub(super) fn find(model: &Model, cells: &Elements, faces: &Memberships, findings: &mut Findings) {
    findings.notes.extend(swallowed_groups(model, faces));
    if let Some(note) = (faces.dimension == 1).then(|| missing_volume(model, cells, faces)).flatten() {
        findings.notes.push(note);
    } else if !find_lone_partition(model, cells, findings) {
        find_empty_groups(model, cells, faces, findings);
    }
}

/// A face goes to its group of the lowest number. That is what was meant if the other group is a catch-all round it.
fn swallowed_groups(model: &Model, faces: &Memberships) -> Vec<String> {
    let (mut held, mut taken) = (BTreeMap::<u32, usize>::new(), BTreeMap::<u32, usize>::new());
    let mut shared = BTreeMap::<(u32, u32), usize>::new();
    for (_, groups) in &faces.sets {
        let Some(&winner) = groups.first() else { continue };
        *taken.entry(winner).or_default() += 1;
        groups.iter().for_each(|&group| *held.entry(group).or_default() += 1);
        groups.iter().skip(1).for_each(|&loser| *shared.entry((winner, loser)).or_default() += 1);
    }
    let name = |group: u32| shown(&model.name(faces.dimension, group));
    let mut losers = BTreeMap::<u32, Vec<String>>::new();
    for (&(winner, loser), &count) in &shared {
        let is_catch_all = count == taken[&winner] && held[&loser] > count;
        if !is_catch_all && name(winner) != name(loser) {
            losers.entry(winner).or_default().push(name(loser));
        }
    }
    let note = |(winner, losers): (u32, Vec<String>)| {
        let (winner, losers) = (name(winner), losers.join(" and "));
        format!(
            "the physical group {winner} overlaps {losers} and takes the faces that they share, since it has the \
             lowest number; leave those faces out of {winner}, or give it the highest number"
        )
    };
    losers.into_iter().map(note).collect()
}

/// Once a model has any group, Gmsh saves only the elements in groups. One flat face of a body is then a 2D mesh.
fn missing_volume(model: &Model, cells: &Elements, lines: &Memberships) -> Option<String> {
    const REMEDY: &str = "put the volume in a `Physical Volume` and mesh it with `gmsh -3`";
    if model.entities.keys().any(|id| id.0 == 3) || model.names.keys().any(|id| id.0 == 3) {
        return Some(format!(
            "the geometry has a volume, but the file has no volume elements and is read as a 2D mesh; {REMEDY}, or \
             delete the volume if the flow is 2D"
        ));
    }
    // Version 2 does not say whether there is a volume.
    let names_no_curve = lines.sets.is_empty() && model.names.keys().all(|id| id.0 != 1);
    let is_suspect =
        model.entities.is_empty() && names_no_curve && cells.labels.iter().any(|label| label.group.is_some());
    is_suspect.then(|| {
        format!(
            "the file has physical surfaces but no volume elements and no physical curves, and is read as a 2D mesh; \
             if the geometry is 3D, {REMEDY}, and if it is 2D, name its boundaries with `Physical Curve`"
        )
    })
}

/// Whether the file is one of several that hold a partition each.
fn find_lone_partition(model: &Model, cells: &Elements, findings: &mut Findings) -> bool {
    // Ghost cells are in no partition.
    let mut parts = cells.labels.iter().filter_map(|label| label.partition);
    let Some(part) = parts.next().filter(|&part| part > 0 && model.partitions != Some(1)) else { return false };
    if parts.any(|other| other != part) {
        return false;
    }
    let note = format!(
        "the file holds only partition {part}{} of a split mesh, and the cut is a boundary; save the whole mesh in one \
         file, without `-part_split` or `Mesh.PartitionSplitMeshFiles`",
        model.partitions.map_or(String::new(), |count| format!(" of {count}"))
    );
    // In version 2 the first partition may be the only one. It then has no cut.
    match (part, model.partitions) {
        (1, None) => findings.if_present.push((UNNAMED.into(), note)),
        _ => findings.notes.push(note),
    }
    true
}

/// The groups that have a name and give no boundary.
fn find_empty_groups(model: &Model, cells: &Elements, faces: &Memberships, findings: &mut Findings) {
    let of_faces = model.names.iter().filter(|((dimension, _), _)| *dimension == faces.dimension);
    let names: BTreeMap<u32, &String> = of_faces.map(|(&(_, group), name)| (group, name)).collect();
    let has_no_groups = faces.sets.is_empty() && cells.labels.iter().all(|label| label.group.is_none());
    if has_no_groups && model.entities.is_empty() && !names.is_empty() {
        findings.notes.push(format!(
            "the names of the physical groups are lost ({}), as no element is in a group, which is how `-save_all` \
             and `Mesh.SaveAll` write MSH 2.2; save the mesh without that option, or as MSH 4.1",
            names.values().map(|name| shown(name)).collect::<Vec<_>>().join(", ")
        ));
        return;
    }
    let outranked: BTreeSet<u32> = faces.sets.iter().flat_map(|(_, groups)| groups.iter().copied().skip(1)).collect();
    for (_, name) in names.iter().filter(|(group, name)| !outranked.contains(group) && !is_open(name)) {
        let note = format!(
            "the physical group {} borders no cell, and is left out; check the tags in its `Physical {}`, and that the \
             gas beside it is in a physical group too",
            shown(name),
            noun(faces.dimension)
        );
        findings.if_absent.push((name.to_string(), note));
    }
}
