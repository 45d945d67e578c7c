//! Picks the cells and faces of a Fluent file that make up the mesh.

use super::contents::{Contents, INTERFACE_FACES, Zone};
use super::declared;
use super::hanging::Middles;
use crate::InnerSurface;
use crate::builder::Reach;
use crate::read::Fault;
use crate::read::draft::{Cells, Draft, Patch};
use crate::read::faces::{FaceList, NO_CELL, Polyhedra};
use std::{collections::BTreeMap, ops::Range};

const DEAD_CELLS: u64 = 0;
const PARENT_CELLS: u64 = 32;
const PARENT_FACES: u64 = 31;
/// The cells beside a surface have little more than one of its faces each. Those of a volume have at least two.
const FACES_A_CELL: f64 = 1.5;

pub(super) fn draft(contents: Contents, format: String) -> Result<Draft, Fault> {
    let is_plane = contents.dimension == Some(2);
    let (cell_tags, mut notes) = (kept_cells(&contents), notes_on_cells(&contents));
    let mut picker = Picker::new(&contents, &cell_tags, is_plane);
    let mut patches = Vec::new();
    for zone in contents.face_zones.iter().filter(|zone| zone.code != PARENT_FACES && zone.code < INTERFACE_FACES) {
        patches.push(picker.add_zone(zone, &mut notes)?);
    }
    notes.dedup();
    let mut findings = declared::findings(&contents, notes);
    findings.declared.surfaces = picker.surfaces(cell_tags.len());
    let cells = Cells::Faces(Polyhedra::new(picker.faces, &cell_tags)?);
    Ok(Draft { format, is_plane, nodes: contents.nodes, cells, cell_noun: "cell", cell_tags, patches, findings })
}

/// A mesher's dead zones are left out, unless it has marked every zone so.
fn is_dead(zone: &Zone, has_live_zone: bool) -> bool {
    zone.code == DEAD_CELLS && has_live_zone
}

fn has_live_zone(contents: &Contents) -> bool {
    contents.cell_zones.iter().any(|zone| ![DEAD_CELLS, PARENT_CELLS].contains(&zone.code))
}

/// The numbers of the cells that a face or a zone mentions, less the dead and those that were split.
fn kept_cells(contents: &Contents) -> Vec<u64> {
    let mentioned = || contents.faces.cells.iter().flatten().map(|&cell| cell as usize);
    let zone_ends = contents.cell_zones.iter().map(|zone| zone.numbers.end as usize);
    let mut is_kept = vec![false; 1 + mentioned().chain(zone_ends).max().unwrap_or(0)];
    mentioned().for_each(|cell| is_kept[cell] = true);
    let has_live_zone = has_live_zone(contents);
    for zone in &contents.cell_zones {
        let cells = &mut is_kept[zone.numbers.start as usize..zone.numbers.end as usize];
        cells.fill(zone.code != PARENT_CELLS && !is_dead(zone, has_live_zone));
    }
    for &parent in &contents.cell_tree.parents {
        is_kept.get_mut(parent as usize).into_iter().for_each(|is_kept| *is_kept = false);
    }
    (1..is_kept.len()).filter(|&cell| is_kept[cell]).map(|cell| cell as u64).collect()
}

fn notes_on_cells(contents: &Contents) -> Vec<String> {
    let has_live_zone = has_live_zone(contents);
    let (dead, live): (Vec<_>, Vec<_>) = contents.cell_zones.iter().partition(|zone| is_dead(zone, has_live_zone));
    let mut ids: Vec<u64> = live.iter().map(|zone| zone.id).collect();
    ids.sort_unstable();
    ids.dedup();
    let mut notes: Vec<String> = ids.into_iter().filter_map(|id| contents.names.get(id)?.note(false)).collect();
    let dead: usize = dead.iter().map(|zone| zone.numbers.len()).sum();
    notes.extend((dead > 0).then(|| format!("the dead zones were left out, with {dead} of the cells")));
    if !contents.face_tree.parents.is_empty() {
        notes.push("the mesh has hanging nodes: its finest cells were read, and their neighbours are polyhedra".into());
    }
    notes
}

/// Copies the faces that are kept, in the final numbers of their nodes and cells.
struct Picker<'a> {
    contents: &'a Contents,
    is_plane: bool,
    /// Each cell's final number, indexed by its number in the file.
    cell_places: Vec<u32>,
    /// For each face as read, whether it overlaps others that are kept.
    is_dropped: Vec<bool>,
    middles: Middles,
    faces: FaceList,
    /// The runs of `faces` in each zone that the gas can pass, by its type and name.
    open_zones: BTreeMap<(String, String), Vec<Range<usize>>>,
}

