//! What a reader has to say of its file. Some of that depends on which boundaries the built mesh has.

use super::Declarations;
use crate::{InnerSurface, Mesh};
use std::collections::{BTreeMap, HashSet};

/// The boundary of the outer faces that the file does not name.
pub(super) const UNNAMED: &str = "unnamed";

#[derive(Default)]
pub(super) struct Findings {
    pub notes: Vec<String>,
    /// Notes that apply only if the mesh has, or lacks, the boundary that comes with each.
    pub if_present: Vec<(String, String)>,
    pub if_absent: Vec<(String, String)>,
    /// A note already says that parts of the mesh touch and are not joined.
    pub has_parts_apart: bool,
    /// Its pairs may repeat, and may name boundaries that have no outer faces, as at a fan.
    pub declared: Declarations,
}

impl Findings {
    pub fn settle(self, mesh: &Mesh) -> (Vec<String>, Declarations) {
        let Self { mut notes, mut if_present, mut if_absent, mut declared, .. } = self;
        let present: HashSet<&str> = mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect();
        let mut free = present.clone();
        declared.periodic.retain(|[first, second]| {
            let is_free = first != second && free.contains(first.as_str()) && free.contains(second.as_str());
            is_free && free.remove(first.as_str()) && free.remove(second.as_str())
        });
        declared.unpaired.retain(|(name, _)| free.contains(name.as_str()));
        declared.dummy.retain(|name| present.contains(name.as_str()));
        declared.surfaces = merged(declared.surfaces, &present);
        if_present.retain(|(name, _)| present.contains(name.as_str()));
        if_absent.retain(|(name, _)| !present.contains(name.as_str()));
        notes.extend([if_present, if_absent, declared.unpaired.clone()].into_iter().flatten().map(|(_, note)| note));
        notes.dedup();
        (notes, declared)
    }
}

/// One surface for each name that has faces. No surface keeps the name of one of the `boundaries`.
fn merged(surfaces: Vec<InnerSurface>, boundaries: &HashSet<&str>) -> Vec<InnerSurface> {
    let mut by_name = BTreeMap::<String, Vec<[u32; 2]>>::new();
    for InnerSurface { mut name, cells } in surfaces.into_iter().filter(|surface| !surface.cells.is_empty()) {
        while boundaries.contains(name.as_str()) {
            name += "-inner";
        }
        by_name.entry(name).or_default().extend(cells);
    }
    by_name.into_iter().map(|(name, cells)| InnerSurface { name, cells }).collect()
}