impl<'a> Picker<'a> {
    fn new(contents: &'a Contents, cell_tags: &[u64], is_plane: bool) -> Self {
        let Contents { faces, face_numbers, face_tree, interface_pieces, .. } = contents;
        let mut cell_places = vec![NO_CELL; cell_tags.last().map_or(0, |&tag| tag as usize + 1)];
        cell_tags.iter().zip(0..).for_each(|(&tag, place)| cell_places[tag as usize] = place);
        let mut is_dropped = vec![false; faces.cells.len()];
        let dropped = face_tree.parents.iter().chain(interface_pieces).filter_map(|&face| face_numbers.place(face));
        dropped.for_each(|place| is_dropped[place as usize] = true);
        let middles = if is_plane { Middles::default() } else { Middles::find(face_tree, &faces.nodes, face_numbers) };
        let (faces, open_zones) = Default::default();
        Self { contents, is_plane, cell_places, is_dropped, middles, faces, open_zones }
    }

    /// The open zones, but for the `interior` ones that hold the inner faces of a whole volume.
    fn surfaces(&self, cell_count: usize) -> Vec<InnerSurface> {
        let is_inner = |cells: &&[u32; 2]| !cells.contains(&NO_CELL);
        let all = self.faces.cells.iter().filter(is_inner).count();
        let (mut surfaces, mut last_zone) = (Vec::new(), vec![usize::MAX; cell_count]);
        for (zone, ((kind, name), runs)) in self.open_zones.iter().enumerate() {
            let pairs = || runs.iter().flat_map(|run| &self.faces.cells[run.clone()]).filter(is_inner);
            let is_new = |cell: &&u32| std::mem::replace(&mut last_zone[**cell as usize], zone) != zone;
            let (faces, cells) = (pairs().count(), pairs().flatten().filter(is_new).count());
            if kind != "interior" || faces < all && (2 * faces) as f64 <= FACES_A_CELL * cells as f64 {
                surfaces.push(InnerSurface { name: name.clone(), cells: pairs().copied().collect() });
            }
        }
        surfaces
    }

    fn add_zone(&mut self, zone: &Zone, notes: &mut Vec<String>) -> Result<Patch, Fault> {
        let named = self.contents.names.of_faces(zone);
        let (mut patch, mut nodes) = (Patch::new(named.name.clone(), named.role()), Vec::new());
        let (is_barrier, count_before) = (named.is_barrier(), self.faces.cells.len());
        let first_place = self.contents.face_numbers.place(zone.numbers.start).unwrap_or(0) as usize;
        for (number, place) in zone.numbers.clone().zip(first_place..) {
            let cells = self.cells_of(place);
            if self.is_dropped[place] || cells == [NO_CELL; 2] {
                continue;
            }
            self.nodes_of(place, &mut nodes).map_err(|finding| {
                Fault(format!("face {number} {finding}; the file is cut short or damaged, so export or copy it again"))
            })?;
            match cells {
                [cell, NO_CELL] | [NO_CELL, cell] if is_barrier => patch.push(&nodes, Reach::SideOf(cell)),
                [_, NO_CELL] | [NO_CELL, _] => patch.push(&nodes, Reach::OuterOnly),
                _ if is_barrier => patch.push(&nodes, Reach::BothSides),
                _ => {}
            }
            self.faces.nodes.push(nodes.iter().copied());
            self.faces.cells.push(cells);
        }
        notes.extend(named.note(!patch.faces.is_empty()).filter(|_| self.faces.cells.len() > count_before));
        if !is_barrier {
            self.open_zones.entry((named.kind, named.name)).or_default().push(count_before..self.faces.cells.len());
        }
        Ok(patch)
    }

    /// The normal of a face points to its first cell, and an edge has its first cell on the left.
    fn cells_of(&self, place: usize) -> [u32; 2] {
        let cell = |number: u32| self.cell_places.get(number as usize).copied().unwrap_or(NO_CELL);
        let [first, second] = self.contents.faces.cells[place].map(cell);
        if self.is_plane { [first, second] } else { [second, first] }
    }

    fn nodes_of(&self, place: usize, nodes: &mut Vec<u32>) -> Result<(), String> {
        let written = &self.contents.faces.nodes[place];
        if (written.len() == 2) != self.is_plane {
            return Err(format!("has {} nodes in a {}D mesh", written.len(), if self.is_plane { 2 } else { 3 }));
        }
        if !self.middles.insert_into(written, nodes) {
            return Err("has too many hanging nodes".into());
        }
        for node in nodes {
            let missing = || format!("refers to node {node}, which is not defined");
            *node = self.contents.node_numbers.place(*node).ok_or_else(missing)?;
        }
        Ok(())
    }
}
